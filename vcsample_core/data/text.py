"""Users' text, made fit to show."""

import re
from collections.abc import Iterable

# Control characters, line separators, marks that reorder text, and halves of surrogate pairs.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    r"""Spell out the characters that would steer a terminal or hide in a page.

    >>> print(printable("tea\x1b[2J"))
    tea\x1b[2J
    """
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def list_entry(label: str) -> str:
    """A label as it stands in a list, quoted where it would read as more than one."""
    if "," in label or label.startswith('"'):
        return '"' + label.replace('"', '""') + '"'
    return label


def listed(labels: Iterable[str]) -> str:
    """
    >>> listed(["milk", "salt, coarse"])
    'milk, "salt, coarse"'
    """
    return ", ".join(map(list_entry, labels))


def cell_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:.5f}" if value == 0 or abs(value) >= 1e-4 else f"{value:.2e}"
    return printable(str(value))
