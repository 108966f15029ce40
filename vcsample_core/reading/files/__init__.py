"""Bytes: finding, opening and unpacking files."""
