"""Baskets: applying a recipe to cells."""
