"""A partition of a Dask data frame as a piece of order lines."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.frames import FrameColumns
from vcsample_core.streaming.order_lines.scan.blocks import arrow_lines, can_be_quick
from vcsample_core.streaming.order_lines.scan.lines import Lines, QuickReader, Unusual
from vcsample_core.streaming.runner import task_progress

BATCH_ROWS = 2**17


@dataclass(frozen=True, eq=False)
class FramePiece:
    frame: Any
    recipe: Recipe

    def parts(self) -> Iterator[Part | Lines]:
        columns, reader = FrameColumns.of(self.frame, whole=False), QuickReader(self.recipe.plan)
        for start in range(0, len(self.frame), BATCH_ROWS):
            task_progress("", start / len(self.frame))
            yield self._decode(columns, reader, start, start + BATCH_ROWS)

    def _decode(
        self, columns: FrameColumns, reader: QuickReader, start: int, stop: int
    ) -> Part | Lines:
        plan = self.recipe.plan
        used = {at: array for at, array in enumerate(columns.arrays) if at not in plan.unused}
        if can_be_quick(self.recipe) and all(map(_is_same_in_arrow, used.values())):
            with suppress(Unusual, pa.ArrowException, UnicodeError):
                arrays = {
                    at: pa.array(array[start:stop], from_pandas=True) for at, array in used.items()
                }
                return arrow_lines(
                    {at: (pa.field("", array.type), array) for at, array in arrays.items()}, reader
                )
        return columns.decode(self.recipe, start, stop)


def _is_same_in_arrow(array: Any) -> bool:
    name = array.dtype.name.lower()
    return bool(name.startswith(("int", "uint", "float", "str", "category", "datetime64")))
