"""Baskets, and the datasets that come with the product."""
