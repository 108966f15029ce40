"""The pass that finds where numeric columns are to be cut, before any basket is made."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from vcsample_core.data.errors import SettingError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.ranges import NumberCounts, same_column
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.notes import listed
from vcsample_core.reading.options import NO_COLUMN, bins_need_a_table


def range_cutter(lead: Recipe, parts: Callable[[], Iterable[Part]]) -> Callable[[Recipe], Recipe]:
    """What makes each file's recipe label its numbers by their range in all of the data.

    `parts` gives all of the data as `lead` decodes it, and is not called unless bins are wanted.
    """
    bins, plan = lead.options.bins, lead.plan
    if not bins:
        return lambda recipe: recipe
    if plan.layout != "table" and not plan.binned:
        raise bins_need_a_table(plan.layout)
    if not plan.binned:
        aside = listed([plan.names[column] for column in plan.aside])
        remedy = Note(f" To keep {aside}, give ", Setting("basket_columns", NO_COLUMN), ".")
        raise SettingError(
            Setting("bins"),
            " has no column of numbers to cut. Leave it out.",
            remedy if aside else "",
        )
    columns = {plan.names[at]: NumberCounts(plan.names[at]) for at in plan.binned}
    for part in parts():
        _count(part, columns)
    ranges = tuple((column.name, column.ranges(bins)) for column in columns.values())
    names = listed([name for name, _ in ranges])
    notes = [Note(f"Cut {names} into {bins:,} ranges of about equal count.", routine=True)]
    if few := [name for name, cut in ranges if len(cut) < bins]:
        notes.append(Note(f"In {listed(few)} there are fewer numbers than ranges.", routine=True))

    def cut(recipe: Recipe) -> Recipe:
        plan = replace(recipe.plan, ranges=ranges)
        return replace(recipe, plan=plan, notes=(*recipe.notes, *notes))

    return cut


def _count(part: Part, columns: dict[str, NumberCounts]) -> None:
    weights = None if part.weights is None else np.repeat(part.weights, np.diff(part.offsets))
    counts = np.bincount(part.codes, weights, len(part.spellings))
    cells: dict[str, list[tuple[str, float]]] = {}
    for spelling, count in zip(part.spellings, counts.tolist(), strict=True):
        name, _, text = spelling.rpartition("=")
        cells.setdefault(name, []).append((text, count))
    for name, found in cells.items():
        if column := same_column(name, columns):
            columns[column].add(found)
