"""Shards of text files: byte ranges of a plain file, or the whole of a packed one."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import IO, Any, cast

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Setting
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.files.compression import crc32
from vcsample_core.reading.files.faults import changed
from vcsample_core.reading.files.file import File
from vcsample_core.reading.notes import Event
from vcsample_core.streaming.blocks import Block, EndlessLine, LineFinder, has_plain_lines
from vcsample_core.streaming.runner import task_progress
from vcsample_core.streaming.shards import Count, DecodedShard, count_parts, places_within, tallied

DECODE_BYTES = 2**22  # Decoding pays for each distinct spelling, so it prefers large blocks.
KEYED_BYTES = 2**19  # Every row may bring a new key, and a block cannot be cancelled.
PICKED_BYTES = 2**23
FIRST_BYTES = 2**18  # Often the first rows are all that is wanted.
LONGEST_KEPT = 250

_LINE_END = re.compile(rb"\r\n?|\n")


@dataclass(frozen=True, eq=False)
class TextShard(DecodedShard):
    """The rows from byte `start` to `end`, or to the end of the file. `counted` fills the rest."""

    file: File
    recipe: Recipe
    start: int
    end: int | None = None
    n: int = 0
    checksum: int | None = None

    @property
    def size(self) -> int:
        return max(1, (self.file.size if self.end is None else self.end) - self.start)

    @property
    def is_cut(self) -> bool:
        return self.start > self.recipe.skip_bytes or self.end is not None

    def counted(self) -> tuple["TextShard", Count]:
        if has_plain_lines(self.recipe) and (by_line := self._counted_by_line()):
            return by_line
        with self._open() as span:
            # A fault here is tried again with no cut, so its line need not be found yet.
            count = count_parts(self._decode(span, locate=self.end is None))
        return replace(self, n=count.n, checksum=span.checksum), count

    def parts(self) -> Iterator[Part]:
        with self._open() as span:
            yield from self._decode(span)

    def _counted_by_line(self) -> tuple["LineShard", Count] | None:
        finder, longest, events = LineFinder(self.recipe), _Longest(), Counter[Event]()
        with self._open() as span, suppress(EndlessLine):
            for block in finder.blocks(span):
                if not finder.is_plain(block):
                    return None
                longest.add(block.most_items)
                events.update({Event.BLANK_ROW: block.blanks, Event.COMMENT: block.comments})
            place = self.file, self.recipe, self.start, self.end
            shard = LineShard(*place, longest.seen, span.checksum, *longest.kept())
            return shard, Count(shard.n, shard.n, events)
        return None

    def _decode(self, span: "_Span", locate: bool = True) -> Iterator[Part]:
        try:
            recipe = replace(self.recipe, skip_bytes=0)
            size = min(DECODE_BYTES, KEYED_BYTES) if recipe.plan.is_long else DECODE_BYTES
            yield from recipe.decode_stream(cast(IO[bytes], span), size)
        except DataError:
            if locate and self.start > self.recipe.skip_bytes:
                self._raise_in_place()
            raise

    def _raise_in_place(self) -> None:
        """Decode again with true line numbers, which only a fault is worth counting for."""
        self.file.check_unchanged()
        lines, last = self.recipe.skip_lines, b""
        with self.file.stream(self.recipe.skip_bytes, self.start, _report) as before:
            while text := before.read(DECODE_BYTES):
                lines += text.count(b"\n") + text.count(b"\r") - (last + text).count(b"\r\n")
                last = text[-1:]
        with self.file.stream(self.start, self.end, _report) as span:
            recipe = replace(self.recipe, skip_bytes=0, skip_lines=lines)
            for _ in recipe.decode_stream(span, DECODE_BYTES):
                pass

    @contextmanager
    def _open(self) -> Iterator["_Span"]:
        with self.file.reading(), self.file.stream(self.start, self.end, _report) as stream:
            span = _Span(stream)
            yield span
            if self.checksum not in (None, span.checksum):
                raise changed(self.file.name)


@dataclass(frozen=True, eq=False)
class LineShard(TextShard):
    """Each line that is not blank or a comment is one basket, so only those wanted are parsed."""

    longest: Integers = field(default_factory=lambda: np.zeros(0, np.int64))
    """The places of the lines that may have the most items."""
    others_at_most: int = 0

    def at(self, places: Integers) -> Iterator[Part]:
        return self._picked(lambda block, before: places_within(places, before, len(block.starts)))

    def long_rows(self, shortest: int | None) -> Iterator[Part]:
        if shortest is None:
            return self.at(self.longest)
        if shortest > self.others_at_most:
            return iter(())
        return self._picked(lambda block, _: np.flatnonzero(block.most_items >= shortest))

    @property
    def unseen_length(self) -> int:
        return self.others_at_most

    def _picked(self, choose: Callable[[Block, int], Integers]) -> Iterator[Part]:
        """`choose` gives ascending rows of a block, knowing how many baskets came before it."""
        text, weights, passed = bytearray(), [], 0
        with self._open() as span:
            for block in LineFinder(self.recipe).blocks(span):
                if len(chosen := choose(block, passed)):
                    rows, times = tallied(chosen)
                    text.extend(block.copy(rows).data)
                    weights.append(times)
                passed += len(block.starts)
                if len(text) >= PICKED_BYTES:
                    yield self._decode_picked(bytes(text), np.concatenate(weights))
                    text, weights = bytearray(), []
            if text:
                yield self._decode_picked(bytes(text), np.concatenate(weights))

    def _decode_picked(self, text: bytes, weights: Integers) -> Part:
        try:
            part = self.recipe.decode(text)
        except DataError:
            self._raise_in_place()
            raise
        if len(part) != len(weights):
            raise DataError("Not every line is a basket. Use ", Setting("stream", False), ".")
        return replace(part, weights=weights)


class _Longest:
    """The places of the greatest few of the lengths that pass by."""

    def __init__(self) -> None:
        self.seen = self._others_at_most = 0
        self._places = self._lengths = np.zeros(0, np.int64)

    def add(self, lengths: Codes) -> None:
        rows = (lengths > self._others_at_most).nonzero()[0]
        self._places = np.concatenate([self._places, self.seen + rows])
        self._lengths = np.concatenate([self._lengths, lengths[rows]])
        self.seen += len(lengths)
        if len(self._places) > 2 * LONGEST_KEPT:
            self.kept()

    def kept(self) -> tuple[Integers, int]:
        """Those places, and the greatest of the other lengths."""
        if len(self._places) > LONGEST_KEPT:
            order = np.argpartition(-self._lengths, LONGEST_KEPT)
            self._others_at_most = int(self._lengths[order[LONGEST_KEPT]])
            greatest = np.sort(order[:LONGEST_KEPT])
            self._places, self._lengths = self._places[greatest], self._lengths[greatest]
        return self._places, self._others_at_most


class _Span:
    """A stream that keeps a checksum of what is read from it, and is slow to start."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self.checksum = 0

    def read(self, size: int) -> bytes:
        text: bytes = self._stream.read(size if self.checksum else min(size, FIRST_BYTES))
        self.checksum = crc32(text, self.checksum)
        return text

    def readinto(self, buffer: memoryview) -> int:
        size: int = self._stream.readinto(buffer)
        self.checksum = crc32(buffer[:size], self.checksum)
        return size


def text_shards(file: File, recipe: Recipe, size: int) -> list[TextShard]:
    """Runs of lines of about `size` bytes. A cut needs line ends that can be seen."""
    start = recipe.skip_bytes
    count = round((file.size - start) / size)
    if count < 2 or file.is_packed or not (recipe.encoding == "utf-8" or recipe.line_rule):
        return [TextShard(file, recipe, start)]
    with file.reading():
        places = (start + (file.size - start) * index // count for index in range(1, count))
        cuts = sorted({_next_line(file, place) for place in places} - {file.size})
    return [
        TextShard(file, recipe, *span) for span in zip([start, *cuts], [*cuts, None], strict=True)
    ]


def _next_line(file: File, position: int) -> int:
    with file.stream(position, watch=_report) as stream:
        while text := stream.read(2**12):
            if found := _LINE_END.search(text):
                split = found.end() == len(text) and found[0] == b"\r"
                return position + found.end() + (split and stream.read(1) == b"\n")
            position += len(text)
    return position


def _report(block: bytes | memoryview, done: float) -> None:
    task_progress("", done)
