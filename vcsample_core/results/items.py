"""From an item's name, as someone typed it, to its code."""

import difflib
from collections.abc import Iterable, Sequence

from vcsample_core.data.errors import SettingError
from vcsample_core.reading.notes import listed
from vcsample_core.reading.spelling import label_key
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Source

SUGGESTIONS = 5


class UnknownItem(SettingError):
    """No label, or more than one, answers to the name."""


def item_codes(names: Iterable[str], labels: Sequence[str], keep_case: bool) -> list[int]:
    """
    >>> item_codes(["MILK"], ["tea", "Milk"], keep_case=False)
    [1]
    """
    return list(dict.fromkeys(_code(name, labels, keep_case) for name in names))


def item_labels(names: Iterable[str], labels: Sequence[str], keep_case: bool) -> tuple[str, ...]:
    return tuple(labels[code] for code in item_codes(names, labels, keep_case))


def codes_in_source(
    names: Sequence[str], source: Source, keep_case: bool, progress: Progress = silent
) -> list[int]:
    """A source may not have met an item yet, so all of it is read before a name is refused."""
    try:
        return item_codes(names, source.labels, keep_case)
    except UnknownItem:
        source.survey(progress)
    return item_codes(names, source.labels, keep_case)


def _code(name: str, labels: Sequence[str], keep_case: bool) -> int:
    if name in labels:
        return labels.index(name)
    key = label_key(name, keep_case)
    codes = [code for code, label in enumerate(labels) if label_key(label, keep_case) == key]
    if len(codes) == 1:
        return codes[0]
    closest = _closest(name, labels)
    remedy = f"The closest: {listed(closest)}." if closest else "No label is like it."
    raise UnknownItem(
        f"No basket that was read holds {listed([name])}. {remedy} Give an item's whole label."
    )


def _closest(name: str, labels: Sequence[str]) -> list[str]:
    key, keys = label_key(name), {label: label_key(label) for label in labels}
    holding = sorted((label for label in labels if key and key in keys[label]), key=len)
    alike = difflib.get_close_matches(key, set(keys.values()), SUGGESTIONS)
    misspelled = [label for near in alike for label in labels if keys[label] == near]
    return list(dict.fromkeys([*holding[: SUGGESTIONS - 1], *misspelled]))[:SUGGESTIONS]
