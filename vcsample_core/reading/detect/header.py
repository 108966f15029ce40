"""Which of the first rows are titles, and whether a header follows them."""

import re
from collections import Counter
from itertools import chain, pairwise
from math import prod

from vcsample_core.reading import values
from vcsample_core.reading.decode.layouts import TAG
from vcsample_core.reading.detect.columns import (
    NEARLY_ALL,
    SOME,
    Row,
    has_digit,
    mostly,
    used_width,
)
from vcsample_core.reading.formats.lists import list_body
from vcsample_core.reading.roles import (
    ITEM_ROLES,
    KEY_ROLES,
    Role,
    could_be_goods,
    role_of,
    stem_of,
)

MOST_TITLES = 12
NONE, UNUSUAL, OTHER_KIND, NAMED = range(4)
"""How sure it is that a row is a header."""

_ORANGE_TYPE = re.compile("[dcst]|discrete|continuous|string|time|basket|.+ .+")
_ORANGE_FLAG = re.compile(r"[cimw]?|class|meta|ignore|weight")


def find_header(
    rows: list[Row], lines: list[int], given: bool | None, spaced: bool
) -> tuple[int, bool]:
    """How many rows are titles, and whether the next one is a header. No row is blank."""
    best, best_score = None, (NONE, 0)
    for index, row in enumerate(rows[: 0 if given is False else MOST_TITLES + 1]):
        body = [other for other in rows[index + 1 : index + 400] if other != row]
        score = (_evidence(row, body, spaced, not index), _size(row))
        if score[0] and score > best_score and _are_titles(rows[:index], row, body, score[0]):
            best, best_score = index, score
        if (
            sum(map(_is_value, row[:20])) > 2
            or best_score[1] >= max(map(_size, body), default=0) > 2
        ):
            break
    return (_titles_before_gap(rows, lines), bool(given)) if best is None else (best, True)


def further_header_rows(rows: list[Row]) -> int:
    """How many of the rows below a header belong to it."""
    count = _orange_rows(rows)
    while count < min(2, len(rows)) and _is_second_header(rows[count], rows[count + 1 :]):
        count += 1
    return count


def _is_second_header(row: Row, body: list[Row]) -> bool:
    """Whether it gives the columns' units or types, or names a pivot table's index."""
    pairs = [(cell, _below(body, place)) for place, cell in enumerate(row[:200]) if cell]
    answers = (_is_value(cell) or values.is_flag(cell) for cell, _ in pairs if cell != "-")
    if any(answers) or any(cell in below for cell, below in pairs):
        return False
    return len(body) > 2 and any(
        mostly(list(map(has_digit, below))) and (not has_digit(cell) or cell[0] == "{")
        for cell, below in pairs
    )


def is_banner(row: Row) -> bool:
    """Whether it is one name for many columns, as above a pivot table."""
    return not row[0] and len(set(filter(None, row))) == 1


def _orange_rows(rows: list[Row]) -> int:
    """Orange writes a row of types, and then one of flags, which may be blank."""
    if len(rows) < 3 or not all(map(_ORANGE_TYPE.fullmatch, rows[0])):
        return 0
    typed = not all(" " in cell for cell in rows[0]) and len(rows[0]) > 1
    if all(map(_ORANGE_FLAG.fullmatch, rows[1])) and (max(map(len, rows[1])) > 1 or "" in rows[1]):
        return 2 * typed
    recurs = any(cell in _below(rows[1:], place) for place, cell in enumerate(rows[0]))
    return typed and not recurs and len(rows) > 10


def _size(row: Row) -> int:
    return len(row) - row.count("")


def _fits(header: Row, body: list[Row]) -> bool:
    width = used_width(header)
    return mostly([len(row) >= width >= used_width(row) for row in body])


def _below(body: list[Row], place: int) -> Row:
    return [row[place] for row in body[:100] if place < len(row) and row[place]]


def _is_value(cell: str) -> bool:
    return values.number(cell) is not None or values.moment(cell) is not None


