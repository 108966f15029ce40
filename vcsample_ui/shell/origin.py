"""Where the baskets come from and how they are read, as a value and as a link's parameters."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal, get_args

from vcsample_core.reading.detect.question import Question
from vcsample_core.reading.options import ReadOptions, separator_name
from vcsample_ui.shell.link_values import (
    LinkReader,
    Query,
    as_text,
    option_name,
    parse_flag,
    parse_whole,
)

FIRST_EXAMPLE = "complete-journey"
FIRST_EXAMPLE_REPLICATION = 10_000
PASTED = "Pasted text"  # The name of an upload that was typed into the page.
# Listed by name, so that a link can never carry SQL. `names` is sought in the --data folder.
READING_IN_LINKS = (
    *("table", "layout", "separator", "encoding", "sheet", "all_sheets", "header", "keep_case"),
    *("exclude", "basket_columns", "item_column", "quantity_column", "weight_column", "bins"),
    *("names", "name_column"),
)
REPEATABLE = ("basket_columns", "exclude")
PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(["keep_case", "header", "all_sheets"], parse_flag),
    "bins": parse_whole,
}

OriginKind = Literal["example", "upload", "file", "database"]


@dataclass(frozen=True)
class Origin:
    """A `file` is in the folder given at launch, and a `database` is a configured connection."""

    kind: OriginKind = "example"
    name: str = FIRST_EXAMPLE
    reading: ReadOptions = field(default_factory=ReadOptions)

    @property
    def default_replication(self) -> int:
        first = (self.kind, self.name) == ("example", FIRST_EXAMPLE)
        return FIRST_EXAMPLE_REPLICATION if first else 1


@dataclass(frozen=True, eq=False)
class Request:
    """Data that was asked for. It replaces the open data only once it has been read."""

    origin: Origin
    content: bytes | None = None
    replicate: int | None = None
    question: Question | None = None  # Once it has been refused for want of a choice.


def origin_from_link(link: LinkReader) -> Origin:
    origin = Origin()
    named = [kind for kind in get_args(OriginKind) if kind in link.unread]
    if len(named) > 1:
        link.notes.append(f"The link names more than one dataset. Its {named[-1]} is used.")
    for kind in named:
        origin = link.take(kind, origin, partial(Origin, kind))
    if origin.kind != "example":
        for name in READING_IN_LINKS:
            take = link.take_all if name in REPEATABLE else link.take
            origin = take(option_name(name), origin, partial(_read_with, origin, name))
    return origin


def origin_query(origin: Origin) -> Query:
    named = {} if origin == Origin() else {str(origin.kind): [origin.name]}
    return named | reading_arguments(origin.reading)


def reading_arguments(reading: ReadOptions) -> Query:
    query = {}
    for name in READING_IN_LINKS:
        if (value := getattr(reading, name)) != getattr(ReadOptions(), name):
            values = value if name in REPEATABLE else [value]
            spell = separator_name if name == "separator" else as_text
            query[option_name(name)] = [spell(entry) for entry in values]
    return query


def _read_with(origin: Origin, name: str, given: Any) -> Origin:
    value: Any = PARSERS[name](given) if name in PARSERS else given
    return replace(origin, reading=replace(origin.reading, **{name: value}))
