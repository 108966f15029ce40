"""Which character separates the cells of a line, or the items in a cell."""

import re
from collections import Counter
from collections.abc import Sequence

from vcsample_core.reading.formats.lists import list_body

MARKS = "\t;|,"
"""The likelier outer separator comes first: a comma also turns up in labels and numbers."""

_QUOTED = re.compile(r'(?<![^\s,;|])"(?:[^"]|"")*+"(?![^\s,;|])')
_BRACKETED = re.compile(r"(?:^|(?<=[\t;|, ]))([\[{(]).*[\]})](?=\s*(?:$|[\t;|,]))")


def mostly(flags: Sequence[object], share: float = 0.9) -> bool:
    return bool(flags) and sum(map(bool, flags)) >= share * len(flags)


def guess_separator(lines: list[str]) -> tuple[str, str]:
    """The separator of these lines, and the bracket that opens their unquoted lists, if any."""
    bare = _QUOTED.sub(lambda found: f"q{len(found[0])}", "\n".join(lines)).split("\n")
    lists = [_BRACKETED.search(line) for line in bare]
    found = [match for match in lists if match and list_body(match[0]) is not None]
    bracket = ""
    if found and len(found) >= 0.9 * (len(bare) - 1) and _hold_lists(found):
        bracket = Counter(match[1] for match in found).most_common(1)[0][0]
        bare = [_BRACKETED.sub("list", line) for line in bare]
    body = bare[min(len(bare) // 3, 10) :]  # Past any titles.
    marks = [mark for mark in MARKS if any(mark in line.strip() for line in body)]
    for mark in marks:
        count, times = Counter(line.count(mark) for line in body).most_common(1)[0]
        if count and times >= 0.95 * len(body) and len(body) > 1:
            return mark, bracket
    if marks == ["\t"] and _all_numbers(body) and any(" " in line.strip() for line in body):
        return " ", bracket
    spaced = spaces_separate(body if _all_numbers(body) else bare)
    if spaced and len(body) > 10:
        marks = [mark for mark in marks if mostly([mark in line for line in body], 0.1)]
    if not marks and (not spaced or (len(body) <= 10 and not _all_numbers(body))):
        marks = [mark for mark in MARKS if any(mark in line for line in bare)]
    if marks:
        return best_mark(bare, marks), bracket
    if spaced or (_all_numbers(body) and '"' not in lines[-1]):
        return " ", bracket
    inside = [mark for mark in MARKS if any(mark in line for line in lines)]
    return (best_mark(lines, inside) if inside and not bracket else ","), bracket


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
    if all(len(words) < 2 for words in distinct):
        return False
    mentions = [word for words in distinct for word in words]
    if mostly([len(word) == 1 or any(map(str.isdigit, word)) for word in mentions]):
        return True
    reuse = len(mentions) / len(set(mentions))
    if len(distinct) == len(texts):
        return True
    if len(texts) < 40 or len(distinct) > 0.7 * len(texts):
        return reuse > 1.15
    return reuse >= 2


def _all_numbers(lines: Sequence[str]) -> bool:
    return mostly([re.fullmatch(r"[\d\s]+", line) for line in lines])
