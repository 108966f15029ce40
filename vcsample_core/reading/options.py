"""What a user can say about how to read the data. Anything left unsaid is detected."""

import codecs
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import whole_number
from vcsample_core.data.messages import Setting
from vcsample_core.reading.limits import MAX_BINS

LAYOUTS = {
    "baskets": "A basket per row, with an item in each cell or all of them in one cell",
    "long": "A row per item, beside the columns that name its basket",
    "onehot": "A column per item, holding 0/1, true/false, yes/no or a quantity",
    "table": "Categorical columns, where an item is column=value",
}

FILE_COLUMN = "(file)"
"""A column that every file has: its name, with that of the sheet where several are read."""
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " ", "none": "\n"}
"""The separators that have a name. With `none`, each line is one cell."""

NO_COLUMN = "none"
"""As a basket column or the quantity column: there is no such column, so do not look for one."""

_TEXTS = (
    "layout", "separator", "encoding", "item_column", "quantity_column", "sheet", "weight_column",
    "name_column", "table", "query",
)  # fmt: skip
_KINDS = {
    "text": "a text file",
    "excel": "a workbook",
    "parquet": "a Parquet file",
    "database": "a database",
    "frame": "a data frame",
    "matrix": "a matrix",
    "lists": "lists of items",
}
_ONLY_FOR = {
    "encoding": "text",
    "sheet": "excel",
    "all_sheets": "excel",
    "labels": "matrix",
    "table": "database",
    "query": "database",
}
_NAMED_COLUMNS = {"parquet", "database", "frame"}


@dataclass(frozen=True)
class Upload:
    """A file that is handed over in memory."""

    name: str
    content: bytes = field(repr=False)

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class CodeNames:
    """Each code's name, by the code's `label_key`, and the notes made in reading them."""

    names: Mapping[str, str]
    notes: tuple[str, ...] = ()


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
    names: str | Upload | None = None
    """The look-up from codes to names: a local path, or its content."""
    name_column: str | None = None
    all_sheets: bool = False
    labels: tuple[str, ...] = ()
    table: str | None = None
    query: str | None = None
    code_names: CodeNames | None = field(default=None, compare=False, repr=False)
    """No setting: what `names.with_names` found in the look-up."""

    def __post_init__(self) -> None:
        for name in _TEXTS:
            value = getattr(self, name)
            self._set(name, None if value in (None, "") else str(value))
        for name in ("basket_columns", "exclude"):
            given = getattr(self, name)
            values = [given] if isinstance(given, str | int) else given or ()
            self._set(name, tuple(dict.fromkeys(map(str, values))))
        self._set("labels", () if self.labels is None else tuple(map(str, self.labels)))
        self._set("names", _look_up(self.names))
        if type(self.header) in (int, str):  # In pandas, 0 says that there is a header.
            raise SettingError(Setting("header"), f" is {self.header!r}. Give True or False.")
        if self.layout is not None and self.layout not in LAYOUTS:
            raise SettingError(
                f"There is no layout {self.layout!r}. Set ",
                Setting("layout"),
                f" to one of {', '.join(LAYOUTS)}.",
            )
        if self.separator is not None:
            self._set("separator", _separator(self.separator))
        if self.encoding is not None:
            _check_encoding(self.encoding)
        if self.bins is not None:
            self._set("bins", whole_number("The number of bins", self.bins, 2, MAX_BINS))
        self._check_together()

    def check_applies(self, kinds: Collection[str]) -> None:
        """Refuse an option that means nothing for any of these kinds of data."""
        ours = " or ".join(_KINDS[kind] for kind in sorted(kinds))
        for name, kind in _ONLY_FOR.items():
            if kinds and getattr(self, name) and kind not in kinds:
                raise SettingError(
                    Setting(name), f" applies to {_KINDS[kind]}, not to {ours}. Leave it out."
                )
        if kinds and self.header is False and _NAMED_COLUMNS.issuperset(kinds):
            raise SettingError(
                Setting("header", False),
                f" does not apply to {ours}, which names its own columns. Leave it out.",
            )

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _check_together(self) -> None:
        for one, other in (("sheet", "all_sheets"), ("table", "query")):
            if getattr(self, one) and getattr(self, other):
                raise SettingError("Give ", Setting(one), " or ", Setting(other), ", not both.")
        if self.name_column and not self.names:
            raise SettingError(
                Setting("name_column"),
                " picks a column of a look-up file. Give that file as ",
                Setting("names"),
                ".",
            )
        if self.bins and self.layout in ("baskets", "long"):
            raise bins_need_a_table(str(self.layout))
        for other in ("item_column", "quantity_column"):
            if self.weight_column and self.weight_column == getattr(self, other):
                raise SettingError(
                    Setting("weight_column"),
                    " and ",
                    Setting(other),
                    " name the same column. Give each its own.",
                )


def bins_need_a_table(layout: str) -> SettingError:
    return SettingError(
        Setting("bins"),
        f" cuts the numeric columns of a table, and the layout here is {layout}. Leave it out, "
        "or give ",
        Setting("layout", "table"),
        ".",
    )


def separator_name(separator: str) -> str:
    """The word that the separator setting takes for this character."""
    return next((name for name, mark in SEPARATORS.items() if mark == separator), separator)


def _look_up(given: object) -> str | Upload | None:
    if isinstance(given, os.PathLike):
        return str(os.fspath(given))
    if given is None or isinstance(given, str | Upload):
        return given or None
    raise SettingError(
        Setting("names"),
        f" is a {type(given).__name__}. Give the path of a file of codes and their names.",
    )


def _separator(given: str) -> str:
    mark = {**SEPARATORS, "\\t": "\t", "pipe": "|"}.get(given.lower(), given)
    if len(mark) != 1 or mark in '"\r\0':
        raise SettingError(
            f"{given!r} cannot separate cells. Set ",
            Setting("separator"),
            f" to one character other than a quote, or to one of {', '.join(SEPARATORS)}.",
        )
    return mark


def _check_encoding(name: str) -> None:
    try:
        "a".encode(name)
        codecs.getincrementaldecoder(name)
    except (LookupError, ValueError):
        raise SettingError(
            f"There is no text encoding {name!r}. Set ",
            Setting("encoding"),
            " to a name such as utf-8, utf-16, cp1252 or shift_jis.",
        ) from None
