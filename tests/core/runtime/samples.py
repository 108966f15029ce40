"""Kernels to try the compiler on. Its process must be able to import them."""

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.mining.intrinsics import popcount
from vcsample_core.runtime.compiled import kernel


@kernel
def echo(table, whole, unsigned, real, flag=True):
    return table[1:, ::-1], (np.int32(whole), unsigned, real / 2, not flag), table[0, 1]


@kernel
def halves(size: int, values: Integers):
    both = np.empty(2 * size, np.int64)
    both[0], both[size] = values[0], 12 // values[0]
    return both[:size], both[size:]


@kernel
def spelled(number):
    return len(str(number))


@kernel
def logarithm(number):
    return np.log(number)


@kernel
def ones(word: int):
    return popcount(word)
