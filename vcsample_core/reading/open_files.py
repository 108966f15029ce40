"""The files of one dataset, each with its recipe. The largest sets the shape for all."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from vcsample_core.data.errors import DataError
from vcsample_core.reading.bins import range_cutter
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.question import NoRows, Question
from vcsample_core.reading.files.archives import unpack
from vcsample_core.reading.files.faults import FileFault, in_file
from vcsample_core.reading.files.file import File
from vcsample_core.reading.files.folders import Found, stray_notes
from vcsample_core.reading.formats.delimited import NotUtf8
from vcsample_core.reading.formats.json_text import LateField
from vcsample_core.reading.names import with_names
from vcsample_core.reading.notes import folder_notes, further_notes, sentences
from vcsample_core.reading.open_file import OpenFile, open_file, open_twin
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.partitions import (
    open_partition,
    partition_notes,
    wants_partitions,
    with_own_name,
)
from vcsample_core.runtime.progress import Progress, silent

Answer = TypeVar("Answer")
ForEach = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]
"""As `map`, perhaps on other threads or machines."""


@dataclass(frozen=True, eq=False)
class OpenFiles:
    files: tuple[OpenFile, ...]
    """Without those that have no rows."""
    recipe: Recipe
    options: ReadOptions
    """As given."""
    notes: tuple[str, ...]
    sheets: tuple[str, ...]
    found: Found

    @property
    def text_bytes(self) -> int:
        return sum(one.file.text_bytes for one in self.files)

    def mending(self, work: Callable[["OpenFiles"], Answer], progress: Progress) -> Answer:
        """`work(self)`, and once more if it meets a code page or a field that no head showed."""
        try:
            return work(self)
        except FileFault as fault:
            if not issubclass(fault.cause, NotUtf8 | LateField):
                raise
        again = _open_all(self.found, self.options, progress, map, thorough=True)
        return work(_with_ranges(again, progress))

    def parts(self, progress: Progress) -> Iterator[Part]:
        return (part for one in self.files for part in one.parts(progress))


def open_files(
    found: Found, options: ReadOptions, progress: Progress, for_each: ForEach = map
) -> OpenFiles:
    progress("Reading", 0.0)
    unpacked = Found([], list(found.notes))
    for inside in (for_each if len(found.files) > 1 else map)(unpack, found.files):
        unpacked.extend(inside)
    if not unpacked.files:
        told = sentences(unpacked.notes)
        raise DataError("There is no data file here. Give one that holds baskets.", told)
    options.check_applies({file.kind for file in unpacked.files})
    unpacked.files[:] = [with_own_name(file, options) for file in unpacked.files]
    opened = _open_all(unpacked, with_names(options), progress, for_each, thorough=False)
    return opened.mending(partial(_with_ranges, progress=progress), progress)


def _with_ranges(opened: OpenFiles, progress: Progress) -> OpenFiles:
    """With numbers cut into bins, if those are wanted and not yet found."""
    if opened.recipe.plan.ranges:
        return opened
    cut = range_cutter(opened.recipe, partial(opened.parts, progress))
    files = tuple(replace(one, recipe=cut(one.recipe)) for one in opened.files)
    recipe = cut(opened.recipe)
    notes = (*opened.notes, *recipe.notes[len(opened.recipe.notes) :])
    return replace(opened, files=files, recipe=recipe, notes=notes)


def _open_all(
    found: Found, options: ReadOptions, progress: Progress, for_each: ForEach, thorough: bool
) -> OpenFiles:
    largest = max(found.files, key=lambda file: file.text_bytes)
    others = [file for file in found.files if file is not largest]
    open_one = partial(_open_one, options=options, alone=not others, thorough=thorough)
    lead = open_one(largest, like=None, progress=progress)
    if lead and lead.recipe.layout == "table" and largest.partitions and not lead.constants:
        lead = open_one(largest, like=None, options=replace(options, layout="table"))
    assert lead is not None
    open_further = partial(open_one, like=lead.recipe, twin=lead if lead.schema else None)
    rest = iter(for_each(open_further, others) if others else ())
    opened = [lead if file is largest else next(rest) for file in found.files]
    files, recipe = tuple(filter(None, opened)), lead.recipe
    if others:  # Each file has its own.
        given = {name: getattr(options, name) for name in ("separator", "encoding", "sheet")}
        recipe = replace(recipe, options=replace(recipe.options, **given))
    empty = [file.name for file, one in zip(found.files, opened, strict=True) if not one]
    notes = (
        *recipe.notes,
        *further_notes(recipe.notes, {one.file.name: one.recipe.notes for one in files}),
        *found.notes,
        *folder_notes(len(opened), empty, {one.recipe.options.encoding for one in files}),
        *stray_notes([one.file.name for one in files]),
        *partition_notes(files, recipe, options),
    )
    return OpenFiles(files, recipe, options, notes, lead.sheets, found)


def _open_one(
    file: File,
    options: ReadOptions,
    like: Recipe | None,
    alone: bool,
    thorough: bool,
    progress: Progress = silent,
    twin: OpenFile | None = None,
) -> OpenFile | None:
    """None for a further file with no rows."""
    partitioned = wants_partitions(file, options, like.layout if like else options.layout)
    try:
        if twin and (opened := open_twin(file, twin)):
            return opened
        return (open_partition if partitioned else open_file)(
            file, options, like, progress, thorough
        )
    except DataError as error:
        if isinstance(error, NoRows) and like:
            return None
        if alone or isinstance(error, Question):
            raise
        raise in_file(file.name, error) from None
