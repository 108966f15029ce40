"""Data that stays where it is: passes over its parts, on local threads or on a Dask cluster."""
