"""Columns that say where a row lies: in a folder such as store=1/, or in which file or sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice

import numpy as np

from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.grid import cells_recipe
from vcsample_core.reading.detect.head import read_head, table_recipe
from vcsample_core.reading.detect.keys import BEYOND_CHANCE
from vcsample_core.reading.detect.question import Choice, Question
from vcsample_core.reading.files.file import File
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.formats.delimited import Scan, Syntax
from vcsample_core.reading.notes import listed
from vcsample_core.reading.open_file import (
    Constants,
    OpenFile,
    first_table,
    open_file,
    with_constants,
)
from vcsample_core.reading.options import FILE_COLUMN, NO_COLUMN, ReadOptions
from vcsample_core.runtime.progress import Progress

COMPARED_VALUES, COMPARED_FILES, COMPARED_BASKETS = 6, 3, 200


@dataclass(frozen=True)
class WithValues:
    """A syntax of `width` columns, whose every row gains the `values`."""

    syntax: Syntax
    width: int
    values: tuple[str, ...]

    def scan(
        self, text: bytes, first_line: int = 1, final: bool = True, skipped: Sequence[int] = ()
    ) -> Scan:
        scan = self.syntax.scan(text, first_line, final, skipped)
        return scan._replace(cells=_widened(scan.cells, self.width, self.values))


def with_own_name(file: File, options: ReadOptions) -> File:
    """With its name among its folders' columns, if an option asks for that."""
    own = ((FILE_COLUMN, file.name),) * (FILE_COLUMN in _named_columns(options))
    return replace(file, partitions=(*file.partitions, *own))


def wants_partitions(file: File, options: ReadOptions, layout: str | None) -> bool:
    """They are items of a table. In other layouts they play no part unless an option names one."""
    named = _named_columns(options)
    return any(layout == "table" or name.casefold() in named for name, _ in file.partitions)


def open_partition(
    file: File, options: ReadOptions, like: Recipe | None, progress: Progress, thorough: bool
) -> OpenFile:
    """As `open_file`, with the folders' columns that the file itself lacks."""
    of_format = ("separator", "encoding", "sheet", "all_sheets")
    as_cells = replace(
        ReadOptions("table", basket_columns=(NO_COLUMN,), header=_has_header(file, options, like)),
        **{name: getattr(options, name) for name in of_format},
    )
    own = open_file(file, as_cells, None, progress, thorough)
    plain = own.recipe
    taken = {name.casefold() for name in plain.plan.names}
    constants = tuple(pair for pair in file.partitions if pair[0].casefold() not in taken)
    if not constants:
        return open_file(file, options, like, progress, thorough)
    if file.kind == "parquet":
        recipe = table_recipe(with_constants(first_table(file), constants), options, like)
        return replace(own, recipe=recipe, constants=constants)
    opened = _with_columns(own, constants, options, like)
    sheets = []
    for sheet in own.read_together:
        where = tuple((c, f"{v}/{sheet.name}" if c == FILE_COLUMN else v) for c, v in constants)
        alone = replace(own, recipe=sheet.recipe, cells=sheet.cells)
        wide = _with_columns(alone, where, options, opened.recipe)
        sheets.append(sheet._replace(recipe=wide.recipe, cells=wide.cells or sheet.cells))
    return replace(opened, read_together=tuple(sheets))


def _with_columns(
    own: OpenFile, constants: Constants, options: ReadOptions, like: Recipe | None
) -> OpenFile:
    """`own` is read as a plain table. Its layout is detected anew, from the widened rows."""
    plain, first = own.recipe, own.cells or _first_cells(own)
    width, (names, values) = len(plain.plan.names), zip(*constants, strict=True)
    head = _widened(first, width, values)
    # Every column has a name now, whether or not the file has a header.
    like = like and replace(like, options=replace(like.options, header=True))
    named = (*plain.plan.names, *names)
    found = cells_recipe(head, named, replace(options, header=None), like, partial=not own.cells)
    of_table = cells_recipe(first, plain.plan.names, replace(plain.options, header=None)).notes
    recipe = replace(
        plain,
        plan=replace(found.plan, header=plain.plan.header),
        options=replace(found.options, header=plain.options.header),
        notes=(*found.notes, *(note for note in plain.notes if note not in of_table)),
        syntax=plain.syntax and WithValues(plain.syntax, width, values),
        line_rule=None,
    )
    return replace(own, recipe=recipe, cells=own.cells and head, constants=constants)


def _named_columns(options: ReadOptions) -> set[str]:
    single = options.item_column, options.quantity_column, options.weight_column
    return {name.casefold() for name in (*options.basket_columns, *single) if name}


def _has_header(file: File, options: ReadOptions, like: Recipe | None) -> bool | None:
    """A small partition may not show its header, but a column that has a name needs one."""
    if options.header is not None:
        return options.header
    names = {name.casefold() for name in like.plan.names} if like else _named_columns(options)
    own = names - {NO_COLUMN, *(name.casefold() for name, _ in file.partitions)}
    return not all(map(str.isdecimal, own)) or None


