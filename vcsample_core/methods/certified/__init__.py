"""The certified method: choose a test from the baskets drawn so far, then run it on fresh ones.

The guarantee rests on `rounds`, `judge`, `confidences`, `limits`, `tails` and `tolerance`, on
`pilot` reporting truly what was drawn, and on `shares` keeping to the budget. The rest only chooses
the test, so a fault there can cost baskets but cannot break the promise.
"""
