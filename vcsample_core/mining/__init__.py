"""Exact mining and counting of weighted baskets held in memory."""
