"""The d-bound, the d-index and the VC-dimension."""
