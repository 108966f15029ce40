"""The Learn page: a module for each step, and what the steps share."""
