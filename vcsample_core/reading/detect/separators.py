"""Which character separates the cells of a line, or the items in a cell."""

import re
from collections.abc import Sequence
from statistics import mode

from vcsample_core.reading.detect.columns import (
    ENOUGH_ROWS,
    FEW,
    MOST,
    NEARLY_ALL,
    SOME,
    has_digit,
    mostly,
)
from vcsample_core.reading.formats.lists import list_body

MARKS = "\t;|,"
"""The likelier outer separator comes first: a comma also turns up in labels and numbers."""

_QUOTED = re.compile(r'(?<![^\s,;|])"(?:[^"]|"")*+"(?![^\s,;|])')
_BRACKETED = re.compile(r"(?:^|(?<=[\t;|, ]))([\[{(]).*[\]})](?=\s*(?:$|[\t;|,]))")


def guess_separator(lines: list[str]) -> tuple[str, str]:
    """The separator of these lines, and the bracket that opens their unquoted lists, if any."""
    bare = _QUOTED.sub(lambda found: f"q{len(found[0])}", "\n".join(lines)).split("\n")
    if bracket := _bracket(bare):
        bare = [_BRACKETED.sub("list", line) for line in bare]
    body = bare[min(len(bare) // 3, 10) :]  # Past any titles.
    outer = _steady_mark(body) or _outer_mark(bare, body)
    if outer or (all_numbers(body) and '"' not in lines[-1]):
        return outer or " ", bracket
    quoted = _marks_in(lines)
    return (best_mark(lines, quoted) if quoted and not bracket else ","), bracket


def _bracket(lines: list[str]) -> str:
    lists = [m for m in map(_BRACKETED.search, lines) if m and list_body(m[0]) is not None]
    everywhere = lists and len(lists) >= MOST * (len(lines) - 1) and _hold_lists(lists)
    return mode(match[1] for match in lists) if everywhere else ""


def _marks_in(lines: Sequence[str], share: float = 0) -> list[str]:
    return [m for m in MARKS if sum(m in line.strip() for line in lines) > share * len(lines)]


def _steady_mark(body: list[str]) -> str | None:
    """The mark of which nearly every line has the same number."""
    for mark in _marks_in(body) if len(body) > 1 else []:
        counts = [line.count(mark) for line in body]
        if mode(counts) and counts.count(mode(counts)) >= NEARLY_ALL * len(body):
            return mark
    return None


def _outer_mark(bare: list[str], body: list[str]) -> str | None:
    numbers, long = all_numbers(body), len(body) > 10
    spaced = spaces_separate(body if numbers else bare)
    marks = _marks_in(body, FEW * (spaced and long))
    if marks == ["\t"] and numbers and any(" " in line.strip() for line in body):
        return " "
    if not marks and not (spaced and (long or numbers)):
        marks = _marks_in(bare)
    return best_mark(bare, marks) if marks else " " * spaced


def _hold_lists(found: list[re.Match[str]]) -> bool:
    """Round brackets also end labels, as in `milk (1l)`, so they must stand as whole cells."""
    return all(
        not match.string[: match.start()].rstrip(" ")[-1:].isalpha() for match in found[:20]
    ) or all(match[1] != "(" and "," in match[0] for match in found[:3])


def best_mark(texts: Sequence[str], marks: Sequence[str]) -> str:
    """The mark that leaves the smallest vocabulary, since the wrong one glues items together."""

    def vocabulary(mark: str) -> int:
        return sum(map(len, {piece.strip() for text in texts for piece in text.split(mark)}))

    return min(marks, key=vocabulary)


def spaces_separate(texts: Sequence[str]) -> bool:
    """Whether these are several items each, like `milk eggs`, and not one, like `whole milk`."""
    distinct = {tuple(text.split()) for text in texts}
    if max(map(len, distinct), default=0) < 2:
        return False
    coded = mostly([len(word) == 1 or has_digit(word) for words in distinct for word in words])
    varied = len(texts) < 2 * ENOUGH_ROWS or len(distinct) > (1 - SOME) * len(texts)
    return coded or len(distinct) == len(texts) or word_reuse(texts) >= (1.15 if varied else 2)


def word_reuse(texts: Sequence[str]) -> float:
    """In how many different texts a word stands, on average."""
    words = [word for text in set(texts) for word in text.split()]
    return len(words) / max(len(set(words)), 1)


def all_numbers(lines: Sequence[str]) -> bool:
    return mostly([re.fullmatch(r"[\d\s]+", line) for line in lines])
