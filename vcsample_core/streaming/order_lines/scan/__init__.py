"""The engine that scans any pieces of order lines, here or on a cluster, and keeps their keys."""
