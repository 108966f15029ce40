"""From the head of the data to its recipe, whatever its format."""

from collections.abc import Collection
from dataclasses import replace
from typing import IO, Any

from vcsample_core.data.errors import DataError, SettingError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading import limits
from vcsample_core.reading.decode.layouts import is_passed_over, unreadable_column
from vcsample_core.reading.decode.recipe import LineRule, Recipe, check_row_bytes
from vcsample_core.reading.detect.delimited import delimited_recipe
from vcsample_core.reading.detect.grid import cells_recipe
from vcsample_core.reading.detect.question import Question
from vcsample_core.reading.formats import arff, json_text, markdown
from vcsample_core.reading.formats.arrow_types import index_names
from vcsample_core.reading.formats.cells import Cells, Table
from vcsample_core.reading.formats.encoding import decoded_lines, encoding_notes, find_encoding
from vcsample_core.reading.formats.tables import arrow_cells, arrow_names
from vcsample_core.reading.notes import listed, settings
from vcsample_core.reading.options import NO_COLUMN, ReadOptions
from vcsample_core.reading.roles import ITEM_ROLES, role_of

HEAD_BYTES = 2**17
SAMPLE_ROWS = 2000


def read_head(stream: IO[bytes]) -> bytes:
    """The first bytes of a file: enough for some rows past any header, however long they are."""
    head = stream.read(HEAD_BYTES)
    while len(head) < limits.MAX_ROW_BYTES and _needs_more(head):
        more = stream.read(len(head))
        if not more:
            break
        head += more
    return head


def _needs_more(head: bytes) -> bool:
    lines = head.splitlines()[-20:]
    starts = {line[:1] for line in lines}
    return len(lines) < 20 or b"@" in starts or starts <= {b"%", b""}  # The header of ARFF.


def text_recipe(
    head: bytes, name: str, options: ReadOptions, like: Recipe | None = None
) -> Recipe | None:
    """The recipe of the text file that begins with `head`, or None if it must be read whole."""
    encoding, mark = find_encoding(head, options.encoding)
    lines = decoded_lines(head[mark:], encoding, final=False)
    kind = json_text.json_kind(lines, name)
    if kind == "document" or markdown.has_fence(lines) or is_table_of_text(lines, options):
        return None
    if partial := len(head) >= HEAD_BYTES and len(lines) > 10:
        lines.pop()  # It may be cut off.
    else:
        check_row_bytes(len(head) + 4, 1)
    if kind == "lines":
        recipe = json_recipe(json_text.line_records(lines), options, like, partial)[0]
    elif arff.is_arff(lines):
        recipe = _arff_recipe(lines, options, like, partial)
    else:
        recipe = delimited_recipe(lines, name, options, like, partial)
    notes = encoding_notes(encoding, lines, guessed=not (mark or options.encoding))
    skipped = "".join(lines[: recipe.skip_lines])
    return replace(
        recipe,
        options=replace(recipe.options, encoding=encoding),
        notes=(*recipe.notes, *notes),
        raw_rows=raw_lines(lines),
        encoding=encoding,
        skip_bytes=mark + len(skipped.encode(encoding)),
        line_rule=recipe.line_rule and _encoded(recipe.line_rule, encoding),
    )


def raw_lines(lines: list[str]) -> tuple[str, ...]:
    return tuple(line[:1000].rstrip("\r\n") for line in lines[:20])


def is_table_of_text(lines: list[str], options: ReadOptions) -> bool:
    return options.separator in (None, "|") and markdown.is_drawn_table(lines)


def table_recipe(table: Any, options: ReadOptions, like: Recipe | None = None) -> Recipe:
    """The recipe of an Arrow table or record batch, from its first rows."""
    names = tuple(arrow_names(table))
    sample = arrow_cells(table.slice(0, sample_rows(len(names))))
    return indexed_recipe(Table(sample, names), index_names(table), options, like)


