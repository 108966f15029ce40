"""The wording of notes: what reading guessed or changed, and how often."""

from collections import Counter
from collections.abc import Iterable, Sequence
from enum import Enum


class Event(Enum):
    """Something that decoding counts: its note, and the noun that is counted."""

    BLANK_ROW = ("Skipped {}.", "blank row")
    COMMENT = ("Skipped {}.", "comment line")
    REPEATED_HEADER = ("Skipped {}.", "repeated header")
    TOTAL_ROW = ("Skipped {} of totals.", "row")
    FOLDED_ROW = ("A quoted cell runs over more than one line in {}.", "row")
    RETURN = (
        "Left out {} with a quantity of zero or less as returns. "
        "Use --quantity-column none to keep them.",
        "row",
    )
    RETURNED_BASKET = ("Left out {} with nothing but returns.", "basket")
    NO_QUANTITY = ("Kept {} with no quantity.", "row")
    NO_KEY = ("Left out {} with an empty basket column.", "row")
    NO_ITEM = ("Left out {} with no item.", "row")
    SPANS_FILES = (
        "Joined {} whose rows lie in more than one file. If each file numbers its baskets "
        "afresh, add a date or store with --basket-column.",
        "basket",
    )
    UNKNOWN_FLAG = ("Took {} holding a placeholder, such as NA or ?, as absent.", "cell")
    NEGATIVE_FLAG = ("Took {} holding a negative number as absent.", "cell")
    REPEATED_ITEM = ("Ignored {} of an item within its basket.", "repeat")
    EMPTY_BASKET = ("Counted {} with no item.", "basket")


def event_notes(counts: Counter[Event]) -> tuple[str, ...]:
    """
    >>> event_notes(Counter({Event.BLANK_ROW: 2}))
    ('Skipped 2 blank rows.',)
    """
    return tuple(
        event.value[0].format(count_of(counts[event], event.value[1]))
        for event in Event
        if counts[event]
    )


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
    notes = []
    if files > 1:
        notes.append(f"Read {count_of(files - len(empty), 'file')} as one dataset.")
    if len(known) > 1:
        notes.append(f"The files are in different encodings: {listed(known)}.")
    if empty:
        notes.append(f"Passed over {count_of(len(empty), 'empty file')}: {listed(empty)}.")
    return notes
