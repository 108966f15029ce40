"""Where the baskets come from and how they are read, as a value and as a link's parameters."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal, get_args

from vcsample_core.reading.options import ReadOptions, separator_name
from vcsample_ui.shell.link_values import LinkReader, Query, as_text, option_name, parse_flag

FIRST_EXAMPLE = "complete-journey"
FIRST_EXAMPLE_REPLICATION = 10_000
PASTED = "Pasted text"  # The name of an upload that was typed into the page.
# Listed by name, so that a link can never carry SQL or the path of a file.
READING_IN_LINKS = (
    *("layout", "separator", "encoding", "sheet", "header", "keep_case", "exclude"),
    *("basket_columns", "item_column", "quantity_column"),
)
REPEATABLE = ("basket_columns", "exclude")
FLAGS = ("keep_case", "header")

OriginKind = Literal["example", "upload", "file"]


@dataclass(frozen=True)
class Origin:
    """Where the baskets come from. A `file` is one in the folder given at launch."""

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
    for name, value in vars(reading).items():
        if value != getattr(ReadOptions(), name):
            values = value if name in REPEATABLE else [value]
            spell = separator_name if name == "separator" else as_text
            query[option_name(name)] = [spell(entry) for entry in values]
    return query


def _read_with(origin: Origin, name: str, given: Any) -> Origin:
    value = parse_flag(given) if name in FLAGS else given
    return replace(origin, reading=replace(origin.reading, **{name: value}))