def sample_rows(width: int) -> int:
    return max(16, min(SAMPLE_ROWS, 100_000 // max(width, 1)))


def indexed_recipe(
    sample: Table, index: Collection[str], options: ReadOptions, like: Recipe | None = None
) -> Recipe:
    """The columns that are a frame's `index` may name baskets, but never hold items."""
    partial = len(sample.cells) >= sample_rows(len(sample.names or ()))
    recipe = table_cells_recipe(sample, options, like, partial=partial)
    plan = recipe.plan
    levels = {column for column, name in enumerate(sample.names or ()) if name in index}
    if plan.item is not None or levels <= set(plan.aside) or len(levels) == len(plan.names):
        return recipe
    aside = [plan.names[column] for column in sorted({*levels, *plan.aside} - {plan.weight})]
    given = [name for name in options.basket_columns if name != NO_COLUMN]
    options = replace(options, basket_columns=(*given, *aside))
    return table_cells_recipe(sample, options, like, partial=partial)


def table_cells_recipe(
    table: Table,
    options: ReadOptions,
    like: Recipe | None,
    separator: str | None = None,
    partial: bool = False,
) -> Recipe:
    """A column of nested values is passed over, unless it may be what holds the items."""
    cells, names, notes = table
    nested = _nested_columns(table, options)
    try:
        recipe = cells_recipe(cells, names, options, like, separator, partial)
    except DataError as error:
        settled = options.item_column or options.basket_columns or isinstance(error, Question)
        if nested and not settled:
            raise unreadable_column(*next(iter(nested.items()))) from None
        raise
    for (column, reason), name in zip(cells.unreadable, nested, strict=True):
        if not is_passed_over(recipe.plan, column):
            raise unreadable_column(name, reason)
    if nested:
        notes += (f"Passed over the nested or unreadable values in {listed(list(nested))}.",)
    if not like:
        _check_separator_was_used(options, separator, recipe.plan.inner)
    return replace(recipe, notes=(*recipe.notes, *notes))


def _nested_columns(table: Table, options: ReadOptions) -> dict[str, str]:
    """Why each cannot be read, by its name."""
    cells, names, _ = table
    nested = {names[at] if names else str(at + 1): reason for at, reason in cells.unreadable}
    for (column, reason), name in zip(cells.unreadable, nested, strict=True):
        like_items = column in cells.lists or role_of(name) in ITEM_ROLES
        unsettled = not options.item_column and name not in options.basket_columns
        if name == options.item_column or (like_items and unsettled):
            raise unreadable_column(name, reason)
    return nested


def _check_separator_was_used(options: ReadOptions, *used: str | None) -> None:
    if options.separator not in (None, "\n", *used):
        raise SettingError(
            "The cells are apart already, so ",
            Setting("separator"),
            " can only split one column into items. Leave it out, or name that column with ",
            settings("item_column"),
        )


def json_recipe(
    records: json_text.Records, options: ReadOptions, like: Recipe | None, partial: bool = False
) -> tuple[Recipe, Cells]:
    """The recipe of JSON records, and their cells."""
    as_lists = options.item_column in json_text.LIST_COLUMN
    layout = like.layout if like else options.layout
    if like and isinstance(like.syntax, json_text.JsonLines):
        as_lists = like.syntax.names is not None
    as_rows = not as_lists and json_text.are_rows(records, layout)
    table = json_text.records_table(records, None if as_rows else ())
    recipe = table_cells_recipe(table, options, like, partial=partial)
    syntax = json_text.JsonLines(table.names, strict=recipe.plan.item is None)
    return replace(recipe, syntax=syntax), table.cells


def _arff_recipe(
    lines: list[str], options: ReadOptions, like: Recipe | None, partial: bool
) -> Recipe:
    syntax, skip = arff.arff_header(lines)
    if syntax.weighted and options.weight_column not in (None, arff.WEIGHT):
        raise SettingError(
            "The rows have instance weights of their own. Leave out ", Setting("weight_column"), "."
        )
    weight = arff.WEIGHT if syntax.weighted else options.weight_column
    end = skip + syntax.sample_lines
    table = Table(syntax.scan("".join(lines[skip:end]).encode(), skip + 1).cells, syntax.names)
    partial = partial or end < len(lines)
    given = replace(options, weight_column=weight)
    recipe = table_cells_recipe(table, given, like, partial=partial)
    names_items = any(role_of(name) in ITEM_ROLES for name in syntax.names)
    if recipe.layout == "baskets" and not (options.layout or options.item_column or names_items):
        given = replace(given, layout="table")  # A value means something under its attribute.
        recipe = table_cells_recipe(table, given, like, partial=partial)
    plan = recipe.plan
    if plan.layout == "onehot":
        categories = tuple({*syntax.categories, *plan.binned}.difference(plan.aside))
        plan = replace(plan, categories=categories, blank_is_basket=True)
        syntax = syntax.without_zeros(plan.binned)
    notes = [Note("Read Weka's ARFF format, in which ? is no item.", routine=True)]
    if syntax.weighted:
        notes.append(Note("Counted each row as often as its instance weight says.", routine=True))
    return replace(
        recipe,
        plan=replace(plan, blank_is_basket=plan.blank_is_basket or plan.layout == "table"),
        notes=(*recipe.notes, *notes),
        syntax=syntax,
        skip_lines=skip,
    )


def _encoded(rule: LineRule, encoding: str) -> LineRule | None:
    if "\n,".encode(encoding) != b"\n," or encoding.startswith(("iso2022", "utf-7", "hz")):
        return None
    blanks = rule.blank.decode().encode(encoding, "ignore")
    return replace(rule, blank=blanks) if encoding != "gb18030" else None
