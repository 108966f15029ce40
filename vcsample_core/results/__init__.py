"""What a run gives back, and what can be done with it."""
