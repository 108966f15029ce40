"""When two spellings are one item, and which of them is shown."""

import re
import unicodedata
from collections import Counter

import numpy as np

from vcsample_core.data.arrays import Codes
from vcsample_core.reading.notes import count_of, listed
from vcsample_core.reading.options import ReadOptions

# The byte-order mark, zero-width space, word joiner, soft hyphen, direction marks and DOS's EOF.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\xad\u200e\u200f\x1a"))
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f]")

PLACEHOLDERS = frozenset(
    {"none", "null", "nan", "na", "n/a", "#n/a", "<na>", "nil", "unknown", "missing", "undefined"}
    | {"?", "-", "--", "\\n", "(blank)", "(null)", "#ref!", "#value!", "#name?"}
)


def clean_label(text: str) -> str:
    """The text without stray spaces, and with its accents composed. "" is no item.

    >>> clean_label(" cafe\\u0301\\xa0 noir ")
    'café noir'
    """
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def label_key(text: str, keep_case: bool = False) -> str:
    """Spellings with the same key are one item.

    >>> label_key("MILK ") == label_key("Milk"), label_key("007") == label_key("7")
    (True, False)
    """
    label = clean_label(text)
    if keep_case:
        return label
    return label.lower() if label.isascii() else unicodedata.normalize("NFC", label.casefold())


class Vocabulary:
    """The items met so far. An item's code never changes; its label may, as spellings add up."""

    def __init__(self, options: ReadOptions) -> None:
        self._keep_case = options.keep_case
        self._excluded = {label_key(label, options.keep_case): label for label in options.exclude}
        self._code_of_key: dict[str, int] = {}
        self._code_of_spelling: dict[str, int] = {}
        self._uses: Counter[str] = Counter()

    def __len__(self) -> int:
        return len(self._code_of_key)

    def add(self, spellings: tuple[str, ...], uses: list[int]) -> Codes:
        """Count the uses of each spelling, and give its item's code, or -1 if it is excluded."""
        codes = []
        for spelling, count in zip(spellings, uses, strict=True):
            code = self._code_of_spelling.get(spelling)
            if code is None:
                code = self._code_of_spelling[spelling] = self._code(spelling)
            self._uses[spelling] = self._uses.get(spelling, 0) + count
            codes.append(code)
        return np.array(codes, np.int32)

    def _code(self, spelling: str) -> int:
        key = label_key(spelling, self._keep_case)
        if not key or key in self._excluded or self._value_is_excluded(key):
            return -1
        return self._code_of_key.setdefault(key, len(self._code_of_key))

    def _value_is_excluded(self, key: str) -> bool:
        """Whether `--exclude =value` covers this `column=value`."""
        return bool(self._excluded) and "=" in key and key[key.index("=") :] in self._excluded

    def summary(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Each item's commonest spelling (of equals, the first in order), and notes on them."""
        labels = [""] * len(self)
        rivals: dict[int, Counter[str]] = {}
        tidied, excluded = 0, Counter[str]()
        for spelling, code in self._code_of_spelling.items():
            label = clean_label(spelling)
            if code < 0:
                excluded[label_key(spelling, self._keep_case)] += self._uses[spelling]
                continue
            tidied += label != spelling
            if labels[code]:
                rivals[code] = Counter()
            labels[code] = label
        if rivals:
            for spelling, code in self._code_of_spelling.items():
                if code in rivals:
                    rivals[code][clean_label(spelling)] += self._uses[spelling]
        for code, uses in rivals.items():
            labels[code] = min((-count, label) for label, count in uses.items())[1]
        merged = [uses for uses in rivals.values() if len(uses) > 1]
        notes = []
        if tidied:
            notes.append(f"Tidied stray spaces or accents in {count_of(tidied, 'label')}.")
        if merged:
            notes.append(
                f"Merged spellings that differ in letter case for {count_of(len(merged), 'item')}, "
                f"such as {listed(sorted(merged[0]))}. Use --keep-case to keep them apart."
            )
        if odd := list(filter(_CONTROL.search, labels)):
            notes.append(
                f"Kept {count_of(len(odd), 'label')} with a control character, such as "
                f"{listed(odd[:1])}. If that is wrong, check --encoding and --separator."
            )
        return tuple(labels), (*notes, *self._exclusions(excluded), *self._placeholders(labels))

    @property
    def labels(self) -> tuple[str, ...]:
        return self.summary()[0]

    def _exclusions(self, excluded: Counter[str]) -> list[str]:
        notes = []
        for key, label in self._excluded.items():
            uses = excluded[key]
            if key.startswith("="):
                uses = sum(count for found, count in excluded.items() if found.endswith(key))
            notes.append(
                f"Left out {listed([label])}, which occurs {count_of(uses, 'time')}. "
                "A basket emptied that way still counts."
                if uses
                else f"--exclude {listed([label])} matches no item."
            )
        return notes

    def _placeholders(self, labels: list[str]) -> list[str]:
        suspects = {
            code: 0
            for code, label in enumerate(labels)
            if label.rpartition("=")[2].lower() in PLACEHOLDERS
        }
        if suspects:
            for spelling, code in self._code_of_spelling.items():
                if code in suspects:
                    suspects[code] += self._uses[spelling]
        uses: Counter[str] = Counter()
        for code, count in suspects.items():
            _, equals, value = labels[code].rpartition("=")
            uses[equals + value] += count
        return [
            f"{listed([label.lstrip('=')])} occurs {count_of(count, 'time')} and looks like a "
            f"placeholder. It was kept; leave it out with --exclude {listed([label])}."
            for label, count in uses.items()
        ]
