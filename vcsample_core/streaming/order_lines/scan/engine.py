"""Choose among the keys that the census kept, and scan the pieces for their rows."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Protocol, TypeVar

import numpy as np

from vcsample_core.data.arrays import Codes, Flags, Integers
from vcsample_core.data.rows import Rows, offsets_of
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.files.faults import FileFault
from vcsample_core.runtime.compiled import kernel
from vcsample_core.runtime.progress import Progress
from vcsample_core.streaming.order_lines.engine import COUNTING, DRAWING, GROUPING, LONGEST, Grouped
from vcsample_core.streaming.order_lines.errors import TableChanged
from vcsample_core.streaming.order_lines.scan.census import Register
from vcsample_core.streaming.order_lines.scan.keys import KeyTable
from vcsample_core.streaming.order_lines.scan.lines import Lines, Recoder, lines_of
from vcsample_core.streaming.runner import Client, each_answer
from vcsample_core.streaming.shards import LazyShard
from vcsample_core.streaming.text import TextShard

Answer = TypeVar("Answer")
Picked = list[tuple[Codes, Codes]]
"""For each block, its wanted rows' baskets and spellings."""

ROWS_PER_SCAN = 2**25  # Grouping takes 12 bytes for each.


class Piece(Protocol):
    """What one task reads. It is picklable."""

    def parts(self) -> Iterator[Part | Lines]: ...


class ScanEngine:
    """The baskets are numbered in the order of their first rows."""

    def __init__(
        self, files: Sequence[Sequence[Piece]], client: Client | None, progress: Progress
    ) -> None:
        """`files` are the pieces of each file."""
        self._client = client
        self._pieces: list[Piece] = []
        register = Register()
        for file, piece, found in self._registers(files, progress):
            register.merge(found, file if len(files) > 1 else None)
            self._pieces.append(piece)
        self.census = register.trimmed().census()
        self._prints, self._rows = register.keys.prints, register.rows
        self._weights = register.weights

    def at(self, slots: Integers, progress: Progress) -> Grouped:
        if self._weights is None:
            return self._fetch(slots, None, progress, DRAWING)
        at_slots = np.searchsorted(np.cumsum(self._weights), slots, side="right")
        baskets, places = np.unique(at_slots, return_inverse=True)
        return Grouped(*Rows(*self._fetch(baskets, None, progress, DRAWING)[:2]).gather(places))

    def longest(self, count: int, progress: Progress) -> Grouped:
        return self._fetch(np.argsort(-self._rows, kind="stable")[:count], None, progress, LONGEST)

    def every(self, kept: Flags, progress: Progress) -> Generator[Grouped, None, None]:
        scans = -(-int(np.array(self.census.uses)[kept].sum()) // ROWS_PER_SCAN)
        before = offsets_of(self._rows)
        edges = np.searchsorted(before, np.arange(scans + 1) * before[-1] // scans)
        for start, end in pairwise(np.unique(edges).tolist()):
            found = self._fetch(np.arange(start, end), kept, progress, GROUPING)
            yield found._replace(
                weights=None if self._weights is None else self._weights[start:end]
            )

    def _fetch(
        self, baskets: Integers, kept: Flags | None, progress: Progress, stage: str
    ) -> Grouped:
        spellings = enumerate(self.census.spellings)
        codes = {text: code for code, text in spellings if kept is None or kept[code]}
        pick = _Pick(KeyTable(self._prints[baskets]), codes)
        with closing(self._each(pick, self._pieces, progress, stage)) as answers:
            picked = [block for of_piece in answers for block in of_piece]
        lengths = np.zeros(len(baskets), np.int64)
        for numbers, _ in picked:
            np.add.at(lengths, numbers, 1)
        if kept is None and not np.array_equal(lengths, self._rows[baskets]):
            raise TableChanged
        offsets = offsets_of(lengths)
        grouped, ends = np.empty(offsets[-1], np.int32), offsets[:-1].copy()
        while picked:
            _scatter(*picked.pop(), grouped, ends)
        return Grouped(grouped, offsets)

    def _registers(
        self, files: Sequence[Sequence[Piece]], progress: Progress
    ) -> Iterator[tuple[int, Piece, Register]]:
        """A file whose cut fell inside a quoted cell is read from there on with no cut."""
        pieces = [(file, piece) for file, own in enumerate(files) for piece in own]
        rests: dict[int, Piece] = {}
        tasks = [piece for _, piece in pieces]
        with closing(self._each(_try_registering, tasks, progress, COUNTING)) as answers:
            for (file, piece), found in zip(pieces, answers, strict=True):
                if found is None:
                    assert isinstance(piece, TextShard)
                    rests.setdefault(file, replace(piece, end=None))
                elif file not in rests:
                    yield file, piece, found
        with closing(
            self._each(_register, list(rests.values()), progress, COUNTING)
        ) as found_later:
            yield from zip(rests, rests.values(), found_later, strict=True)

    def _each(
        self,
        work: Callable[[Piece], Answer],
        pieces: Sequence[Piece],
        progress: Progress,
        stage: str,
    ) -> Generator[Answer, None, None]:
        tasks: list[Any] = [
            piece.lazy if self._client and isinstance(piece, LazyShard) else piece
            for piece in pieces
        ]
        return each_answer(work, tasks, self._client, progress, stage)


def _register(piece: Piece) -> Register:
    return Register.of(piece.parts())


def _try_registering(piece: Piece) -> Register | None:
    try:
        return _register(piece)
    except FileFault:
        if isinstance(piece, TextShard) and piece.is_cut:
            return None
        raise


@dataclass(frozen=True, eq=False)
class _Pick:
    """A piece's rows with the wanted keys and spellings. This is all that is sent to a worker."""

    keys: KeyTable
    codes: dict[str, int]

    def __call__(self, piece: Piece) -> Picked:
        picked, recoder = [], Recoder(lambda spelling: self.codes.get(spelling, -1))
        for lines in map(lines_of, piece.parts()):
            baskets, codes = self.keys.find(lines.keys), recoder.codes(lines.spellings)
            picked.append(_wanted(baskets, lines.offsets, lines.codes, codes))
        return picked


@kernel
def _wanted(
    baskets: Codes, offsets: Integers, spellings: Codes, codes: Codes
) -> tuple[Codes, Codes]:
    numbers, items = np.empty(len(spellings), np.int32), np.empty(len(spellings), np.int32)
    count = 0
    for run in range(len(baskets)):
        if baskets[run] >= 0:
            for row in range(offsets[run], offsets[run + 1]):
                numbers[count], items[count] = baskets[run], codes[spellings[row]]
                count += items[count] >= 0
    return numbers[:count].copy(), items[:count].copy()


@kernel
def _scatter(baskets: Codes, codes: Codes, grouped: Codes, ends: Integers) -> None:
    for row in range(len(baskets)):
        grouped[ends[baskets[row]]] = codes[row]
        ends[baskets[row]] += 1
