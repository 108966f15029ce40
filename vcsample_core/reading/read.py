"""Read a file, a folder, uploaded bytes or a data frame into baskets."""

import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import DataError
from vcsample_core.reading.decode.parts import Joiner, Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.grid import NoRows
from vcsample_core.reading.files import find as files
from vcsample_core.reading.files.find import File
from vcsample_core.reading.formats.delimited import NotUtf8
from vcsample_core.reading.formats.encoding import late_encoding
from vcsample_core.reading.frames import FrameColumns
from vcsample_core.reading.notes import folder_notes, listed
from vcsample_core.reading.open_file import open_file
from vcsample_core.reading.options import ReadOptions
from vcsample_core.runtime.progress import Progress, silent

DETECT = ReadOptions()


@dataclass(frozen=True, eq=False)
class Reading:
    baskets: Baskets
    layout: str
    notes: tuple[str, ...]
    """Every guess and every change, in plain text that may quote the user's own."""
    options: ReadOptions
    """With the choices filled in. Reading again with them gives the same baskets."""
    columns: tuple[str, ...]
    sheets: tuple[str, ...]
    raw_rows: tuple[str, ...]


def read_path(path: str, options: ReadOptions = DETECT, progress: Progress = silent) -> Reading:
    """A file, a folder of files of one shape, or "-" for standard input."""
    if path == "-":
        content = files.read_limited(sys.stdin.buffer, "Standard input")
        return read_bytes(content, "standard input", options, progress)
    if not path or "\0" in path:
        raise DataError(f"{path!r} is not a path. Give a file or a folder.")
    place, notes = Path(path), list[str]()
    with files.reading(path):
        if place.is_dir():
            paths, notes = files.folder_files(place)
            found = [files.file_of_path(one, str(one.relative_to(place))) for one in paths]
        elif place.is_file():
            found = [files.file_of_path(place, place.name)]
        else:  # A pipe, which can be read only once.
            with place.open("rb") as stream:
                found = [files.file_of_bytes(files.read_limited(stream, path), place.name)]
    return read_files(found, notes, options, progress)


def read_bytes(
    content: bytes, name: str, options: ReadOptions = DETECT, progress: Progress = silent
) -> Reading:
    """
    >>> read_bytes(b"order;item\\n1;Milk\\n2;eggs\\n1;EGGS\\n3;eggs", "till.csv").baskets.to_lists()
    [['Milk', 'eggs'], ['eggs'], ['eggs']]
    """
    files.check_upload(len(content), listed([name]))
    return read_files([files.file_of_bytes(content, name)], [], options, progress)


def read_frame(frame: Any, options: ReadOptions = DETECT) -> Reading:
    """A pandas frame or series. Its index is a column too, if it is named or groups a series."""
    columns, joiner = FrameColumns.of(frame), Joiner(options)
    recipe = columns.recipe(options)
    joiner.add(columns.decode(recipe, 0, len(frame)))
    return _reading(joiner, recipe, [], ())


def read_files(
    found: list[File], notes: list[str], options: ReadOptions, progress: Progress
) -> Reading:
    """Several files as one dataset. `notes` are those made in finding them."""
    progress("Reading", 0.0)
    found = [inner for file in found for inner in files.unpack(file, notes, progress)]
    if not found:
        raise DataError(
            " ".join(["There is no data file here. Give one that holds baskets.", *notes])
        )
    joiner, lead, sheets = Joiner(options), None, tuple[str, ...]()
    encodings, empty = set(), []
    total, done = sum(file.size for file in found) or 1, 0
    if len(found) > 1:  # The largest file shows the shape best.
        largest = max(found, key=lambda file: file.size)
        lead = _read_file(largest, options, None, silent, len(found), only_detect=True)[0]
    for file in found:

        def report(
            stage: str, share: float | None, done: int = done, size: int = file.size
        ) -> None:
            progress(stage, None if share is None else min((done + share * size) / total, 1.0))

        try:
            recipe, parts, sheets = _read_file(file, options, lead, report, len(found))
        except NoRows:
            if len(found) == 1:
                raise
            empty.append(file.name)
            continue
        lead, done = lead or recipe, done + file.size
        encodings.add(recipe.options.encoding)
        joiner.start_file()
        while parts:
            report("Reading", 1.0)
            joiner.add(parts.pop(0))
    assert lead is not None
    if len(found) > 1:
        separator, encoding = options.separator, options.encoding
        lead = replace(lead, options=replace(lead.options, separator=separator, encoding=encoding))
    notes += folder_notes(len(found), empty, encodings)
    return _reading(joiner, lead, notes, sheets)


def _read_file(
    file: File,
    options: ReadOptions,
    like: Recipe | None,
    progress: Progress,
    among: int,
    only_detect: bool = False,
) -> tuple[Recipe, list[Part], tuple[str, ...]]:
    """Read one file, and once more if text past its head shows that it is not UTF-8."""
    try:
        with files.reading(file.name):
            opened = open_file(file, options, like, progress)
            try:
                return opened.recipe, [] if only_detect else list(opened.parts), opened.sheets
            except NotUtf8:
                with file.open() as stream:
                    encoding = None if options.encoding else late_encoding(stream, progress)
                if encoding is None:
                    raise
            opened = open_file(file, replace(options, encoding=encoding), like, progress)
            notes = (*opened.recipe.notes, "If letters look wrong, set --encoding.")
            return replace(opened.recipe, notes=notes), list(opened.parts), ()
    except DataError as error:
        if among == 1 or (isinstance(error, NoRows) and not only_detect):
            raise
        raise DataError(f"In {listed([file.name])}: {error}") from None


def _reading(joiner: Joiner, recipe: Recipe, notes: list[str], sheets: tuple[str, ...]) -> Reading:
    baskets, changes = joiner.finish()
    if baskets.n > 1 and np.all(baskets.lengths <= 1):
        notes.append(
            "No basket has more than one item, so no items can be found together. Check "
            "--separator, --layout and --basket-column."
        )
    return Reading(
        baskets,
        recipe.layout,
        (*recipe.notes, *notes, *changes),
        recipe.options,
        recipe.plan.names,
        sheets,
        recipe.raw_rows,
    )
