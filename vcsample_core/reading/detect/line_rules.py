"""The rules by which the best reading as a row per item is believed."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from vcsample_core.reading.detect.columns import (
    ENOUGH_ROWS,
    FEW,
    Sample,
    is_serial,
    share_vocabulary,
)
from vcsample_core.reading.detect.facts import Facts
from vcsample_core.reading.detect.keys import BEYOND_CHANCE, Key, key_of
from vcsample_core.reading.detect.long_plan import choice, presence_column
from vcsample_core.reading.detect.order_lines import Lines, is_lone, names_item
from vcsample_core.reading.detect.question import Unsure
from vcsample_core.reading.roles import ITEM_ROLES, KEY_ROLES, Role


def as_lines(*tests: Callable[[Lines], object]) -> Callable[[Facts], bool]:
    """The rule that the best reading passes one of the tests."""

    def fits(facts: Facts) -> bool:
        if not _has_columns(facts.sample) or _is_questionnaire(facts.sample) or not facts.readings:
            return False
        best = facts.readings[0]
        return any(test(best) for test in tests) and not _could_be_baskets(best)

    return fits


def _has_columns(sample: Sample) -> bool:
    words_in_a_row = sample.spaced and sample.width > 3
    return bool(sample.header) or (sample.is_rectangular and not words_in_a_row)


def _is_questionnaire(sample: Sample) -> bool:
    """Many columns of a few answers each hold no key, and are slow to search for one."""
    answers = max(column.variety * (not column.is_unique) for column in sample.columns)
    wide = sample.width >= ENOUGH_ROWS and not sample.having(*ITEM_ROLES)
    return wide and answers < min(ENOUGH_ROWS, len(sample.rows) ** 0.5)


def _could_be_baskets(lines: Lines) -> bool:
    """Whether the supposed item is one of several in its row."""
    sample, item = lines.sample, lines.item
    if item.is_numbers:
        bare = not sample.header and all(column.is_numbers for column in sample.columns)
        return bare and not _are_numbered_lines(lines)
    known = [item, *lines.constants, *lines.details]
    others = (c for c in sample.columns[:ENOUGH_ROWS] if c not in known and not c.is_flags)
    unnamed = item.role not in ITEM_ROLES and not item.is_lists
    alike = sum(share_vocabulary([item, other]) for other in others)
    return unnamed and alike > lines.is_described  # A page and its referrer are alike too.


def _are_numbered_lines(lines: Lines) -> bool:
    """Rows such as `7 1043` are a basket and an item, unless they read well as two items."""
    sample, enough = lines.sample, lines.rows >= ENOUGH_ROWS
    shared = len(lines.lead.distinct & lines.item.distinct)
    if not lines.key.is_together:
        apart = 2 * shared < max(lines.lead.variety, lines.item.variety)
        return apart and enough and (sample.width == 2 or lines.avoided_doubles >= BEYOND_CHANCE)
    rising = all((len(a), a) < (len(b), b) for row in sample.rows for a, b in pairwise(row))
    if sample.width > 2:
        return enough and not rising
    return not (rising and shared) and lines.rows >= (10 if sample.spaced else 4)


def has_constants(lines: Lines) -> bool:
    scattered = lines.sample.partial and not lines.key.is_common
    grouped = lines.key.is_together or lines.is_dated or lines.avoided_doubles > 2 or scattered
    keyed = lines.has_id or (lines.lead.is_dates and ":" in lines.lead.filled[0])
    telling = lines.is_described and keyed and not lines.is_measured
    return telling and grouped and lines.is_plausible


def has_no_doubles(lines: Lines) -> bool:
    width = lines.sample.width
    if lines.is_grid:
        return width == 3 and not lines.doubles and presence_column(lines) is not None
    if lines.avoided_doubles >= BEYOND_CHANCE:
        return not lines.is_measured or (lines.has_id and width < 4)
    if lines.doubles or not lines.is_plausible:
        return False
    return _is_no_sort(lines) if lines.key.is_together else _are_scattered_lines(lines)


def _are_scattered_lines(lines: Lines) -> bool:
    """Among many products, chance would bring few doubles, so their absence cannot say much."""
    varied = lines.item.variety > 2 * ENOUGH_ROWS and lines.key.repeats >= ENOUGH_ROWS
    nominal = lines.item.is_labels or not lines.item.is_numbers
    return lines.has_long_id and nominal and (varied or lines.is_numbered)


def _is_no_sort(lines: Lines) -> bool:
    """Whether rows stand together for a better reason than that a table was sorted."""
    lead, item, width = lines.lead, lines.item, lines.sample.width
    if lead.is_words:
        return width == len(lines.key.columns) + 1 and lines.rows >= 5
    if lead.is_measures and not is_serial(dict.fromkeys(lead.cells)):
        return False
    if item.is_numbers and width > 3 and not _are_numbers_of_orders(lines):
        return False
    return item.is_words or ((lines.has_id or item.is_even) and not lines.is_measured)


def _are_numbers_of_orders(lines: Lines) -> bool:
    numbered = is_serial(dict.fromkeys(lines.lead.cells)) or lines.is_sure
    evident = numbered or lines.is_numbered or lines.avoided_doubles > 2
    return lines.key.repeats >= BEYOND_CHANCE and evident


def has_two_sides(lines: Lines) -> bool:
    crowded = lines.has_few_baskets and lines.doubles >= ENOUGH_ROWS
    if lines.sample.width > 2 or crowded or lines.lead.is_words:
        return False
    return bool(lines.sample.header or lines.key.repeats or lines.item.is_words)


def has_id_and_label(lines: Lines) -> bool:
    if not (lines.has_id or lines.lead.is_dates) or not lines.is_plausible:
        return False
    if lines.cuts_across_a_sort:
        return False
    labels = [c for c in lines.sample.columns if c.strays and c.is_words and not c.is_numbers]
    alone = labels == [lines.item] if labels else not lines.item.is_numbers
    return alone or (lines.key.is_together and lines.item.is_words)


def has_named_parts(lines: Lines) -> bool:
    key, item = lines.lead.role in KEY_ROLES[:2], lines.item.role in ITEM_ROLES
    if lines.sample.width == 2:
        return key or item
    if is_lone(lines.item) and not names_item(lines.item):  # As the `Name` of a passenger is.
        return False
    if item:
        return key or _has_fair_key(lines) or bool(lines.sample.having(Role.BASKET))
    return key and lines.key.is_together and not lines.doubles


def _has_fair_key(lines: Lines) -> bool:
    counted = lines.sample.having(Role.QUANTITY) and not lines.has_few_baskets
    if counted or lines.key.is_together or lines.lead.role in (Role.ID, Role.DATE):
        return not lines.has_lone_rows and (not lines.lead.is_measures or not lines.doubles)
    repeating = lines.key.is_common or lines.avoided_doubles > 1
    return lines.is_plausible and repeating and not lines.doubles


def could_be_lines(lines: Lines) -> bool:
    """Some evidence, though too little to decide."""
    if lines.cuts_across_a_sort or not lines.is_plausible:
        return False
    if lines.is_measured:  # Small product numbers look like ages.
        keyed = lines.has_long_id or (lines.has_id and not lines.sample.header)
        return keyed and lines.key.is_together and not lines.doubles
    return _could_be_coded_lines(lines) if lines.has_id else _could_be_named_lines(lines)


def _could_be_coded_lines(lines: Lines) -> bool:
    if len(lines.leads) > ENOUGH_ROWS and not (lines.key.is_together or lines.is_described):
        return False  # Among so many columns, some pair fits by luck.
    varied = lines.item.variety > 2 * ENOUGH_ROWS and key_of(lines.lead).repeats >= ENOUGH_ROWS
    plain = lines.has_long_id and lines.key.is_common
    clean = not lines.doubles and (varied or plain or lines.avoided_doubles > 2)
    return clean or (lines.is_priced and lines.crowding < FEW)


def _could_be_named_lines(lines: Lines) -> bool:
    key = lines.key
    visits = any(c.is_days for c in key.columns[1:]) and key.has_runs
    varied = lines.item.variety > ENOUGH_ROWS or key.is_together
    return visits or (
        varied and not lines.lead.is_measures and not lines.doubles and lines.avoided_doubles > 1
    )


def has_lists(facts: Facts) -> bool:
    """Unless they describe the order or the product of a row per item, as tags and genres do."""
    lists = facts.list_column
    if lists is None or not as_lines(has_constants, has_no_doubles, could_be_lines)(facts):
        return lists is not None
    best = facts.readings[0]
    describes = lists in best.constants + best.details or not lists.is_full
    return best.item is lists or not (describes or best.is_priced or names_item(best.item))


def has_named_lines(facts: Facts) -> bool:
    return any(map(names_item, facts.named_items)) and as_lines(has_named_parts)(facts)


def has_empty_items(facts: Facts) -> bool:
    named = facts.empty_items == facts.named_items and facts.sample.having(*KEY_ROLES)
    return bool(facts.empty_items and (named or not facts.named_items))


def has_given_key(facts: Facts) -> bool:
    """Outside the long layout, given basket columns are only set aside."""
    if not facts.keys:
        return False
    if len(facts.rest) == 1 and Key(*facts.keys).repeats:
        return True
    unaided = Facts(facts.sample, replace(facts.options, basket_columns=()))
    named = any(map(names_item, set(facts.named_items).difference(facts.keys)))
    return named or as_lines(has_constants, has_no_doubles)(unaided)


def ask_lines_or_table(facts: Facts) -> None:
    if as_lines(could_be_lines)(facts):
        table = ("A basket per row, of items such as column=value", {"layout": "table"})
        cells = ("A basket per row, with an item in each cell", {"layout": "baskets"})
        lines = choice(facts.readings[0])
        raise Unsure(
            "These rows could be order lines or records.",
            lines,
            table if facts.sample.header else cells,
        )
