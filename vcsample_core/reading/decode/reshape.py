"""Cells in an unusual shape, brought into one of the four layouts."""

from dataclasses import replace

import numpy as np

from vcsample_core.data.arrays import Flags
from vcsample_core.data.rows import offsets_of
from vcsample_core.reading import values
from vcsample_core.reading.decode.layouts import TOTALS
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.formats.lists import expand
from vcsample_core.reading.spelling import clean_label


def reshaped(plan: Plan, cells: Cells) -> tuple[Plan, Cells]:
    if plan.ticks:
        bits = dict(zip(plan.ticks, "10", strict=True))
        cells = replace(cells, texts=[bits.get(clean_label(text), text) for text in cells.texts])
    for column in plan.daily:
        cells = expand(cells, lambda text: [day_of(plan, text)], column)
    if plan.fill_down:
        for column in (*plan.keys, *([] if plan.weight is None else [plan.weight])):
            cells = _filled_down(cells, column)
    if plan.blocks:
        cells = _joined_blocks(cells.keep_rows(cells.filled))
    return _transposed(plan, cells) if plan.transposed else (plan, cells)


def day_of(plan: Plan, text: str) -> str:
    moment = values.moment(clean_label(text), all(day_first for _, day_first in plan.dated))
    return moment[:10] if moment else text


def _written(cells: Cells) -> Flags:
    """For each text, and for the code -1, whether it is more than white space."""
    return np.array([*map(bool, map(clean_label, cells.texts)), False])


def _filled_down(cells: Cells, column: int) -> Cells:
    codes = cells.column(column)
    written = _written(cells)[codes]
    above = np.maximum.accumulate(np.where(written, np.arange(len(cells)), -1))
    gaps = ~written & (above >= 0) & cells.filled
    cells = cells.keep_cells((cells.columns != column) | written[cells.row_numbers()])
    places = cells.offsets[:-1][gaps]
    return replace(
        cells,
        codes=np.insert(cells.codes, places, codes[above[gaps]]),
        columns=np.insert(cells.columns, places, column),
        offsets=offsets_of(np.diff(cells.offsets) + gaps),
    )


def _joined_blocks(cells: Cells) -> Cells:
    starts = np.flatnonzero(np.diff(cells.lines, prepend=-1) > 1)
    return replace(
        cells,
        offsets=np.append(cells.offsets[starts], len(cells.codes)),
        widths=cells.widths[starts],
        lines=cells.lines[starts],
        filled=cells.filled[starts],
        blank_lines=0,
    )


def _transposed(plan: Plan, cells: Cells) -> tuple[Plan, Cells]:
    """A row for each column of baskets. Its line, in a message, is that column's number."""
    assert plan.item is not None
    texts = [*map(clean_label, cells.texts), ""]
    labels = [texts[code] for code in cells.column(plan.item).tolist()]
    totals = (
        row for row, name in enumerate(labels) if name == "All" or TOTALS.fullmatch(name.lower())
    )
    baskets = np.setdiff1d(np.arange(len(plan.names)), plan.aside)
    cells = cells.keep_cells(np.isin(cells.columns, baskets))
    order = np.argsort(cells.columns, kind="stable")
    turned = replace(
        cells,
        codes=cells.codes[order],
        columns=cells.row_numbers()[order].astype(np.int32),
        offsets=offsets_of(np.bincount(cells.columns, minlength=len(plan.names))[baskets]),
        widths=np.full(len(baskets), len(labels)),
        lines=baskets + 1,
        filled=np.ones(len(baskets), np.bool_),
    )
    return Plan("onehot", tuple(labels), aside=tuple(totals)), turned