def _are_titles(above: list[Row], header: Row, body: list[Row], evidence: int) -> bool:
    if all(map(is_banner, above)):
        return True
    if not body or not {row[0] for row in above}.isdisjoint(filter(None, chain(*body))):
        return False
    if evidence == NAMED:
        return _size(header) > 1 or all(_size(row) == 1 and " " in row[0] for row in above)
    narrow = max(map(_size, above)) <= min(2, _size(header) - 1)
    return narrow and mostly([len(row) >= used_width(header) for row in body])


def _titles_before_gap(rows: list[Row], lines: list[int]) -> int:
    """Without a header, a title is a phrase that never comes again, above the only blank line."""
    gaps = [place for place, (a, b) in enumerate(pairwise(lines), 1) if b > a + 1]
    if not gaps or gaps[0] > min(4, len(rows) - 2):
        return 0
    cells = {cell.lower() for row in rows[gaps[0] :] for cell in row if cell}
    numeric = mostly(list(map(str.isdecimal, cells)))

    def is_title(row: Row) -> bool:
        first = next(filter(None, row))
        phrase = _size(row) <= 2 and first.count(" ") > (len(gaps) > 1)
        return first.lower() not in cells and (phrase or (numeric and not first.isdecimal()))

    return gaps[0] if all(map(is_title, rows[: gaps[0]])) else 0


def _evidence(row: Row, body: list[Row], spaced: bool, first: bool) -> int:
    names = list(filter(None, row))
    if not body:
        return NAMED * (len(names) > 1 and all(map(role_of, names)))
    if is_banner(row) and len(row) > 2:
        return NONE
    sure = (_over_flags, _over_quantities, _over_own_names, *[_counts_from_zero] * (not spaced))
    if any(test(row, body) for test in sure) or _orange_rows(body):
        return NAMED
    return _evidence_of_words(row, body, first and not spaced)


