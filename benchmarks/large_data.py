"""A large text file of retail-like baskets, nearly all of them distinct."""

from pathlib import Path

import numpy as np

from benchmarks.common import public_file

BLOCK = 100_000


def write_baskets(path: Path, n: int, seed: int = 0) -> Path:
    """Each line is a random basket of retail.dat and one of its items, chosen uniformly."""
    baskets = [line.strip() + b" " for line in public_file("retail.dat").read_bytes().splitlines()]
    items = [item + b"\n" for item in sorted(set(b"".join(baskets).split()))]
    rng = np.random.default_rng(seed)
    with path.open("wb") as file:
        for start in range(0, n, BLOCK):
            pairs = rng.integers((len(baskets), len(items)), size=(min(BLOCK, n - start), 2))
            file.write(b"".join([baskets[basket] + items[item] for basket, item in pairs.tolist()]))
    return path
