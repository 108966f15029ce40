"""Order lines, a row for each item, sampled where they lie: keys first, and then their rows."""