def _evidence_of_words(row: Row, body: list[Row], may_be_ragged: bool) -> int:
    names = list(filter(None, row))
    if any(map(_is_value, names)):
        return NONE
    pieces = set(map(str.strip, re.split("[,;|]", ",".join(set().union(*body)).lower())))
    recurring = sum(name.lower() in pieces for name in names)
    fresh = 3 * recurring < len(names)
    if fresh and (_is_numbered(row, body, pieces) or _is_named(row, body)):
        return NAMED
    if len(set(names)) < len(names):
        return NONE
    if _is_other_kind(row, body, pieces):
        return OTHER_KIND
    return UNUSUAL * (recurring <= len(names) // 10 and _is_unusual(row, body, may_be_ragged))


def _past_ids(row: Row) -> int:
    """A column that is sure to come after any id and date."""
    return min(len(row) // 3, 4)


def _over_flags(row: Row, body: list[Row]) -> bool:
    """Whether it names columns of yes and no."""
    named = sum(not values.is_flag(name) for name in row)
    if 2 * named <= _size(row) or named < 2:
        return False
    cells = [cell for other in body[:30] for cell in other[_past_ids(row) : len(row)]]
    flags = set(filter(values.is_flag, set(cells)))
    wide = mostly([len(other) >= used_width(row) for other in body], 0.5)
    return (
        wide
        and mostly([c in flags for c in cells], 0.97)
        and mostly([c in flags for c in cells if c])
    )


def _over_quantities(row: Row, body: list[Row]) -> bool:
    """Whether it names columns of amounts, with more holes among them than padding leaves."""
    start, width = _past_ids(row), used_width(row)
    if len(set(row[start:width]) - {"", "0"}) < max(width - start, 3):
        return False
    if not _fits(row, body):
        return False
    amounts = [list(map(values.presence, other[start:width])) for other in body[:30]]
    cells = [amount for other in amounts for amount in other]
    holes = [0 in other and any(other[other.index(0) :]) for other in amounts]
    return None not in cells and cells.count(0) > SOME * len(cells) and mostly(holes, 0.4)


def _over_own_names(row: Row, body: list[Row]) -> bool:
    """Whether each cell below is empty or repeats the name above it, with gaps between them."""
    start = _past_ids(row)
    gaps = sum("" in other[start : used_width(other)] for other in body)
    pairs = (pair for other in body for pair in zip(row[start:], other[start:], strict=False))
    return gaps > 1 and all(name and cell in ("", name) for name, cell in pairs)


def _counts_from_zero(row: Row, body: list[Row]) -> bool:
    """Whether it is 0, 1, 2, …, as pandas writes above padded rows."""
    start = 0 if row[0] else 1
    if len(row) < 3 or row[start:] != list(map(str, range(len(row) - start))):
        return False
    cells = {cell for other in body for cell in other[start:]}
    padded = set(map(len, body)) == {len(row)}
    return padded and (cells <= {"0", "1"} or not all(map(str.isdecimal, cells)))


def _is_numbered(row: Row, body: list[Row], pieces: set[str]) -> bool:
    """As `Item 1`, `Item 2` are, above cells that are not."""
    for stem, count in Counter(map(stem_of, filter(has_digit, row))).most_common(1):
        last = [re.sub(r"\D", "", name) for name in row if stem_of(name) == stem and name][-1]
        in_order = count > 1 and last.lstrip("0") in (str(count), str(count - 1))
        if in_order and stem not in map(stem_of, pieces):
            return role_of(stem) is not None or len(row) >= max(map(used_width, body))
    return False


def _is_named(row: Row, body: list[Row]) -> bool:
    names = list(filter(None, row))
    if len(names) == 1 and TAG.match(body[0][0]):  # `TID Items`, above `1 Bread, Milk`.
        names = names[0].split(" ", 1)
    roles = list(map(role_of, names))
    telling = [role_of(name) for name in names if not could_be_goods(name)]
    sure = not {*KEY_ROLES, *ITEM_ROLES}.isdisjoint(telling)
    if all(roles) and (sure or len(telling) > 1):
        return True
    if _heads_ids(names[0], body):
        return True
    return _fits(row, body) and sure and (len(roles) - roles.count(None) > 1 or len(names) == 2)


def _heads_ids(name: str, body: list[Row]) -> bool:
    return role_of(name) in (*KEY_ROLES, Role.DATE) and mostly([has_digit(row[0]) for row in body])


def _is_other_kind(row: Row, body: list[Row], pieces: set[str]) -> bool:
    """Whether it has a word above a column of numbers, dates, codes or lists."""
    for place, name in enumerate(row[:200]):
        below = _below(body, place)
        if 2 * len(below) < len(body[:100]) or (place and not name) or name.lower() in pieces:
            continue
        if _is_unlike(name, below):
            return True
    return False


def _is_unlike(name: str, below: Row) -> bool:
    coded = not has_digit(name) and mostly(list(map(has_digit, below)), NEARLY_ALL)
    if coded and (len(below) >= 10 or mostly([not re.search(r"[^\W\d]{3}", c) for c in below])):
        return True
    return list_body(name) is None and mostly([list_body(cell) is not None for cell in below])


def _is_unusual(row: Row, body: list[Row], may_be_ragged: bool) -> bool:
    """Whether a row of baskets would hardly ever be made of values that never come again."""
    fitting = [other for other in body if len(other) == len(row)]
    if len(row) > 1 and len(fitting) >= NEARLY_ALL * len(body):  # A stray separator widens one.
        counts = Counter(cell for other in fitting for cell in set(other))
        columns = (_below(fitting, place) for place in range(min(len(row), 50)))
        chance = prod(
            (1 + [counts[c] for c in cells].count(1)) / (1 + len(cells)) for cells in columns
        )
        return chance < 1 - NEARLY_ALL and _size(row) >= max(map(_size, fitting))
    return may_be_ragged and max(map(used_width, body)) <= len(row) and _is_novel(row, body)


def _is_novel(row: Row, body: list[Row]) -> bool:
    if len(row) == 1:
        body = [re.split(r"\s*[,;|]\s*", other[0]) for other in body]
        if re.search("[,;|]", row[0]) or max(map(len, body)) == 1:
            return False
    counts = Counter(cell for other in body for cell in set(other) if cell)
    novel = sum(all(counts[cell] <= 1 for cell in other) for other in body)
    return (novel + 1) / (len(body) + 1) < 0.02
