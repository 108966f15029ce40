"""The two kinds of sample that the `vc` method draws."""

import math


def absolute_sample_size(d: int, accuracy: float, delta: float, c: float) -> int:
    """Baskets to draw so that every itemset's frequency is within `accuracy`.

    >>> absolute_sample_size(d=58, accuracy=0.005, delta=0.1, c=0.5)
    1206052
    """
    return math.ceil(c / accuracy**2 * (d + math.log(1 / delta)))


def absolute_accuracy(d: int, size: int, delta: float, c: float) -> float:
    """The largest error that the bound allows a sample of `size` baskets.

    >>> round(absolute_accuracy(d=58, size=1_206_052, delta=0.1, c=0.5), 6)
    0.005
    """
    return math.sqrt(c / size * (d + math.log(1 / delta)))


def relative_sample_size(d: int, p: float, eta: float, delta: float, c: float) -> int:
    """Baskets to draw so that every frequency f ≥ `p` is within `eta` × f.

    >>> relative_sample_size(d=58, p=0.02 * 1.95 / 2.05, eta=0.025, delta=0.1, c=1)
    19520250
    """
    size = math.ceil(c / (eta**2 * p) * (d * math.log(1 / p) + math.log(1 / delta)))
    return max(size, relative_floor(d, p, eta, delta))


def relative_floor(d: int, p: float, eta: float, delta: float) -> int:
    """The least relative sample. Without it, data with a small d misses frequent items.

    >>> relative_floor(d=1, p=0.1 * 1.9 / 2.1, eta=0.05, delta=0.1)
    37267
    """
    return math.ceil(math.log(d / (p * delta)) / shortfall_divergence(p, eta))


def shortfall_divergence(p: float, eta: float) -> float:
    """The Bernoulli divergence KL((1 − η)p ‖ p), as a sum of two terms that cannot cancel."""

    def bennett(x: float) -> float:
        return x * x / 2 * (1 - x / 3) if abs(x) < 1e-5 else (1 + x) * math.log1p(x) - x

    return p * bennett(-eta) + (1 - p) * bennett(eta * p / (1 - p))


def phi(x: float) -> float:
    """How many times finer than x a frequency must be for a ratio of two to be within x."""
    return max(3, 2 - x + 2 * math.sqrt(1 - x))
