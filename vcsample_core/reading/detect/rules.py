"""The rules that decide the layout."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from vcsample_core.data.errors import SettingError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading import values
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.detect.columns import (
    ENOUGH_ROWS,
    FEW,
    SOME,
    Column,
    Sample,
    is_serial,
    left_packed,
    mostly,
    repeat_in_rows,
    share_vocabulary,
)
from vcsample_core.reading.detect.facts import Facts, is_of_items
from vcsample_core.reading.detect.keys import BEYOND_CHANCE, Key, key_of
from vcsample_core.reading.detect.long_plan import choice, long_plan, presence_column
from vcsample_core.reading.detect.order_lines import Lines, is_lone, names_item
from vcsample_core.reading.detect.plans import baskets_plan, columns_plan, padding_word
from vcsample_core.reading.detect.question import Unsure
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.roles import ITEM_ROLES, KEY_ROLES, Role, role_of, stem_of

PLANS = {"baskets": baskets_plan, "long": long_plan, "onehot": columns_plan, "table": columns_plan}


def has_blocks(facts: Facts) -> bool:
    sample = facts.sample
    if sample.width > 1 or not max(2, len(sample.rows) / 100) <= sample.gaps < len(sample.rows) - 1:
        return False
    return facts.inner_separator(sample.columns[0]) is None


def has_only_flags(facts: Facts) -> bool:
    sample, rest = facts.sample, facts.rest
    if not sample.header:
        bits = set().union(*(column.distinct for column in rest))
        words = set(map(str.lower, bits))
        return (
            sample.is_rectangular
            and len(rest) > 2
            and words in ({"0"}, {"0", "1"}, {"false", "true"})
        )
    if len(rest) < 2 or not all(column.is_flags for column in rest):
        return False
    if any(column.strays for column in rest):
        return len(rest) > 3 and not (facts.family and left_packed(rest))
    return not any(
        set(item.cells) in ({"1"}, {""}) for item in facts.named_items if not facts.family
    )


def has_numbered_items(facts: Facts) -> bool:
    family = facts.family
    if not family or is_mostly_zero(facts):
        return False
    others = [column for column in facts.rest if column.filled and column not in family]
    padded = not family[-1].is_full and left_packed(family) and not facts.named_items
    return is_of_items(family) or (
        len(family) > len(others) and (padded or share_vocabulary(family))
    )


def is_mostly_zero(facts: Facts) -> bool:
    rest = facts.rest
    amounts = [c for c in rest if c.is_flags or c.is_numbers]
    if facts.options.bins and not mostly([column.is_flags for column in rest], 0.5):
        return False
    if not facts.sample.header or len(amounts) < max(2, 0.8 * len(rest)):
        return False
    if not mostly([0 in map(values.presence, set(c.cells)) for c in amounts], 1 - SOME):
        return False
    cells = Counter(cell for column in amounts for cell in column.cells)
    absent = sum(count for cell, count in cells.items() if values.presence(cell) == 0)
    padded = left_packed(amounts) and absent - cells[""] < FEW * cells.total()
    if len(amounts) < len(rest):
        return absent > 0.65 * cells.total() and not padded
    return absent > 0.15 * cells.total() and not (
        padded and (facts.family or share_vocabulary(rest))
    )


def has_mostly_bits(facts: Facts) -> bool:
    bits = sum(column.distinct == {"0", "1"} for column in facts.rest)
    return bool(facts.sample.header) and bits >= max(3, 0.75 * len(facts.rest))


def as_lines(test: Callable[[Lines], object]) -> Callable[[Facts], bool]:
    """A rule about the best reading as a row per item."""

    def fits(facts: Facts) -> bool:
        sample = facts.sample
        if not sample.header and (
            not sample.is_rectangular or (sample.spaced and sample.width > 3)
        ):
            return False
        best = facts.readings[:1]
        return any(test(lines) and not _could_be_baskets(facts, lines) for lines in best)

    return fits


def _could_be_baskets(facts: Facts, lines: Lines) -> bool:
    """Whether the supposed item is one of several in its row."""
    sample, item = facts.sample, lines.item
    if not item.is_numbers:
        known = [item, *lines.constants, *lines.details]
        others = (c for c in sample.columns[:ENOUGH_ROWS] if c not in known and not c.is_flags)
        unnamed = item.role not in ITEM_ROLES and not item.is_lists
        return unnamed and any(share_vocabulary([item, other]) for other in others)
    if sample.header or not all(column.is_numbers for column in sample.columns):
        return False
    shared = len(lines.lead.distinct & item.distinct)
    if not lines.key.is_together:
        apart = 2 * shared < max(lines.lead.variety, item.variety)
        return not (
            apart
            and lines.rows >= ENOUGH_ROWS
            and (sample.width == 2 or lines.avoided_doubles >= BEYOND_CHANCE)
        )
    rising = all((len(a), a) < (len(b), b) for row in sample.rows for a, b in pairwise(row))
    if sample.width > 2:
        return rising or lines.rows < ENOUGH_ROWS
    return (rising and shared > 0) or lines.rows < (10 if sample.spaced else 4)


def has_constants(lines: Lines) -> bool:
    scattered = lines.sample.partial and not lines.key.is_common
    grouped = lines.key.is_together or lines.is_dated or lines.avoided_doubles > 2 or scattered
    telling = lines.is_described and lines.has_id and not lines.is_measured
    return telling and grouped and lines.is_plausible


def has_no_doubles(lines: Lines) -> bool:
    width = lines.sample.width
    if lines.is_grid:
        return width == 3 and not lines.doubles and presence_column(lines) is not None
    if lines.avoided_doubles >= BEYOND_CHANCE:
        return not lines.is_measured or (lines.has_id and width < 4)
    if not lines.key.is_together or lines.doubles or not lines.is_plausible:
        return False
    if lines.lead.is_words:
        return width == len(lines.key.columns) + 1 and lines.rows >= 5
    if lines.lead.is_measures and not is_serial(dict.fromkeys(lines.lead.cells)):
        return False
    if lines.item.is_numbers and width > 3 and lines.key.repeats < BEYOND_CHANCE:
        return False
    return lines.item.is_words or ((lines.has_id or lines.item.is_even) and not lines.is_measured)


def has_id_and_label(lines: Lines) -> bool:
    sample, keyed = lines.sample, lines.has_id or lines.lead.is_dates
    if sample.width == 2 and not (lines.has_few_baskets and lines.doubles >= ENOUGH_ROWS):
        return not lines.lead.is_words and bool(
            sample.header or lines.key.repeats or lines.item.is_words
        )
    labels = [c for c in sample.columns if c.strays and c.is_words and not c.is_numbers]
    lone = labels == [lines.item] or (not labels and not lines.item.is_numbers)
    return (
        keyed and lines.is_plausible and (lone or (lines.key.is_together and lines.item.is_words))
    )


def has_named_parts(lines: Lines) -> bool:
    key, item = lines.lead.role in KEY_ROLES[:2], lines.item.role in ITEM_ROLES
    if lines.sample.width == 2:
        return key or item
    if is_lone(lines.item) and not names_item(lines.item):  # As the `Name` of a passenger is.
        return False
    if not item:
        return key and lines.key.is_together and not lines.doubles
    counted = bool(lines.sample.having(Role.QUANTITY)) and not lines.has_few_baskets
    repeating = lines.key.is_together or lines.lead.role in (Role.ID, Role.DATE)
    keyed = (counted or repeating) and not lines.has_lone_rows and not lines.lead.is_measures
    return key or keyed or (lines.is_plausible and lines.key.is_common and not lines.doubles)


def could_be_lines(lines: Lines) -> bool:
    if lines.is_measured or not lines.is_plausible:
        return False
    if not lines.has_id:
        key = lines.key
        if any(column.is_days for column in key.columns[1:]) and 2 * key.neighbours > key.repeats:
            return True
        varied = lines.item.variety > ENOUGH_ROWS or lines.key.is_together
        return varied and not lines.doubles and lines.avoided_doubles > 1
    varied = lines.item.variety > 2 * ENOUGH_ROWS and key_of(lines.lead).repeats >= ENOUGH_ROWS
    clean = not lines.doubles and (varied or lines.avoided_doubles > 2)
    return clean or (lines.is_priced and lines.crowding < FEW)


def has_lists(facts: Facts) -> bool:
    """Unless they describe the order or the product of a row per item, as tags and genres do."""
    lists = facts.list_column

    def describe(lines: Lines) -> bool:
        aside = lines.is_priced or not lists or not lists.is_full or names_item(lines.item)
        aside |= lists in lines.constants + lines.details
        keyed = has_constants(lines) or has_no_doubles(lines) or could_be_lines(lines)
        return aside and keyed and lines.item is not lists

    return lists is not None and not as_lines(describe)(facts)


def has_empty_items(facts: Facts) -> bool:
    named = facts.empty_items == facts.named_items and facts.sample.having(*KEY_ROLES)
    return bool(facts.empty_items and (named or not facts.named_items))


def has_given_key(facts: Facts) -> bool:
    lone = len(facts.rest) == 1 and bool(facts.keys) and Key(*facts.keys).repeats > 0
    return lone or bool(facts.keys and any(map(names_item, set(facts.named_items) - {*facts.keys})))


def has_own_values(facts: Facts) -> bool:
    """Whether a value means something only under its column."""
    sample, rest = facts.sample, facts.rest
    if len(rest) < 2 or not sample.is_rectangular:
        return False
    full = mostly([column.is_full for column in rest])
    if not sample.header:
        few = len(set().union(*(column.distinct for column in rest))) < len(sample.rows)
        return full and few and not sample.spaced and _answer_alike(rest)
    texts = [column for column in rest if not (column.is_numbers or column.is_dates)] or rest
    closed = full and any(column.variety <= 3 or column.is_amounts for column in texts)
    closed |= full and all(column.is_numbers for column in rest)
    return closed or not (share_vocabulary(texts) and left_packed(rest))


def _answer_alike(columns: list[Column]) -> bool:
    return len(columns) > 2 and len(columns[0].cells) >= 8 and repeat_in_rows(columns, 1 - FEW)


class Rule(NamedTuple):
    name: str
    fits: Callable[[Facts], object]
    layout: str


LAYOUT_RULES = (  # The first that fits decides.
    Rule("a quantity column was given", lambda facts: facts.quantity, "long"),
    Rule("blank lines part a column of items", has_blocks, "long"),
    Rule("there is one column", lambda f: f.sample.width == 1 and not f.options.bins, "baskets"),
    Rule("the given item column holds lists", lambda f: f.item and f.list_column, "baskets"),
    Rule(
        "each row has an item and its yes or no for every basket", lambda f: f.item_rows, "onehot"
    ),
    Rule("either rows or columns could be the baskets", lambda f: _ask_which_way(f), "onehot"),
    Rule("an item column was given", lambda facts: facts.item, "long"),
    Rule("rows run past the header", lambda facts: facts.sample.overflows, "baskets"),
    Rule("the columns hold only yes or no", has_only_flags, "onehot"),
    Rule("every column holds a word or its opposite", lambda f: _ticked(f), "onehot"),
    Rule("numbered columns hold the items", has_numbered_items, "baskets"),
    Rule("a column holds lists", has_lists, "baskets"),
    Rule("the item column is empty", has_empty_items, "long"),
    Rule("a key was given, beside a column of items", has_given_key, "long"),
    Rule("other columns are constant within a key", as_lines(has_constants), "long"),
    Rule(
        "most cells are zero or empty",
        lambda f: is_mostly_zero(f) and not _named_lines(f),
        "onehot",
    ),
    Rule("ranges were asked for", lambda facts: facts.options.bins, "table"),
    Rule("items seldom repeat within a key", as_lines(has_no_doubles), "long"),
    Rule("a key stands beside one column of labels", as_lines(has_id_and_label), "long"),
    Rule("the header names a key and an item", as_lines(has_named_parts), "long"),
    Rule("a key was given, and the rows are order lines", lambda f: _are_lines_anyway(f), "long"),
    Rule("most columns hold 0 or 1", has_mostly_bits, "onehot"),
    Rule("either lines or records could be the rows", lambda f: _ask_lines_or_table(f), "long"),
    Rule("each column has values of its own", has_own_values, "table"),
    Rule("any cell may hold any item", lambda _: True, "baskets"),
)


def _named_lines(facts: Facts) -> bool:
    return any(map(names_item, facts.named_items)) and as_lines(has_named_parts)(facts)


def _are_lines_anyway(facts: Facts) -> bool:
    if not facts.keys:
        return False
    unaided = Facts(facts.sample, replace(facts.options, basket_columns=()))
    return as_lines(lambda lines: has_constants(lines) or has_no_doubles(lines))(unaided)


def _ask_which_way(facts: Facts) -> None:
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


def _ask_lines_or_table(facts: Facts) -> None:
    if as_lines(could_be_lines)(facts):
        table = ("A basket per row, of items such as column=value", {"layout": "table"})
        raise Unsure(
            "These rows could be order lines or records.", choice(facts.readings[0]), table
        )


def _ticked(facts: Facts) -> bool:
    if not facts.two_words or values.opposites(*facts.two_words):
        return bool(facts.two_words)
    yes, no = facts.two_words
    raise Unsure(
        f"Every column holds {yes!r} or {no!r}, and one of them may mean that the item is absent.",
        (f"A column per item, which is there at {yes!r}", {"layout": "onehot"}),
        (
            f"Only the answers {no!r}",
            {"layout": "table", "exclude": (*facts.options.exclude, f"={yes}")},
        ),
        ("Both answers as items", {"layout": "table"}),
    )


def decide(sample: Sample, options: ReadOptions) -> tuple[Plan, list[str]]:
    """The plan, and notes on it. The first of them names the rule that decided."""
    if options.layout in (None, "baskets") and (word := padding_word(sample)):
        rows = [row[:1] + [cell * (cell != word) for cell in row[1:]] for row in sample.rows]
        bare = replace(sample, rows=rows)
        if _rule(Facts(bare, options)).layout == "baskets":
            plan, notes = decide(bare, options)
            notes.append(f"Took {word!r} at the end of a row as padding, and not as an item.")
            return replace(plan, padding=word), notes
    facts = Facts(sample, options)
    rule = _rule(facts)
    if facts.quantity and rule.layout != "long":
        raise SettingError(
            Note(Setting("quantity_column"), f" belongs to the long layout, not to {rule.layout}."),
            Note(" Leave it out, or give ", Setting("layout", "long"), "."),
        )
    if rule.layout != "baskets" and (narrow := sample.without_spills()) is not sample:
        facts = Facts(narrow, options)
    plan, (what, *notes) = PLANS[rule.layout](facts, rule.layout)
    why = Note(f" The rule: {rule.name}. If that is wrong, set ", Setting("layout"), ".")
    first = Note(what, routine=True) if options.layout else Note(what, why)
    weight = facts.weight.index if facts.weight else None
    return replace(plan, names=facts.sample.names, weight=weight), [first, *notes]


def _rule(facts: Facts) -> Rule:
    if facts.options.layout:
        return Rule("it was given", bool, facts.options.layout)
    return next(rule for rule in LAYOUT_RULES if rule.fits(facts))
