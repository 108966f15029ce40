"""Blocks of whole lines, and whether a block's baskets can be told apart without decoding it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.data.errors import DataError
from vcsample_core.reading import limits
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.formats.delimited import Delimited
from vcsample_core.reading.notes import Event
from vcsample_core.streaming import lines
from vcsample_core.streaming.byte_masks import MASK_BYTES
from vcsample_core.streaming.lines import Bytes

SCAN_BYTES = (
    2**21
)  # It stays in the processor's cache, yet threads seldom wait for the interpreter.

_NOT_ALPHANUMERIC = [(0, 47), (58, 64), (91, 96), (123, 255)]


class EndlessLine(DataError):
    """Decoding refuses such a line too, and can say which one it is."""


class Readable(Protocol):
    def readinto(self, buffer: memoryview) -> int: ...


@dataclass(frozen=True, eq=False)
class Block:
    """The `n` basket lines of `text[:size]`. The next block overwrites its arrays."""

    text: Bytes
    size: int
    firsts: Integers
    n: int
    blanks: int
    comments: int

    def starts(self, rows: Integers) -> Codes:
        return lines.locate(self.firsts, rows)

    def copy(self, starts: Codes) -> bytes:
        return lines.copy_lines(self.text, self.size, starts).tobytes()

    def holds(self, characters: str) -> bool:
        return lines.holds_any(self.text[: self.size], np.frombuffer(characters.encode(), np.uint8))


def has_plain_lines(recipe: Recipe) -> bool:
    """Other syntaxes have faults that only decoding can find, so they are always decoded."""
    rule = recipe.line_rule
    if rule is None or recipe.plan.weight is not None or not isinstance(recipe.syntax, Delimited):
        return False
    return lines.SURE_STARTS.isdisjoint(rule.blank + rule.comments)


class LineFinder:
    def __init__(self, recipe: Recipe) -> None:
        assert recipe.line_rule is not None
        assert isinstance(recipe.syntax, Delimited)
        self._recipe, self._separator = recipe, recipe.syntax.separator
        self._kinds = np.zeros(256, np.uint8)
        self._kinds[list(recipe.line_rule.blank)] |= lines.BLANK
        self._kinds[list(recipe.line_rule.comments)] |= lines.COMMENT
        self._kinds[[lines.LF, lines.CR]] = 0
        self._breaks, self._runs = self._find_breaks()

    def blocks(self, stream: Readable) -> Iterator[Block]:
        buffer, capacity, kept, final = bytearray(), 0, 0, False
        while not final:
            if capacity <= 2 * kept:
                capacity = max(SCAN_BYTES, 4 * kept)
                buffer = buffer[:kept] + bytes(capacity + MASK_BYTES + 1 - kept)
                text = np.frombuffer(buffer, np.uint8)
            filled = kept + stream.readinto(memoryview(buffer)[kept:capacity])
            final = filled == kept
            if final and kept and buffer[kept - 1] not in b"\r\n":
                buffer[kept], filled = lines.LF, kept + 1
            # A CR in the last place waits, since its LF may follow.
            size = buffer.rfind(b"\n", 0, filled) + 1
            size = filled if final else max(size, buffer.rfind(b"\r", size, filled - 1) + 1)
            firsts = np.empty(-(-size // MASK_BYTES), np.int64)
            counts = lines.mark_baskets(text, size, self._kinds, firsts)
            yield Block(text, size, firsts, *counts)
            kept = filled - size
            buffer[:kept] = buffer[size:filled]
            if kept >= limits.MAX_ROW_BYTES:
                raise EndlessLine("It has a line past the limit for a row. Check its line ends.")

    def long_lines(self, block: Block, more_than: int) -> tuple[Codes, Codes]:
        """Where the lines that may have more items than that begin, and the most each has."""
        where = block.text, block.size, block.firsts
        return lines.long_lines(*where, self._breaks, self._runs, more_than)

    def is_plain(self, block: Block) -> bool:
        """Whether each of its basket lines is one basket. If not, decoding has the last word."""
        plan = self._recipe.plan
        if block.holds("\0" + plan.foreign):
            return False
        try:
            if (text := block.text[: block.size]).max(initial=0) >= 128:
                str(text.data, self._recipe.encoding)
            doubtful = self._doubtful(block)
            if not len(doubtful):
                return True
            part = self._recipe.decode(block.copy(doubtful))
        except (DataError, UnicodeError):
            return False
        return len(part) == len(doubtful) and not part.events[Event.FOLDED_ROW]

    def _doubtful(self, block: Block) -> Codes:
        plan = self._recipe.plan
        width = len(plan.names) if plan.layout != "baskets" or plan.item is not None else 0
        heading = (plan.header[0] or self._separator).replace(" ", "") if plan.header else ""
        totals = 0 in plan.aside
        if not (width or plan.header or totals or block.holds('"')):
            return np.zeros(0, np.int32)
        if plan.header and not plan.header[0].strip():  # A repeat may hold anything there.
            totals = True
        begins = np.frombuffer(heading.replace('"', "").encode(), np.uint8)
        arguments = (ord(self._separator), width, begins, totals)
        starts = block.starts(np.arange(block.n))
        return starts[lines.doubtful_lines(block.text, starts, *arguments)]

    def _find_breaks(self) -> tuple[Bytes, bool]:
        """The bytes that may part two items, and whether an item always has some other byte."""
        plan, marks = self._recipe.plan, self._separator
        if plan.inner and (len(plan.inner) > 1 or plan.inner == " " or not plan.inner.isascii()):
            return _ranges([*_NOT_ALPHANUMERIC, *_each(marks)]), False
        if plan.inner:
            return _ranges(_each(marks + plan.inner)), False
        if plan.layout == "onehot" and not plan.categories:
            marks += "0"
        return _ranges(_each(marks)), True


def _each(characters: str) -> list[tuple[int, int]]:
    return [(byte, byte) for byte in characters.encode()]


def _ranges(ranges: list[tuple[int, int]]) -> Bytes:
    return np.array(ranges, np.uint8).ravel()
