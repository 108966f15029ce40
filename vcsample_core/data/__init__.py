"""The nouns that every other folder shares: baskets, goals, notes and errors."""
