"""Which of the first rows are titles, and whether a header follows them."""

import re
from collections import Counter

from vcsample_core.reading import values
from vcsample_core.reading.decode.layouts import TAG
from vcsample_core.reading.detect.columns import has_digit, used_width
from vcsample_core.reading.detect.separators import mostly
from vcsample_core.reading.formats.lists import list_body
from vcsample_core.reading.roles import ITEM_ROLES, KEY_ROLES, Role, role_of, stem_of

MOST_TITLES = 12

# How sure it is that a row is a header.
NONE, UNUSUAL, OTHER_KIND, NAMED = range(4)

_ALSO_GOODS = {"book", "card", "cart", "film", "ticket", "stock", "date", "tag", "movie", "page"}

Row = list[str]


def find_header(
    rows: list[Row], lines: list[int], given: bool | None, spaced: bool
) -> tuple[int, bool]:
    """How many rows are titles or blank, and whether the next one is a header."""
    filled = [index for index, row in enumerate(rows) if any(row)]
    if not filled:
        return 0, False
    if given is not False:
        best, best_score = None, (NONE, 0)
        for place, index in enumerate(filled[: MOST_TITLES + 1]):
            above = [rows[title] for title in filled[:place]]
            body = [row for row in rows[index + 1 : index + 400] if any(row) and row != rows[index]]
            evidence = _evidence(rows[index], body, spaced, not above)
            score = (evidence, _size(rows[index]))
            if evidence and score > best_score and _are_titles(above, rows[index], body, evidence):
                best, best_score = index, score
            if best is not None and _size(rows[best]) >= max(map(_size, body), default=0) > 2:
                break
        if best is not None:
            return best, True
    titles = _titles_before_gap(rows, lines, filled)
    return filled[titles], bool(given)


def _size(row: Row) -> int:
    return len(row) - row.count("")


def _are_titles(above: list[Row], header: Row, body: list[Row], evidence: int) -> bool:
    if not above:
        return True
    cells = {cell for row in body for cell in row if cell}
    if not body or any(row[0] in cells for row in above):
        return False
    if evidence == NAMED:
        return _size(header) > 1 or all(_size(row) == 1 and " " in row[0] for row in above)
    narrow = all(_size(row) <= min(2, _size(header) - 1) for row in above)
    return narrow and mostly([len(row) >= used_width(header) for row in body])


def _titles_before_gap(rows: list[Row], lines: list[int], filled: list[int]) -> int:
    """Without a header, a title is a phrase that never comes again, above the only blank line."""
    gaps = [
        place
        for place in range(1, len(filled))
        if lines[filled[place]] > lines[filled[place - 1]] + 1
    ]
    if not gaps or gaps[0] > 4 or len(filled) < gaps[0] + 2:
        return 0
    above, below = filled[: gaps[0]], filled[gaps[0] :]
    cells = {cell.lower() for index in below for cell in rows[index] if cell}
    numeric = mostly([cell.isdecimal() for cell in cells])
    for index in above:
        row = list(filter(None, rows[index]))
        phrase = len(row) <= 2 and " " in row[0] and (len(gaps) == 1 or row[0].count(" ") > 1)
        if row[0].lower() in cells or not (phrase or (numeric and not row[0].isdecimal())):
            return 0
    return gaps[0]


def _evidence(row: Row, body: list[Row], spaced: bool, first: bool) -> int:
    names = list(filter(None, row))
    if not body:
        return NAMED if len(names) > 1 and all(map(role_of, names)) else NONE
    distinct = {cell for other in body for cell in other if cell}
    if _over_flags(row, body) or _over_quantities(row, body) or _over_own_names(row, body):
        return NAMED
    if len(row) > 2 and _counts_from_zero(row, body) and not spaced:
        return NAMED
    pieces = {piece.strip().lower() for cell in distinct for piece in re.split("[,;|]", cell)}
    recurring = sum(name.lower() in pieces for name in names)
    if 3 * recurring > len(names) - 1 and recurring:
        return NONE
    if any(values.number(name) is not None or values.moment(name) for name in names):
        return NONE
    if _is_named(row, body, pieces):
        return NAMED
    if recurring > len(names) // 10 or len(set(names)) < len(names):
        return NONE
    if _is_other_kind(row, body):
        return OTHER_KIND
    return UNUSUAL if _is_unusual(row, body, first and not spaced) else NONE


def _over_flags(row: Row, body: list[Row]) -> bool:
    """Whether it names columns of yes and no."""
    named = [column for column, name in enumerate(row) if name and not values.is_flag(name)]
    if 2 * len(named) <= _size(row) or len(named) < 2:
        return False
    start = _past_ids(row)
    cells = [
        (cell, name)
        for other in body[:30]
        for cell, name in zip(other[start:], row[start:], strict=False)
    ]
    flags = {cell for cell, _ in set(cells) if values.is_flag(cell)}
    marked = any(cell for cell, _ in cells)
    wide = mostly([len(other) >= used_width(row) for other in body], 0.5)
    return (
        marked
        and wide
        and mostly([cell in flags for cell, _ in cells], 0.97)
        and (mostly([cell in flags for cell, _ in cells if cell]))
    )


