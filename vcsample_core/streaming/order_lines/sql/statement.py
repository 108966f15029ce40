"""SQL that is put together as text, while users' values stay apart from it until they are bound."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from vcsample_core.data.errors import SettingError
from vcsample_core.data.messages import Setting

_MARK = "\0"  # No name or query can hold it.
_QUOTED_OR_COMMENT = re.compile(
    r"""--[^\n\r]*|/\*.*?\*/|\b[eE]'(?:\\.|''|[^'\\])*'|'[^']*'|"[^"]*"|`[^`]*`"""
    r"|(?<![\w$])(\$\w*\$).*?\1",
    re.DOTALL,
)


@dataclass
class Values:
    """What a statement binds. `mark` gives the text that stands for a value, wherever it is put."""

    bound: list[object] = field(default_factory=list)

    def copy(self) -> "Values":
        return Values(list(self.bound))

    def mark(self, value: object) -> str:
        self.bound.append(value)
        return f"{_MARK}{len(self.bound) - 1}{_MARK}"

    def render(self, sql: str, style: str) -> tuple[str, tuple[object, ...]]:
        """The statement and its parameters, in a driver's `paramstyle`.

        >>> values = Values()
        >>> values.render(f'SELECT "5%" WHERE a = {values.mark("?")}', "pyformat")
        ('SELECT "5%%" WHERE a = %s', ('?',))
        """
        pieces = sql.split(_MARK)
        parameters = tuple(self.bound[int(number)] for number in pieces[1::2])
        if style in ("format", "pyformat") and parameters:
            return "%s".join(piece.replace("%", "%%") for piece in pieces[::2]), parameters
        return "?".join(pieces[::2]), parameters


def quoted(names: Sequence[str], opening: str = '"', closing: str = '"') -> str:
    """
    >>> print(quoted(["shop", 'the "lines"']))
    "shop"."the ""lines\"""
    """
    return ".".join(opening + name.replace(closing, 2 * closing) + closing for name in names)


def checked_select(query: str) -> str:
    """The query without a closing semicolon, if it is one SELECT.

    It then runs only as a subquery, and in a read-only transaction where there is such a thing.
    """

    def blank(found: re.Match[str]) -> str:
        return (" " if found[0][0] in "-/" else "x") * len(found[0])

    bare = _QUOTED_OR_COMMENT.sub(blank, query).rstrip("; \t\r\n")
    reads = re.match(r"[\s(]*(select|with|values|table|from)\b", bare, re.IGNORECASE)
    writes = re.search(r"[()]\s*(insert\s+into|delete\s+from|update\s.+\sset)\b", bare, re.I | re.S)
    if not reads or writes or ";" in bare or _MARK in query:
        raise SettingError(
            "The query is not a single SELECT, and nothing else is ever run. Give one SELECT to ",
            Setting("query"),
            ", or name a table with ",
            Setting("table"),
            ".",
        )
    return query[: len(bare)]
