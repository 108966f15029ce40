"""Frequent itemsets and association rules from a random sample, with a guarantee on the error.

>>> import vcsample
>>> baskets = [["milk", "bread"], ["milk"], ["tea"]]
>>> vcsample.mine(baskets, vcsample.Goal(theta=0.5)).to_frame().to_dict("records")
[{'support': 0.6666666666666666, 'itemsets': frozenset({'milk'})}]

The names below are the whole public interface.
"""

from typing import TYPE_CHECKING, Any

from vcsample_core.data.errors import Cancelled, DataError, LimitError, SettingError, VcsampleError
from vcsample_core.data.goal import Goal
from vcsample_core.sizing.plan import required_size

if TYPE_CHECKING:
    from vcsample.answers import Comparison, Dataset, Partners, Profile, Result
    from vcsample.api import compare, mine, partners, profile, read, save, study

__all__ = [
    "Cancelled",
    "Comparison",
    "DataError",
    "Dataset",
    "Goal",
    "LimitError",
    "Partners",
    "Profile",
    "Result",
    "SettingError",
    "VcsampleError",
    "compare",
    "mine",
    "partners",
    "profile",
    "read",
    "required_size",
    "save",
    "study",
]


def __getattr__(name: str) -> Any:
    """Load NumPy and the compiler on first use, so that sizing and `--help` answer at once."""
    if name not in __all__:
        raise AttributeError(f"module 'vcsample' has no attribute {name!r}")
    from vcsample import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
