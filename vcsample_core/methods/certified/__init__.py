"""The certified method: choose a test from the baskets drawn so far, then run it on fresh ones.

The guarantee rests on `rounds`, `judge`, `confidences`, `limits`, `tails` and `tolerance`, and on
`pilot` reporting truly what was drawn. The other modules only choose the test, so a fault in them
can cost baskets but cannot break the promise.
"""
