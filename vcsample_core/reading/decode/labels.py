"""The items that spellings stand for, the label that each is shown by, and notes on them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

import numpy as np

from vcsample_core.data.arrays import Codes
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading.notes import count_of, listed
from vcsample_core.reading.options import CodeNames, ReadOptions
from vcsample_core.reading.spelling import PLACEHOLDERS, clean_label, label_key, plain_type

_CONTROL = re.compile("[\0-\x1f\x7f-\x9f]")


class Vocabulary:
    """The items met so far. An item's code never changes; its label may, as spellings add up."""

    def __init__(self, options: ReadOptions, verbatim: bool = False) -> None:
        """If `verbatim`, no label is tidied, and no two spellings are one item."""
        assert options.names is None or options.code_names, "names.with_names comes first"
        self._verbatim = verbatim
        self._look_up = options.code_names or CodeNames({})
        self._names = self._look_up.names
        self._name_key = partial(label_key, keep_case=options.keep_case)
        self._key: Callable[[str], str] = str if verbatim else self._name_key
        self._clean: Callable[[str], str] = str if verbatim else clean_label
        self._excluded = {self._key(label): label for label in options.exclude}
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

    def label_of(self, spelling: str) -> str:
        """The spelling made tidy, or its name if the look-up has one."""
        name = self._names.get(self._name_key(spelling)) if self._names else None
        return name or self._clean(spelling)

    @property
    def labels(self) -> tuple[str, ...]:
        return self.summary()[0]

    def summary(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Each item's commonest spelling (of equals, the first in order), and notes on them."""
        labels, uses = [""] * len(self), [0] * len(self)
        rivals: defaultdict[int, Counter[str]] = defaultdict(Counter)
        tidied = 0
        for spelling, code in self._code_of_spelling.items():
            if code < 0:
                continue
            label = self.label_of(spelling)
            tidied += label != spelling and label == self._clean(spelling)
            if code not in rivals and labels[code] not in ("", label):
                rivals[code][labels[code]] = uses[code]
            if code in rivals:
                rivals[code][label] += self._uses[spelling]
            labels[code] = label
            uses[code] += self._uses[spelling]
        for code, spelled in rivals.items():
            labels[code] = min((-count, label) for label, count in spelled.items())[1]
        notes = [
            *self._look_up.notes,
            *self._unnamed(),
            *_merges(sorted(sorted(spelled) for spelled in rivals.values())),
            *self._exclusions(),
            *_warnings(labels, uses),
        ]
        if tidied:
            said = f"Tidied stray spaces or accents in {count_of(tidied, 'label')}."
            notes.append(Note(said, routine=True))
        return tuple(labels), tuple(notes)

    def _code(self, spelling: str) -> int:
        key = self._key(self.label_of(spelling) if self._names else spelling)
        if not (key or self._verbatim) or (self._excluded and self._excluders(spelling)):
            return -1
        return self._code_of_key.setdefault(key, len(self._code_of_key))

    def _excluders(self, spelling: str) -> set[str]:
        """Which of the exclusions cover it: by its code, its name, or the `=value` at its end."""
        key = self._key(spelling)
        ways = {key, self._key(self.label_of(spelling)), "".join(key.partition("=")[1:]) or key}
        return ways & self._excluded.keys()

    def _exclusions(self) -> Iterator[Note]:
        uses: Counter[str] = Counter()
        for spelling, code in self._code_of_spelling.items() if self._excluded else ():
            if code < 0:
                uses.update(dict.fromkeys(self._excluders(spelling), self._uses[spelling]))
        for key, label in self._excluded.items():
            yield _exclusion_note(label, uses[key])

    def _unnamed(self) -> Iterator[Note]:
        if not self._names:
            return
        kept = {clean_label(one) for one, code in self._code_of_spelling.items() if code >= 0}
        codes = sorted(code for code in kept if not self._has_name(code))
        if codes:
            yield Note(
                f"Kept {count_of(len(codes), 'code')} with no name in the look-up, of "
                f"{len(kept):,}: {listed(codes)}. Check the file given as ",
                Setting("names"),
                ", whose first column must hold the codes.",
            )

    def _has_name(self, code: str) -> bool:
        return self.label_of(code) != unnamed_label(code) and self._name_key(code) in self._names


def unnamed_label(code: str) -> str:
    """The label of a code with no name, where that number is the name of another code."""
    return f"{code} (no name)"


def _exclusion_note(label: str, uses: int) -> Note:
    if not uses:
        return Note(Setting("exclude", label), " matches no item.")
    return Note(
        f"Left out {listed([label])}, which occurs {count_of(uses, 'time')}. "
        "A basket emptied that way still counts.",
        routine=True,
    )


def _warnings(labels: Iterable[str], uses: Iterable[int]) -> Iterator[Note]:
    """Notes on labels that were kept, though they may be no items or not different ones."""
    uses_of = dict(zip(labels, uses, strict=True))
    if odd := list(filter(_CONTROL.search, uses_of)):
        yield Note(
            f"Kept {count_of(len(odd), 'label')} with a control character, such as "
            f"{listed(odd[:1])}. If that is wrong, check ",
            Setting("encoding"),
            " and ",
            Setting("separator"),
            ".",
        )
    yield from _twins(uses_of)
    placeholders: Counter[str] = Counter()
    for label, count in uses_of.items():
        _, equals, value = label.rpartition("=")
        if value.lower() in PLACEHOLDERS or not label.strip():
            placeholders[equals + value] += count
    for label, count in placeholders.items():
        yield Note(
            f"{listed([label.lstrip('=')])} occurs {count_of(count, 'time')} and looks like a "
            "placeholder. It was kept; leave it out with ",
            Setting("exclude", label),
            ".",
        )


def _twins(labels: Mapping[str, int]) -> Iterator[Note]:
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for label in labels:
        if (plain := plain_type(label)) != label:
            groups[plain].append(label)
    twins = [group + [plain] * (plain in labels) for plain, group in groups.items()]
    if twins := [sorted(group) for group in twins if len(group) > 1]:
        yield Note(
            "Kept apart labels that differ only in the kind of apostrophe or the width of "
            f"letters, such as {listed(min(twins))}."
        )


def _merges(merged: list[list[str]]) -> Iterator[Note]:
    by_difference = defaultdict(list)
    for spellings in merged:
        plain = set(map(plain_type, spellings))
        if len(plain) > 1:
            by_difference["letter case"].append(spellings)
        if len({spelling.casefold() for spelling in spellings}) > 1:
            by_difference["the kind of apostrophe or the width of letters"].append(spellings)
    for difference, items in by_difference.items():
        yield Note(
            f"Merged spellings that differ in {difference} for {count_of(len(items), 'item')}, "
            f"such as {listed(items[0])}. To keep them apart, use ",
            Setting("keep_case", True),
            ".",
        )
