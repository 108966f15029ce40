"""How many baskets a goal needs. Nothing here imports a heavy library."""
