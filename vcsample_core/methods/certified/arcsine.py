"""The arcsine scale, on which a rate from n trials has standard error 1/√n whatever its size."""

import numpy as np

from vcsample_core.data.arrays import Floats


def on_arcsine_scale(rates: Floats | float) -> Floats:
    return np.asarray(2 * np.arcsin(np.sqrt(np.clip(rates, 0, 1))))


def shifted(rates: Floats | float, by: Floats | float) -> Floats:
    """The rates, moved along the scale and stopping at 0 and 1.

    >>> float(shifted(0.5, 0.02).round(4))
    0.51
    """
    return np.asarray(np.sin(np.clip(on_arcsine_scale(rates) + by, 0, np.pi) / 2) ** 2)