def partition_notes(files: Sequence[OpenFile], recipe: Recipe, options: ReadOptions) -> list[str]:
    """Or a question, if order numbers come again in other partitions, files or sheets."""
    columns = {name.casefold() for name in recipe.plan.names}
    names = list(dict.fromkeys(name for one in files for name, _ in one.file.partitions))
    unused = [name for name in names if name.casefold() not in columns]
    if recipe.plan.is_long and not options.basket_columns:
        _check_keys(files, unused, recipe.options.basket_columns, options)
    if not unused:
        return []
    note = f"Did not use {listed(unused)}, from the folders' names."
    if not recipe.plan.is_long:
        return [Note(note, routine=True)]
    return [Note(f"{note} To tell baskets apart by it, add it to ", Setting("basket_columns"), ".")]


def _check_keys(
    files: Sequence[OpenFile], unused: list[str], keys: tuple[str, ...], options: ReadOptions
) -> None:
    parts = _first_parts(_first_of_some_values(files, unused))
    place, where = "folder", f"folders of different {listed(unused)}"
    if not any(set(a.keys or ()) & set(b.keys or ()) for a, b in combinations(parts, 2)):
        several = len(files) > 1 or files[0].read_together[1:]
        parts, unused = _first_parts(files[:COMPARED_FILES] if several else ()), [FILE_COLUMN]
        if not any(_starts_again(a, b) for a, b in combinations(parts[:COMPARED_FILES], 2)):
            return
        place = "sheet" if files[0].read_together else "file"
        where = f"several {place}s"
    apart = [key for part in parts for key in part.keys or ()]

    def choice(title: str, columns: tuple[str, ...], baskets: int, shown: list[Part]) -> Choice:
        example = {item for part in shown for item in _baskets(part)[repeated]}
        chosen, setting = (
            replace(options, basket_columns=columns),
            Setting("basket_columns", columns),
        )
        return Choice(title, chosen, (setting,), baskets, True, tuple(sorted(example)))

    values, counts = np.unique(np.array(apart, object), return_counts=True)
    repeated = values[counts.argmax()]
    holding = [part for part in parts if repeated in (part.keys or ())]
    raise Question.between(
        [
            choice(
                f"Each {place} numbers its own baskets", (*unused, *keys), len(apart), holding[:1]
            ),
            choice(f"A basket's rows lie in several {place}s", keys, len(values), holding),
        ],
        f"The same {listed(keys)} comes in {where}.",
    )


def _first_parts(files: Sequence[OpenFile]) -> list[Part]:
    """Of each file, or of its first sheets."""
    firsts = (islice(one.parts(), COMPARED_FILES if one.read_together else 1) for one in files)
    return [part for parts in firsts for part in parts if part.keys]


def _starts_again(one: Part, other: Part) -> bool:
    """Whether both begin with the same keys in the same order, and may mean other baskets."""
    ours, theirs = _baskets(one, COMPARED_BASKETS), _baskets(other, COMPARED_BASKETS)
    shared = [key for key in ours if key in theirs]
    in_order = shared == [key for key in theirs if key in ours]
    if not in_order or len(shared) < max(3, min(len(ours), len(theirs)) / 2):
        return False
    # Pieces of one basket have fewer items in common than two baskets have by chance.
    common = sum(len(ours[key] & theirs[key]) for key in shared)
    by_chance = sum(len(ours[a] & theirs[b]) for a in shared for b in shared) / len(shared)
    return by_chance < BEYOND_CHANCE or 2 * common > by_chance


def _first_of_some_values(files: Sequence[OpenFile], columns: list[str]) -> list[OpenFile]:
    """Numbers that start again with each value of a column do so in that value's first file."""
    chosen: list[OpenFile] = []
    for column in columns:
        firsts: dict[str | None, OpenFile] = {}
        for one in files:
            firsts.setdefault(dict(one.file.partitions).get(column), one)
        chosen += list(firsts.values())[:COMPARED_VALUES]
    return list(dict.fromkeys(chosen))


def _baskets(part: Part, most: int | None = None) -> dict[str, set[str]]:
    rows = zip(islice(part.keys or (), most), part.offsets, part.offsets[1:], strict=False)
    return {key: {part.spellings[code] for code in part.codes[a:b]} for key, a, b in rows}


def _first_cells(opened: OpenFile) -> Cells:
    recipe = opened.recipe
    assert recipe.syntax is not None
    with opened.file.stream(recipe.skip_bytes) as stream:
        head, final = read_head(stream), not stream.read(1)
    text = head.decode(recipe.encoding, "ignore").encode()
    return recipe.syntax.scan(text, recipe.skip_lines + 1, final).cells


def _widened(cells: Cells, width: int, values: tuple[str, ...]) -> Cells:
    """With the values after each row's first `width` columns, so that a longer row stays wrong."""
    shown = np.array([at for at, value in enumerate(values) if value.strip()], np.int32)
    ends = np.repeat(cells.offsets[1:], len(shown))
    added = np.tile(shown, len(cells))
    columns = np.where(cells.columns < width, cells.columns, cells.columns + len(values))
    return replace(
        cells,
        texts=[*cells.texts, *values],
        codes=np.insert(cells.codes, ends, added + len(cells.texts)),
        columns=np.insert(columns, ends, added + width),
        offsets=cells.offsets + len(shown) * np.arange(len(cells) + 1),
        widths=cells.widths + len(values),
    )
