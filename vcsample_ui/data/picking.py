"""A choice from a list, in a tab or a popover."""

from collections.abc import Callable, Sequence
from typing import Any

from vcsample_ui.shell.widgets import showing


def picking(
    name: str, options: Sequence[str], current: object, chosen: Callable[[str], None]
) -> dict[str, Any]:
    """The arguments of a radio or a select box that shows `current`, if that is an option."""

    def changed(new: str | None) -> None:
        if new is not None:
            chosen(new)

    value = current if current in options else None
    index = None if value is None else options.index(value)
    return showing(name, value, changed, "index") | {"options": options, "index": index}
