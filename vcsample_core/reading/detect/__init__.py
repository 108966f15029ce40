"""A recipe: which cells are items, and which name their basket."""
