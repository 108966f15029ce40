"""One small dataset, as lists and as frames."""

import numpy as np
import pandas as pd

ITEMS = ["apples", "cocoa", "flour", "honey", "leeks", "oats", "prunes"]
_held = np.random.default_rng(5).random((40, len(ITEMS))) < 0.35
ONEHOT = pd.DataFrame(_held[_held.any(axis=1)], columns=ITEMS)
BASKETS = [list(ONEHOT.columns[row]) for row in ONEHOT.to_numpy()]
LINES = pd.DataFrame(
    [(700 + number, item) for number, basket in enumerate(BASKETS) for item in basket],
    columns=["order", "product"],
)
PADDED = pd.DataFrame(dict(enumerate(basket)) for basket in BASKETS)
