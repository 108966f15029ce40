"""The certified method: choose a test from the baskets drawn so far, then run it on fresh ones.

The guarantee rests on `rounds`, `judge`, `limits` and `tolerance`. The other modules only choose
the test, so a fault in them can cost baskets but cannot break the promise.
"""
