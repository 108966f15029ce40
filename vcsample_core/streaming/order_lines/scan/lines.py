"""Decoded order lines with prints for keys, made quickly from a block that has no unusual row."""

import threading
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from vcsample_core.data.arrays import Codes, Flags, Floats, Integers
from vcsample_core.reading.decode.layouts import quantity_of
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.notes import Event
from vcsample_core.reading.spelling import clean_label
from vcsample_core.streaming.order_lines import rules
from vcsample_core.streaming.order_lines.scan.keys import (
    NO_PRINTS,
    KeyTable,
    Prints,
    joined_prints,
    runs_of,
    text_prints,
)


class Unusual(Exception):
    """This block is left to the reading layer, which knows every rule and words every fault."""


class Lines(NamedTuple):
    """Run `i` is `codes[offsets[i]:offsets[i + 1]]`, of the basket `keys[i]`. Several may be."""

    keys: Prints
    offsets: Integers
    codes: Codes
    spellings: Sequence[str]
    """Later lines may share this list, and add to it."""
    events: Counter[Event]
    returned: Prints
    weights: Integers | None = None


class Recoder:
    """Gives the spellings of one `Lines` after another their codes."""

    def __init__(self, code_of: Callable[[str], int]) -> None:
        self._code_of, self._codes = code_of, np.zeros(0, np.int32)
        self._last: Sequence[str] = ()

    def codes(self, spellings: Sequence[str]) -> Codes:
        known = self._codes if spellings is self._last else self._codes[:0]
        more = np.array([*map(self._code_of, spellings[len(known) :])], np.int32)
        self._last, self._codes = spellings, np.append(known, more)
        return self._codes


class Coded(NamedTuple):
    """Row `i` has `texts[codes[i]]`, which is "" for an empty cell."""

    codes: Codes
    texts: list[str]


class Block(Protocol):
    """Some rows, a column at a time. Asking about them may show that they are `Unusual`."""

    def coded(self, column: int, rows: Flags | None = None) -> Coded: ...

    def cell_prints(self, column: int) -> Prints:
        """Cells with one print have one text."""

    def prints(self, column: int) -> tuple[Prints, Flags]:
        """The prints of the cells that are plain keys, and which those are."""

    def may_be_totals(self) -> Flags:
        """At least the rows whose first cell marks a total."""

    def are_blank(self, rows: Flags) -> int:
        """How many of these rows have nothing in them."""


def lines_of(part: Part | Lines) -> Lines:
    if isinstance(part, Lines):
        return part

    def prints(keys: Sequence[str] | None) -> Prints:
        columns = zip(*(key.split("\t") for key in keys or ()), strict=True)
        return joined_prints([text_prints(column) for column in columns] or [NO_PRINTS])

    keys, returned = prints(part.keys), prints(part.return_keys)
    return Lines(
        keys, part.offsets, part.codes, part.spellings, part.events, returned, part.weights
    )


class QuickReader(threading.local):
    """Gives what `decode_cells` does, for a plan that `rules.is_simple`.

    Each thread remembers the items and quantities that it has met, so Python judges each once.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._items = _Glossary(partial(_is_item, plan))
        self._quantities = _Glossary(lambda text: quantity_of(clean_label(text)))

    def __reduce__(self) -> tuple[type["QuickReader"], tuple[Plan]]:
        return QuickReader, (self.plan,)

    def lines(self, block: Block, events: Counter[Event]) -> Lines:
        plan = self.plan
        assert plan.item is not None
        codes, is_item = self._items.look_up(block, plan.item)
        if 0 in plan.aside and 0 not in plan.keys:
            _refuse_totals(block.coded(0, block.may_be_totals()))
        columns = [_key_prints(block, column, plan) for column in plan.keys]
        keyless = np.logical_or.reduce([keyless for _, keyless in columns])
        prints = joined_prints([prints for prints, _ in columns])
        blank = block.are_blank(keyless) if keyless.any() else 0
        returned = np.zeros_like(keyless)
        if plan.quantity is not None:
            amounts = self._quantities.look_up(block, plan.quantity)[1]
            returned = (amounts <= 0) & ~keyless
            events[Event.NO_QUANTITY] += int(np.count_nonzero(amounts == np.inf)) - blank
        left_out, itemless = keyless | returned, is_item == 0
        events[Event.BLANK_ROW] += blank
        events[Event.NO_KEY] += int(np.count_nonzero(keyless)) - blank
        events[Event.RETURN] += int(np.count_nonzero(returned))
        events[Event.NO_ITEM] += int(np.count_nonzero(itemless & ~left_out))
        codes[left_out | itemless] = -1
        keys, offsets, bought = runs_of(prints, codes)
        return Lines(keys, offsets, bought, self._items.texts, events, prints[returned])


class _Glossary:
    """The distinct cells of a column. One that has no `meaning` is unusual."""

    def __init__(self, meaning: Callable[[str], float | None]) -> None:
        self.texts: list[str] = []
        self._meaning, self._meanings, self._known = meaning, np.zeros(0), KeyTable()

    def look_up(self, block: Block, column: int) -> tuple[Codes, Floats]:
        """Each cell's place among the `texts`, and its meaning."""
        prints = block.cell_prints(column)
        codes = self._known.find(prints)
        if (is_new := codes < 0).any():
            cells = block.coded(column, is_new)
            codes[is_new] = added = self._known.add(prints[is_new])
            firsts = np.unique(added, return_index=True)[1]
            texts = [cells.texts[code] for code in cells.codes[firsts].tolist()]
            self.texts += texts
            meanings = np.array([*map(self._meaning, texts)], float)
            self._meanings = np.append(self._meanings, meanings)
        found = self._meanings.take(codes)
        if np.isnan(found).any():
            raise Unusual
        return codes, found


def _is_item(plan: Plan, text: str) -> bool | None:
    """None for what may be a fault, or the header again."""
    is_header = plan.header and text.strip("\ufeff ").lower() == plan.header[plan.item or 0].lower()
    return None if is_header or rules.may_be_refused(text, plan) else bool(clean_label(text))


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


def _refuse_totals(first_cells: Coded) -> None:
    if any(map(rules.is_total, first_cells.texts)):
        raise Unusual
