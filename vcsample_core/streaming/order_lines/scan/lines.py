"""Decoded order lines with prints for keys, made quickly from a block that has no unusual row."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from vcsample_core.data.arrays import Codes, Flags
from vcsample_core.reading.decode.layouts import quantity_of
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.notes import Event
from vcsample_core.reading.spelling import clean_label
from vcsample_core.streaming.order_lines import rules
from vcsample_core.streaming.order_lines.scan.keys import (
    NO_PRINTS,
    Prints,
    joined_prints,
    runs_of,
    text_prints,
)


class Unusual(Exception):
    """This block is left to the reading layer, which knows every rule and words every fault."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Lines(Part):
    """Row `i` is of the basket with `prints[i]`. Several rows may be."""

    prints: Prints
    return_prints: Prints


class Coded(NamedTuple):
    """Row `i` has `texts[codes[i]]`, which is "" for an empty cell."""

    codes: Codes
    texts: list[str]


class Block(Protocol):
    """Some rows, a column at a time. Asking about them may show that they are `Unusual`."""

    def coded(self, column: int, rows: Flags | None = None) -> Coded: ...

    def prints(self, column: int) -> tuple[Prints, Flags]:
        """Which cells are plain keys, and their prints."""

    def may_be_totals(self) -> Flags:
        """At least the rows whose first cell marks a total."""

    def are_blank(self, rows: Flags) -> int:
        """How many of these rows have nothing in them."""


def lines_of(part: Part) -> Lines:
    if isinstance(part, Lines):
        return part

    def prints(keys: Sequence[str] | None) -> Prints:
        columns = zip(*(key.split("\t") for key in keys or ()), strict=True)
        return joined_prints([text_prints(column) for column in columns] or [NO_PRINTS])

    return Lines(**vars(part), prints=prints(part.keys), return_prints=prints(part.return_keys))


def quick_lines(block: Block, plan: Plan, events: Counter[Event]) -> Lines:
    """What `decode_cells` gives, for a plan that `rules.is_simple`."""
    assert plan.item is not None
    items = block.coded(plan.item)
    header = plan.header[plan.item].lower() if plan.header else None
    if any(rules.may_be_refused(text, plan) or _spelled(text) == header for text in items.texts):
        raise Unusual
    if 0 in plan.aside and 0 not in plan.keys:
        _refuse_totals(block.coded(0, block.may_be_totals()))
    columns = [_key_prints(block, column, plan) for column in plan.keys]
    keyless = np.logical_or.reduce([keyless for _, keyless in columns])
    prints = joined_prints([prints for prints, _ in columns])
    blank = block.are_blank(keyless) if keyless.any() else 0
    returned, unstated = _returns(block, plan)
    returned = returned & ~keyless

    labels = [code if clean_label(text) else -1 for code, text in enumerate(items.texts)]
    codes = np.array(labels, np.int32)[items.codes]
    codes[keyless | returned] = -1
    keys, offsets, bought = runs_of(prints, codes)
    events[Event.BLANK_ROW] += blank
    events[Event.NO_QUANTITY] += unstated and unstated - blank
    events[Event.NO_KEY] += int(np.count_nonzero(keyless)) - blank
    events[Event.RETURN] += int(np.count_nonzero(returned))
    events[Event.NO_ITEM] += len(codes) - len(bought) - int(np.count_nonzero(keyless | returned))
    uses = np.bincount(bought, minlength=len(labels))
    spellings = tuple(items.texts)
    return Lines(
        bought, offsets, spellings, uses, events, prints=keys, return_prints=prints[returned]
    )


def _key_prints(block: Block, column: int, plan: Plan) -> tuple[Prints, Flags]:
    """The print of each cell's one spelling, and which cells name no basket."""
    prints, plain = block.prints(column)
    odd = np.ones_like(plain) if column in dict(plan.dated) else ~plain
    keyless = np.zeros_like(plain)
    if odd.any():
        cells = block.coded(column, odd)
        if column == 0:
            _refuse_totals(cells)
        keys = [rules.key_of(text, column, plan) for text in cells.texts]
        prints[odd] = text_prints(keys)[cells.codes]
        keyless[odd] = np.array([not key for key in keys])[cells.codes]
    return prints, keyless


def _returns(block: Block, plan: Plan) -> tuple[Flags, int]:
    """Which rows are returns, and how many give no quantity."""
    if plan.quantity is None:
        return np.zeros(1, np.bool_), 0
    cells = block.coded(plan.quantity)
    amounts = np.array([quantity_of(clean_label(text)) for text in cells.texts], float)
    if np.isnan(amounts).any():
        raise Unusual
    unstated = np.isposinf(amounts)
    count = int(np.count_nonzero(unstated[cells.codes])) if unstated.any() else 0
    return (amounts <= 0)[cells.codes], count


def _refuse_totals(first_cells: Coded) -> None:
    if any(map(rules.is_total, first_cells.texts)):
        raise Unusual


def _spelled(text: str) -> str:
    return text.strip("\ufeff ").lower()
