"""The rules that decide the layout."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from vcsample_core.data.errors import SettingError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.detect import line_rules as lines
from vcsample_core.reading.detect import row_rules as rows
from vcsample_core.reading.detect.columns import Sample
from vcsample_core.reading.detect.facts import Facts
from vcsample_core.reading.detect.line_rules import as_lines
from vcsample_core.reading.detect.long_plan import long_plan
from vcsample_core.reading.detect.plans import baskets_plan, columns_plan, padding_word
from vcsample_core.reading.options import ReadOptions

PLANS = {"baskets": baskets_plan, "long": long_plan, "onehot": columns_plan, "table": columns_plan}
ASK = "ask"
"""In place of a layout: the rule raises `Unsure`, or refuses, where it fits."""


class Rule(NamedTuple):
    name: str
    fits: Callable[[Facts], object]
    layout: str


# fmt: off
LAYOUT_RULES = (  # The first that fits decides.
    Rule("a quantity column was given", lambda f: f.quantity, "long"),
    Rule("blank lines part a column of items", rows.has_blocks, "long"),
    Rule("there is one column", lambda f: f.sample.width == 1 and not f.options.bins, "baskets"),
    Rule("the given item column holds lists", lambda f: f.item and f.list_column, "baskets"),
    Rule("rows are items, with a yes or no for each basket", lambda f: f.item_rows, "onehot"),
    Rule("rows or columns could be the baskets", rows.ask_which_way, ASK),
    Rule("an item column was given", lambda f: f.item, "long"),
    Rule("some rows add up the rows below them", rows.refuse_outline, ASK),
    Rule("rows run past the header", lambda f: f.sample.overflows, "baskets"),
    Rule("the columns hold only yes or no", rows.has_only_flags, "onehot"),
    Rule("every column holds a word or its opposite", rows.has_opposites, "onehot"),
    Rule("every column holds the same two words", rows.ask_which_word, ASK),
    Rule("numbered columns hold the items", rows.has_numbered_items, "baskets"),
    Rule("a column holds lists", lines.has_lists, "baskets"),
    Rule("the item column is empty", lines.has_empty_items, "long"),
    Rule("a key was given, beside a column of items", lines.has_given_key, "long"),
    Rule("other columns are constant within a key", as_lines(lines.has_constants), "long"),
    Rule("most cells are zero or empty",
         lambda f: rows.is_mostly_zero(f) and not lines.has_named_lines(f), "onehot"),
    Rule("ranges were asked for", lambda f: f.options.bins, "table"),
    Rule("items seldom repeat within a key", as_lines(lines.has_no_doubles), "long"),
    Rule("a key stands beside one column of labels",
         as_lines(lines.has_two_sides, lines.has_id_and_label), "long"),
    Rule("the header names a key and an item", as_lines(lines.has_named_parts), "long"),
    Rule("most columns hold 0 or 1", rows.has_mostly_bits, "onehot"),
    Rule("the rows could be order lines or records", lines.ask_lines_or_table, ASK),
    Rule("each column has values of its own", rows.has_own_values, "table"),
    Rule("any cell may hold any item", lambda _: True, "baskets"),
)
# fmt: on


def decide(sample: Sample, options: ReadOptions) -> tuple[Plan, list[str]]:
    """The plan, and notes on it. The first of them names the rule that decided."""
    if options.layout in (None, "baskets") and (word := padding_word(sample)):
        cut = [row[:1] + [cell * (cell != word) for cell in row[1:]] for row in sample.rows]
        bare = replace(sample, rows=cut)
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