def _over_quantities(row: Row, body: list[Row]) -> bool:
    """Whether it names columns of amounts, with more holes among them than padding leaves."""
    start, width = _past_ids(row), used_width(row)
    names = row[start:width]
    if len(set(names)) < max(len(names), 3) or any(name in ("", "0") for name in names):
        return False
    if not mostly([len(other) >= width >= used_width(other) for other in body]):
        return False
    amounts = [list(map(values.presence, other[start:width])) for other in body[:30]]
    cells = [amount for other in amounts for amount in other]
    holes = [0 in other and any(other[other.index(0) :]) for other in amounts]
    return None not in cells and cells.count(0) > 0.3 * len(cells) and mostly(holes, 0.4)


def _past_ids(row: Row) -> int:
    """A column that is sure to come after any id and date."""
    return len(row) // 3 if len(row) < 12 else 4


def _over_own_names(row: Row, body: list[Row]) -> bool:
    """Whether each cell below is empty or repeats the name above it, with gaps between them."""
    gaps = sum("" in other[: used_width(other)] for other in body)
    pairs = (pair for other in body for pair in zip(row, other, strict=False))
    return gaps > 1 and all(name and cell in ("", name) for name, cell in pairs)


def _counts_from_zero(row: Row, body: list[Row]) -> bool:
    """Whether it is 0, 1, 2, …, as pandas writes above padded rows."""
    numbers = row[1:] if not row[0] else row
    if numbers != [str(column) for column in range(len(numbers))]:
        return False
    padded = all(len(other) == len(row) for other in body)
    cells = {cell for other in body for cell in other[len(row) - len(numbers) :]}
    return padded and (cells <= {"0", "1"} or not all(map(str.isdecimal, cells)))


def _is_named(row: Row, body: list[Row], pieces: set[str]) -> bool:
    names = list(filter(None, row))
    if len(names) == 1 and TAG.match(body[0][0]):  # `TID Items`, above `1 Bread, Milk`.
        first, _, second = names[0].partition(" ")
        if role_of(first) in KEY_ROLES and role_of(second) in ITEM_ROLES:
            return True
    stems = Counter(stem_of(name) for name in names if has_digit(name))
    if stems:
        stem, count = stems.most_common(1)[0]
        numbers = [re.sub(r"\D", "", name) for name in names if stem_of(name) == stem]
        in_order = numbers[-1].lstrip("0") in (str(count), str(count - 1))
        if count > 1 and in_order and not any(stem_of(piece) == stem for piece in pieces):
            return role_of(stem) is not None or len(row) >= max(map(used_width, body))
    roles = [role_of(name) for name in names]
    telling = [role_of(name) for name in names if name.lower() not in _ALSO_GOODS]
    sure = sum(role in (*KEY_ROLES, *ITEM_ROLES) for role in telling)
    known = sum(role is not None for role in roles)
    if known == len(names) and (sure or len(telling) > 1):
        return True
    below = [other[0] for other in body]
    if roles[0] in (*KEY_ROLES, Role.DATE) and mostly([has_digit(cell) for cell in below]):
        return True
    fits = mostly([len(other) >= used_width(row) >= used_width(other) for other in body])
    return fits and sure > 0 and (known > 1 or len(names) == 2)


def _is_other_kind(row: Row, body: list[Row]) -> bool:
    """Whether it has a word above a column of numbers, dates, codes or lists."""
    for column, name in enumerate(row[:200]):
        below = [other[column] for other in body[:100] if column < len(other) and other[column]]
        if len(below) < 0.5 * len(body[:100]) or (column and not name):
            continue
        if not has_digit(name) and mostly([has_digit(cell) for cell in below], 0.95):
            numbers = mostly([not re.search(r"[^\W\d]{3}", cell) for cell in below])
            if numbers or len(below) >= 10:
                return True
        if list_body(name) is None and mostly([list_body(cell) is not None for cell in below]):
            return True
    return False


def _is_unusual(row: Row, body: list[Row], may_be_ragged: bool) -> bool:
    """Whether a row of baskets would hardly ever be made of values that never come again."""
    if len(row) > 1 and mostly([len(other) == len(row) for other in body], 0.95):
        body = [other for other in body if len(other) <= len(row)]  # A stray separator widens one.
    if any(used_width(other) > len(row) for other in body):
        return False
    if len(row) == 1:
        several = [bool(re.search("[,;|]", other[0])) for other in body]
        if re.search("[,;|]", row[0]) or not any(several):
            return False
        body = [re.split(r"\s*[,;|]\s*", other[0]) for other in body]
    counts = Counter(cell for other in body for cell in set(other) if cell)
    if len(row) > 1 and mostly([len(other) == len(row) for other in body]):
        chance = 1.0
        for column in range(min(len(row), 50)):
            below = [other[column] for other in body if column < len(other) and other[column]]
            chance *= (sum(counts[cell] == 1 for cell in below) + 1) / (len(below) + 1)
        return chance < 0.05 and _size(row) >= max(map(_size, body))
    novel = sum(all(counts[cell] <= 1 for cell in other) for other in body)
    return may_be_ragged and (novel + 1) / (len(body) + 1) < 0.02
