"""The ways to reach a goal: what to draw, and what to keep."""
