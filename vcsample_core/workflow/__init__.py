"""From a source to an answer: open, mine, compare and save, for every front end."""
