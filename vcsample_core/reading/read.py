"""Loading: read the data's parts, as streaming does, and keep them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from vcsample_core.data.baskets import Baskets
from vcsample_core.reading.bins import range_cutter
from vcsample_core.reading.decode.parts import Joiner
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.sense import check_sense
from vcsample_core.reading.files.faults import check_unpacked
from vcsample_core.reading.files.file import File
from vcsample_core.reading.files.find import find_files
from vcsample_core.reading.files.folders import Found
from vcsample_core.reading.frames import FrameColumns
from vcsample_core.reading.open_files import OpenFiles, open_files
from vcsample_core.reading.options import ReadOptions
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.memory import MemorySource
from vcsample_core.sources.source import Source

DETECT = ReadOptions()


@dataclass(frozen=True, eq=False)
class Reading:
    """Data, loaded or left where it is, and how it was read."""

    source: Source
    layout: str
    notes: tuple[str, ...]
    """Every guess and change known so far. A full pass adds those in `source.survey().notes`."""
    options: ReadOptions
    """With the choices filled in. Reading again with them gives the same baskets."""
    columns: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    raw_rows: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, source: Source, recipe: Recipe, notes: Iterable[str], sheets: tuple[str, ...] = ()
    ) -> "Reading":
        """`notes` are all of them, the recipe's too."""
        names, raw_rows = recipe.plan.names, recipe.raw_rows
        return cls(source, recipe.layout, tuple(notes), recipe.options, names, sheets, raw_rows)

    @property
    def baskets(self) -> Baskets:
        """All of them, in memory."""
        whole = self.source.whole(1)
        return self.source.head(self.source.n) if whole is None else whole


def read_path(path: str, options: ReadOptions = DETECT, progress: Progress = silent) -> Reading:
    """A file, a folder of files of one shape, a URL, or "-" for standard input."""
    return load(open_files(find_files(path, progress), options, progress), progress)


def read_bytes(
    content: bytes, name: str, options: ReadOptions = DETECT, progress: Progress = silent
) -> Reading:
    """
    >>> read_bytes(b"order;item\\n1;Milk\\n2;eggs\\n1;EGGS\\n3;eggs", "till.csv").baskets.to_lists()
    [['Milk', 'eggs'], ['eggs'], ['eggs']]
    """
    return load(open_files(Found([File.of_bytes(content, name)], []), options, progress), progress)


def read_frame(frame: Any, options: ReadOptions = DETECT) -> Reading:
    """A pandas frame or series. Its index is a column too, if it is named or groups a series."""
    columns, joiner = FrameColumns.of(frame), Joiner(options)
    plain = columns.recipe(options)
    recipe = range_cutter(plain, lambda: [columns.decode(plain, 0, len(frame))])(plain)
    joiner.add(columns.decode(recipe, 0, len(frame)))
    return _joined(joiner, recipe, options, recipe.notes)


def load(opened: OpenFiles, progress: Progress = silent) -> Reading:
    return opened.mending(partial(_load, progress=progress), progress)


def _load(opened: OpenFiles, progress: Progress) -> Reading:
    joiner, total = Joiner(opened.options), max(opened.text_bytes, 1)
    done = unpacked = 0

    def report(stage: str, share: float | None) -> None:
        progress(stage, min((done + (share or 0) * one.file.text_bytes) / total, 1.0))

    def limit(more: int) -> None:
        nonlocal unpacked
        unpacked += more
        check_unpacked(unpacked, one.file.name)

    for one in opened.files:
        # The limit is for each stored file, so the members of an archive share it.
        unpacked *= one.file.in_archive
        joiner.start_file()
        for part in one.parts(report, limit):
            joiner.add(part)
        done += one.file.text_bytes
    return _joined(joiner, opened.recipe, opened.options, opened.notes, opened.sheets)


def _joined(
    joiner: Joiner,
    recipe: Recipe,
    given: ReadOptions,
    notes: tuple[str, ...],
    sheets: tuple[str, ...] = (),
) -> Reading:
    baskets, changes = joiner.finish()
    check_sense(baskets, recipe, given)
    return Reading.of(MemorySource(baskets), recipe, (*notes, *changes), sheets)
