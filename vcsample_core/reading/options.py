"""What a user can say about how to read the data. Anything left unsaid is detected."""

import codecs
from dataclasses import dataclass

from vcsample_core.data.errors import SettingError

LAYOUTS = {
    "baskets": "A basket per row, with an item in each cell or all of them in one cell",
    "long": "A row per item, beside the columns that name its basket",
    "onehot": "A column per item, holding 0/1, true/false, yes/no or a quantity",
    "table": "Categorical columns, where an item is column=value",
}

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " ", "none": "\n"}
"""The separators that have a name. With `none`, each line is one cell."""

NO_COLUMN = "none"
"""As a basket column or the quantity column: there is no such column, so do not look for one."""


@dataclass(frozen=True)
class ReadOptions:
    """None, or an empty tuple, means "detect". A column is its name, or its number from 1.

    Outside the long layout, `basket_columns` describe a row's basket and so are not items.

    >>> ReadOptions(separator="tab", exclude=["NONE"]) == ReadOptions(None, "\\t", exclude="NONE")
    True
    """

    layout: str | None = None
    separator: str | None = None
    encoding: str | None = None
    basket_columns: tuple[str, ...] = ()
    item_column: str | None = None
    quantity_column: str | None = None
    exclude: tuple[str, ...] = ()
    keep_case: bool = False
    sheet: str | None = None
    header: bool | None = None
    weight_column: str | None = None
    bins: int | None = None
    names: str | None = None
    name_column: str | None = None
    all_sheets: bool = False
    labels: tuple[str, ...] = ()
    table: str | None = None
    query: str | None = None

    def __post_init__(self) -> None:
        for name in ("layout", "separator", "encoding", "item_column", "quantity_column", "sheet"):
            value = getattr(self, name)
            object.__setattr__(self, name, None if value in (None, "") else str(value))
        for name in ("basket_columns", "exclude"):
            given = getattr(self, name)
            values = [given] if isinstance(given, str | int) else given or ()
            object.__setattr__(self, name, tuple(dict.fromkeys(map(str, values))))
        if self.layout is not None and self.layout not in LAYOUTS:
            raise SettingError(
                f"There is no layout {self.layout!r}. Set --layout to one of {', '.join(LAYOUTS)}."
            )
        if self.separator is not None:
            object.__setattr__(self, "separator", _separator(self.separator))
        if self.encoding is not None:
            _check_encoding(self.encoding)


def separator_name(separator: str) -> str:
    """The word that --separator takes for this character."""
    return next((name for name, mark in SEPARATORS.items() if mark == separator), separator)


def _separator(given: str) -> str:
    mark = {**SEPARATORS, "\\t": "\t", "pipe": "|"}.get(given.lower(), given)
    if len(mark) != 1 or not mark.isascii() or mark in '"\r\0':
        raise SettingError(
            f"{given!r} cannot separate cells. Set --separator to one ASCII character other than "
            f"a quote, or to one of {', '.join(SEPARATORS)}."
        )
    return mark


def _check_encoding(name: str) -> None:
    try:
        "a".encode(name)
        codecs.getincrementaldecoder(name)
    except (LookupError, ValueError):
        raise SettingError(
            f"There is no text encoding {name!r}. Set --encoding to a name such as utf-8, utf-16, "
            "cp1252 or shift_jis."
        ) from None
