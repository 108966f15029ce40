"""Which cells need no more than a glance. All others are left to the reading layer's rules."""

import re
from functools import lru_cache

from vcsample_core.reading import limits, values
from vcsample_core.reading.decode.layouts import TOTALS
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.decode.reshape import day_of

PLAIN_SIGNS = "_#/:-"
PLAIN_KEY = re.compile(f"[A-Za-z{PLAIN_SIGNS}]*[0-9][0-9A-Za-z{PLAIN_SIGNS}]*")
"""Unless it is a date, such a key is its own spelling. It never marks a row of totals."""


_basket_key = lru_cache(2**16)(values.basket_key)  # Dates and names recur in every block.


def is_simple(plan: Plan) -> bool:
    """Whether each row is one item of one basket, whatever the other rows say."""
    return not (plan.needs_whole or plan.inner or plan.weight is not None)


def key_of(text: str, column: int, plan: Plan) -> str:
    dated, text = dict(plan.dated), day_of(plan, text) if column in plan.daily else text
    return _basket_key(text, column in dated, dated.get(column, True))


def is_total(text: str) -> bool:
    return bool(TOTALS.fullmatch(text.strip().lower()))


def may_be_refused(label: str, plan: Plan) -> bool:
    return len(label) > limits.MAX_LABEL_LENGTH or any(map(label.__contains__, "\0" + plan.foreign))
