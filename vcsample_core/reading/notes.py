"""The wording of notes: what reading guessed or changed, and how often."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from enum import Enum

from vcsample_core.data.messages import Note, Setting, is_routine


class Event(Enum):
    """Something that decoding counts: its note, the noun that is counted, and any remedy."""

    BLANK_ROW = ("Skipped {}.", "blank row")
    COMMENT = ("Skipped {}.", "comment line")
    REPEATED_HEADER = ("Skipped {}.", "repeated header")
    TOTAL_ROW = ("Skipped {} of totals.", "row")
    FOOTER = ("Skipped {} of text below the table.", "line")
    FOLDED_ROW = ("A quoted cell runs over more than one line in {}.", "row")
    RETURN = (
        "Left out {} with a quantity of zero or less as returns. To keep them, use ",
        "row",
        Setting("quantity_column", "none"),
        ".",
    )
    RETURNED_BASKET = ("Left out {} with nothing but returns.", "basket")
    NO_QUANTITY = ("Kept {} with no quantity.", "row")
    NO_KEY = ("Left out {} with an empty basket column.", "row")
    NO_ITEM = ("Left out {} with no item.", "row")
    MISSING_VALUE = ("Left out {} (None or NaN).", "missing value")
    NO_WEIGHT = ("Left out {} with a weight of 0.", "row")
    SPANS_FILES = (
        "Joined {} whose rows lie in more than one file or sheet. If each numbers its baskets "
        "afresh, add '(file)', a date or a store to ",
        "basket",
        Setting("basket_columns"),
        ".",
    )
    UNKNOWN_FLAG = ("Took {} holding a placeholder, such as NA or ?, as absent.", "cell")
    NEGATIVE_FLAG = ("Took {} holding a negative number as absent.", "cell")
    REPEATED_ITEM = ("Ignored {} of an item within its basket.", "repeat")
    EMPTY_BASKET = ("Counted {} with no item.", "basket")

    def note(self, count: int) -> Note:
        text, noun, *remedy = self.value
        return Note(text.format(count_of(count, noun)), *remedy, routine=self in _ROUTINE)


_ROUTINE = {
    Event.BLANK_ROW, Event.COMMENT, Event.REPEATED_HEADER, Event.REPEATED_ITEM, Event.NO_WEIGHT,
    Event.MISSING_VALUE,
}  # fmt: skip


def event_notes(counts: Counter[Event]) -> tuple[str, ...]:
    """
    >>> event_notes(Counter({Event.BLANK_ROW: 2}))
    ('Skipped 2 blank rows.',)
    """
    return tuple(event.note(counts[event]) for event in Event if counts[event])


def settings(*names: str) -> Note:
    """The end of a message that sends the user to these settings.

    >>> print(Note("Please check ", settings("layout", "separator", "header")))
    Please check layout=, separator= and header=.
    """
    joints = [", "] * (len(names) - 2) + [" and "] * (len(names) > 1) + ["."]
    return Note(*(Note(Setting(name), joint) for name, joint in zip(names, joints, strict=True)))


def sentences(notes: Iterable[str]) -> Note:
    """Several notes as the end of one message."""
    return Note(*(part for note in notes for part in (" ", note)))


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(texts: Sequence[str], most: int = 6) -> str:
    """Users' texts in quotes, shortened, and with control characters spelled out.

    >>> listed(["a", "b", "c"], most=2)
    "'a', 'b' and 1 more"
    """
    shown = [repr(text if len(text) <= 60 else text[:59] + "…") for text in texts[:most]]
    if len(texts) > most:
        shown.append(f"{len(texts) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def folder_notes(files: int, empty: list[str], encodings: Iterable[str | None]) -> list[str]:
    """What there is to say when several files are read as one."""
    known = sorted(set(filter(None, encodings)))
    notes: list[str] = []
    if files > 1:
        read = count_of(files - len(empty), "file")
        notes.append(Note(f"Read {read} as one dataset.", routine=True))
    if len(known) > 1:
        notes.append(f"The files are in different encodings: {listed(known)}.")
    if empty:
        notes.append(f"Passed over {count_of(len(empty), 'empty file')}: {listed(empty)}.")
    return notes


def further_notes(said: Collection[str], by_file: Mapping[str, Iterable[str]]) -> Iterator[Note]:
    """What is not yet `said` of a folder's files. Notes that differ only in details are one.

    >>> print(*further_notes([], {"a": ["Skipped 1 row: 'x'."], "b": ["Skipped 20 rows: 'y'."]}))
    In 'a', and likewise in 'b': Skipped 1 row: 'x'.
    """
    alike: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for name, notes in by_file.items():
        for note in notes:
            if not is_routine(note) and note not in said:
                alike[re.sub(r"\b[A-Z]*\d[\d,]*|'.*'|s\b", "", note)][name] = note
    for first, *others in (list(notes.items()) for notes in alike.values()):
        more = f", and likewise in {listed([name for name, _ in others])}" if others else ""
        yield Note(f"In {listed(first[:1])}{more}: ", first[1])
