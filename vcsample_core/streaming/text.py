"""Shards of text files: byte ranges of a plain file, or the whole of a packed one."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import IO, Any, cast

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
from vcsample_core.streaming.long_lines import LONG_LINES, LongLines
from vcsample_core.streaming.runner import task_progress
from vcsample_core.streaming.shards import Count, DecodedShard, count_parts, places_within, tallied

DECODE_BYTES = 2**22  # Decoding pays for each distinct spelling, so it prefers large blocks.
KEYED_BYTES = 2**19  # Every row may bring a new key, and a block cannot be cancelled.
PICKED_BYTES = 2**23
FIRST_BYTES = 2**18  # Often the first rows are all that is wanted.

_LINE_END = re.compile(rb"\r\n?|\n")


@dataclass(frozen=True, eq=False)
class TextShard(DecodedShard):
    """The rows from byte `start` to `end`, or to the end of the file. `counted` fills the rest."""

    file: File
    recipe: Recipe
    start: int
    end: int | None = None
    long_kept: int = LONG_LINES
    """How many of its longest lines counting may keep."""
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
        finder, longest = LineFinder(self.recipe), LongLines(self.long_kept)
        n = blanks = comments = 0
        with self._open() as span, suppress(EndlessLine):
            for block in finder.blocks(span):
                if not finder.is_plain(block):
                    return None
                longest.add(block, *finder.long_lines(block, longest.others_at_most))
                n, blanks, comments = n + block.n, blanks + block.blanks, comments + block.comments
            place = self.file, self.recipe, self.start, self.end, self.long_kept
            shard = LineShard(*place, n, span.checksum, longest.text(), longest.others_at_most)
            return shard, Count(n, n, Counter({Event.BLANK_ROW: blanks, Event.COMMENT: comments}))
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

    longest: bytes = field(default=b"", repr=False)
    """The lines that may have the most items."""
    others_at_most: int = 0

    def at(self, places: Integers) -> Iterator[Part]:
        rows, times = tallied(places)
        done = 0
        for part in self._picked(
            lambda block, before: block.starts(places_within(rows, before, block.n))
        ):
            yield replace(part, weights=times[done : done + len(part)])
            done += len(part)

    def long_rows(self, shortest: int | None) -> Iterator[Part]:
        if shortest is None and self.longest:
            with self.file.reading():
                yield self._decode_lines(self.longest, self.longest.count(b"\n"))
        elif shortest is not None and shortest <= self.others_at_most:
            finder = LineFinder(self.recipe)
            yield from self._picked(lambda block, _: finder.long_lines(block, shortest - 1)[0])

    @property
    def unseen_length(self) -> int:
        return self.others_at_most

    def _picked(self, choose: Callable[[Block, int], Codes]) -> Iterator[Part]:
        """`choose` gives the starts of lines in a block, knowing how many baskets came before."""
        pieces, size, count, passed = list[bytes](), 0, 0, 0
        with self._open() as span:
            for block in LineFinder(self.recipe).blocks(span):
                if len(starts := choose(block, passed)):
                    pieces.append(block.copy(starts))
                    size, count = size + len(pieces[-1]), count + len(starts)
                passed += block.n
                if size >= PICKED_BYTES:
                    yield self._decode_lines(b"".join(pieces), count)
                    pieces, size, count = [], 0, 0
            if count:
                yield self._decode_lines(b"".join(pieces), count)

    def _decode_lines(self, text: bytes, count: int) -> Part:
        try:
            part = self.recipe.decode(text)
        except DataError:
            self._raise_in_place()
            raise
        if len(part) != count:
            raise DataError("Not every line is a basket. Use ", Setting("stream", False), ".")
        return part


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
