"""Cells: each file format's parser."""
