"""The rules about the layouts in which a row, a column or a block of lines is a basket."""

from collections import Counter
from collections.abc import Sequence

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading import values
from vcsample_core.reading.detect.columns import (
    ENOUGH_ROWS,
    FEW,
    SOME,
    Column,
    is_serial,
    left_packed,
    mostly,
    repeat_in_rows,
    share_vocabulary,
    vocabulary,
)
from vcsample_core.reading.detect.facts import Facts, is_of_items
from vcsample_core.reading.detect.question import Unsure
from vcsample_core.reading.notes import listed
from vcsample_core.reading.roles import ITEM_ROLES, KEY_ROLES, role_of, stem_of


def has_blocks(facts: Facts) -> bool:
    sample = facts.sample
    if sample.width > 1 or not max(2, len(sample.rows) / 100) <= sample.gaps < len(sample.rows) - 1:
        return False
    return facts.inner_separator(sample.columns[0]) is None


def refuse_outline(facts: Facts) -> None:
    label, *sums = facts.sample.columns
    if not sums or not facts.sample.header or not all(column.is_numbers for column in sums):
        return
    heads, uses = _heads_of_groups(sums[0].cells), Counter(label.cells)
    once = all(uses[label.cells[head]] == 1 for head in heads)
    if once and 5 <= len(heads) < 0.45 * len(label.cells):
        raise DataError(
            f"Rows such as {listed([label.cells[0]])} add up the rows below them, as in a pivot "
            "table's compact form. Export it in tabular form, with a column for each field, or "
            "read it as it is with ",
            Note(Setting("layout", "table"), "."),
        )


def _heads_of_groups(cells: Sequence[str]) -> list[int]:
    """The rows that are each the sum of those up to the next, if all rows fall into such groups."""
    heads, left = [], 0.0
    for row, number in enumerate(map(values.number, cells)):
        if number is None or number <= 0 or left < -0.005:
            return []
        if left < 0.005:
            heads.append(row)
        left = number if left < 0.005 else left - number
    return heads


def has_bare_bits(facts: Facts) -> bool:
    if facts.sample.header or not facts.sample.is_rectangular or len(facts.rest) < 3:
        return False
    return set(map(str.lower, vocabulary(facts.rest))) in ({"0"}, {"0", "1"}, {"false", "true"})


def has_only_flags(facts: Facts) -> bool:
    rest = facts.rest
    if not facts.sample.header or len(rest) < 2 or not all(column.is_flags for column in rest):
        return has_bare_bits(facts)
    if any(column.strays for column in rest):
        return len(rest) > 3 and not (facts.family and left_packed(rest))
    constant = (set(item.cells) in ({"1"}, {""}) for item in facts.named_items)
    return bool(facts.family) or not any(constant)


def has_numbered_items(facts: Facts) -> bool:
    family = facts.family
    if not family or is_mostly_zero(facts):
        return False
    others = sum(bool(column.filled) for column in set(facts.rest).difference(family))
    padded = not family[-1].is_full and left_packed(family) and not facts.named_items
    alike = len(family) > others and (padded or share_vocabulary(family))
    return is_of_items(family) or alike


def is_mostly_zero(facts: Facts) -> bool:
    rest, amounts = facts.rest, _quantities(facts)
    cells = Counter(cell for column in amounts for cell in column.cells)
    absent = sum(count for cell, count in cells.items() if values.presence(cell) == 0)
    mixed = len(amounts) < len(rest)
    if absent <= (0.65 if mixed else 0.15) * cells.total():
        return False
    padded = left_packed(amounts) and absent - cells[""] < FEW * cells.total()
    return not (padded and (mixed or facts.family or share_vocabulary(rest)))


def _quantities(facts: Facts) -> list[Column]:
    """The columns of numbers, if they are most of the table and most of them have gaps or zeros."""
    rest, measuring = facts.rest, facts.options.bins
    if not facts.sample.header or (measuring and not mostly([c.is_flags for c in rest], 0.5)):
        return []
    found = [column for column in rest if column.is_flags or column.is_numbers]
    gappy = mostly([0 in map(values.presence, set(c.cells)) for c in found], 1 - SOME)
    return found if gappy and len(found) >= max(2, 0.8 * len(rest)) else []


def has_mostly_bits(facts: Facts) -> bool:
    bits = sum(column.distinct == {"0", "1"} for column in facts.rest)
    return bool(facts.sample.header) and bits >= max(3, 0.75 * len(facts.rest))


def has_own_values(facts: Facts) -> bool:
    """Whether a value means something only under its column."""
    rest = facts.rest
    if len(rest) < 2 or not facts.sample.is_rectangular:
        return False
    if not facts.sample.header:
        return not facts.sample.spaced and _answer_alike(rest)
    texts = [column for column in rest if not (column.is_numbers or column.is_dates)]
    return _are_answers(rest, texts) or not (share_vocabulary(texts or rest) and left_packed(rest))


def _are_answers(columns: list[Column], texts: list[Column]) -> bool:
    closed = not texts or any(column.variety <= 3 for column in texts)
    return closed and mostly([column.is_full for column in columns])


def _answer_alike(columns: list[Column]) -> bool:
    rows, full = len(columns[0].cells), mostly([column.is_full for column in columns])
    closed = full and len(columns) > 2 and max(7, len(vocabulary(columns))) < rows
    return closed and repeat_in_rows(columns, 1 - FEW)


def ask_which_way(facts: Facts) -> None:
    label, sample = facts.row_labels, facts.sample
    if label is None or label.role in KEY_ROLES:
        return
    goods = role_of(stem_of(label.cells[0])) in ITEM_ROLES or not is_serial(label.cells)
    coded = goods and sample.width > len(sample.rows) and is_serial(sample.names[1:])
    if coded or (label.is_words and sample.width > min(len(sample.rows), ENOUGH_ROWS)):
        (name,) = sample.named(label)
        raise Unsure(
            "Either the rows or the columns of this one-hot table could be the baskets.",
            ("A basket per column", {"layout": "onehot", "item_column": name}),
            ("A basket per row", {"layout": "onehot", "basket_columns": (name,)}),
        )


def has_opposites(facts: Facts) -> bool:
    return bool(facts.two_words and values.opposites(*facts.two_words))


def ask_which_word(facts: Facts) -> None:
    if facts.two_words:
        yes, no = facts.two_words
        without = (*facts.options.exclude, f"={yes}")
        raise Unsure(
            f"Every column holds {yes!r} or {no!r}, and one may mean that the item is absent.",
            (f"A column per item, which is there at {yes!r}", {"layout": "onehot"}),
            (f"Only the answers {no!r}", {"layout": "table", "exclude": without}),
            ("Both answers as items", {"layout": "table"}),
        )
