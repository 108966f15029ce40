"""Shards of text files: byte ranges of a plain file, or the whole of a packed one."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import IO, Any, cast

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Setting
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.files.faults import changed
from vcsample_core.reading.files.file import File
from vcsample_core.reading.notes import Event
from vcsample_core.streaming.blocks import EndlessLine, LineFinder, has_plain_lines
from vcsample_core.streaming.lines import checksum
from vcsample_core.streaming.runner import task_progress
from vcsample_core.streaming.shards import Choose, count_parts, pick_decoded

DECODE_BYTES = 2**22  # Decoding pays for each distinct spelling, so it prefers large blocks.
KEYED_BYTES = 2**19  # Every row may bring a new key, and a block cannot be cancelled.
PICKED_BYTES = 2**21  # Smaller, since the sample that they join needs memory too.
FIRST_BYTES = 2**18  # Often the first rows are all that is wanted.

_LINE_END = re.compile(rb"\r\n?|\n")


@dataclass(frozen=True, eq=False)
class TextShard:
    """The rows from byte `start` to `end`, or to the end of the file. `counted` fills the rest."""

    file: File
    recipe: Recipe
    start: int
    end: int | None = None
    n: int = 0
    by_line: bool = False
    """Whether each line that is not blank or a comment is one basket, so picks need no parsing."""
    checksum: int | None = None

    @property
    def size(self) -> int:
        return max(1, (self.file.size if self.end is None else self.end) - self.start)

    @property
    def is_cut(self) -> bool:
        return self.start > self.recipe.skip_bytes or self.end is not None

    def counted(self) -> tuple["TextShard", Counter[Event]]:
        events = Counter[Event]()
        if has_plain_lines(self.recipe):
            with self._open() as span, suppress(EndlessLine):
                finder, n = LineFinder(self.recipe), 0
                for block in finder.blocks(span):
                    if not finder.is_plain(block):
                        break
                    n += len(block.starts)
                    events.update({Event.BLANK_ROW: block.blanks, Event.COMMENT: block.comments})
                else:
                    return replace(self, n=n, by_line=True, checksum=span.checksum), events
        with self._open() as span:
            # A fault here is tried again with no cut, so its line need not be found yet.
            n, events = count_parts(self._decode(span, locate=self.end is None))
        return replace(self, n=n, checksum=span.checksum), events

    def parts(self) -> Iterator[Part]:
        with self._open() as span:
            yield from self._decode(span)

    def picked(self, choose: Choose) -> Iterator[tuple[Part, Integers]]:
        if not self.by_line:
            for part in self.parts():
                yield from pick_decoded(part, choose)
            return
        text, weights = bytearray(), []
        with self._open() as span:
            for block in LineFinder(self.recipe).blocks(span):
                if len(block.starts):
                    choice = choose(block.most_items, None)
                    text.extend(block.copy(choice.rows).data)
                    weights.append(choice.weights)
                if len(text) >= PICKED_BYTES:
                    yield self._decode_picked(bytes(text), np.concatenate(weights))
                    text, weights = bytearray(), []
            if text:
                yield self._decode_picked(bytes(text), np.concatenate(weights))

    def _decode_picked(self, text: bytes, weights: Integers) -> tuple[Part, Integers]:
        try:
            part = self.recipe.decode(text)
        except DataError:
            self._raise_in_place()
            raise
        if len(part) != len(weights):
            raise DataError("Not every line is a basket. Use ", Setting("stream", False), ".")
        return part, weights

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


class _Span:
    """A stream that sums what is read from it, and is slow to start."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self.checksum = 0

    def read(self, size: int) -> bytes:
        text: bytes = self._stream.read(size if self.checksum else min(size, FIRST_BYTES))
        self.checksum += checksum(np.frombuffer(text, np.uint8))
        return text

    def readinto(self, buffer: memoryview) -> int:
        size: int = self._stream.readinto(buffer)
        self.checksum += checksum(np.frombuffer(buffer[:size].toreadonly(), np.uint8))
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
