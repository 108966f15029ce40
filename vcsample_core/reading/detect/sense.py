"""The refusal of a guessed reading whose baskets make no sense."""

import re

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.columns import ENOUGH_ROWS, NEARLY_ALL, SOME, mostly
from vcsample_core.reading.detect.separators import MARKS
from vcsample_core.reading.notes import listed, settings
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.roles import ITEM_ROLES, could_be_goods, role_of


def check_sense(baskets: Baskets, recipe: Recipe, given: ReadOptions, whole: bool = True) -> None:
    """Unless they are the `whole` data, the baskets are some of its own, each complete."""
    if given.layout or given.exclude or given.names or not len(baskets.items):
        return
    split = given.separator and (len(baskets) < ENOUGH_ROWS or given.separator == "\n")
    faults = [_lone_items] * (not split) + [_glued_items] * (not given.separator) + [_only_bits]
    faults += [_only_header] * (whole and given.header is None)
    for fault in faults + [_one_basket, _ids_as_items] * whole:
        if cause := fault(baskets, recipe):
            if recipe.options.sheet and not given.sheet:
                sheet = f" That is in the sheet {listed([recipe.options.sheet])}: for another, set "
                cause = Note(cause, sheet, settings("sheet"))
            kept = Setting("layout", recipe.options.layout)
            raise DataError(cause, " To read the data this way all the same, give ", kept, ".")


def _glued_items(baskets: Baskets, recipe: Recipe) -> Note | None:
    """Spaces were taken to separate items, though some other mark does."""
    if recipe.layout != "baskets" or recipe.options.separator != " ":
        return None
    known = set(baskets.labels)
    counts = np.bincount(baskets.items)
    common = [baskets.labels[item] for item in np.flatnonzero(counts > SOME * len(baskets))]
    for mark in ":/+&~^>-":
        glued = [
            known.issuperset(label.split(mark)) for label in baskets.labels[:500] if mark in label
        ]
        if mark in common or sum(glued) > SOME * min(len(known), 500):
            said = f"The items were split at spaces, but {mark!r} seems to separate them. Give "
            return Note(said, Setting("separator", mark), ".")
    return None


def _lone_items(baskets: Baskets, recipe: Recipe) -> Note | None:
    glued = mostly(
        [re.search(r"\w ?[:;,|/+&~^] ?\w", label) for label in baskets.labels[:100]], 0.5
    )
    if baskets.lengths.max() > 1 or len(baskets) < (2 if glued else ENOUGH_ROWS):
        return None
    said = f"Every basket holds one item, such as {listed(baskets.labels[:1])}."
    if recipe.plan.is_long:
        keys = listed(recipe.options.basket_columns)
        return Note(
            f"{said} Perhaps {keys} names a line and no basket: set ", settings("basket_columns")
        )
    missed = recipe.layout == "baskets" and (recipe.plan.item is None or recipe.plan.inner)
    return (
        Note(said, " Perhaps the separator was missed: set ", settings("separator"))
        if missed
        else None
    )


def _only_bits(baskets: Baskets, recipe: Recipe) -> Note | None:
    if recipe.layout != "baskets" or set(baskets.labels) != {"0", "1"}:
        return None
    said = "The only items are 0 and 1. If each row says which items are there, give "
    return Note(said, Setting("layout", "onehot"), ".")


def _only_header(baskets: Baskets, recipe: Recipe) -> Note | None:
    if len(baskets) > 1 or recipe.layout != "baskets" or recipe.options.header:
        return None
    labels = baskets.labels
    names = [role_of(label) or "_" in label for label in labels if not could_be_goods(label)]
    line = (
        len(recipe.raw_rows) == 1 and recipe.options.separator in tuple(MARKS) and len(labels) > 2
    )
    if mostly(names, SOME) or (line and not any(map(str.isdecimal, labels))):
        return Note(f"There seems to be only a header, {listed(labels)}. Export the rows too.")
    return None


def _one_basket(baskets: Baskets, recipe: Recipe) -> Note | None:
    if len(baskets) > 1 or len(baskets.items) < ENOUGH_ROWS:
        return None
    return Note(
        "One basket holds everything. Check the line ends, and ", settings("basket_columns")
    )


def _ids_as_items(baskets: Baskets, recipe: Recipe) -> Note | None:
    once = np.flatnonzero(np.bincount(baskets.items, baskets.weights.repeat(baskets.lengths)) == 1)
    # In a short extract from a large catalogue, few products are sold twice.
    named = role_of(recipe.options.item_column or "") in ITEM_ROLES and recipe.plan.is_long
    least = len(baskets.labels) * (1 if named else NEARLY_ALL)
    if recipe.layout == "table" or len(baskets) < ENOUGH_ROWS or len(once) < least:
        return None
    return Note(
        f"Nearly every item occurs only once, such as {listed([baskets.labels[once[0]]])}.",
        Note(
            " Perhaps ids were taken for items: check ",
            settings("basket_columns", "item_column", "separator"),
        ),
    )
