"""A pandas frame or series as columns, and its recipe."""

from dataclasses import dataclass, replace
from typing import Any

from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.grid import cells_recipe
from vcsample_core.reading.detect.head import SAMPLE_ROWS
from vcsample_core.reading.formats.tables import frame_cells, text_of
from vcsample_core.reading.options import ReadOptions


@dataclass(frozen=True, eq=False)
class FrameColumns:
    """The first `from_index` columns are levels of the frame's index."""

    names: list[str]
    arrays: list[Any]
    from_index: int
    rows: int

    @classmethod
    def of(cls, frame: Any, whole: bool = True) -> "FrameColumns":
        """A named index is a column. So is one that groups a series, if the series is `whole`."""
        if frame.ndim == 1:
            frame = frame.to_frame("items" if frame.name is None else frame.name)
        names = [text_of(name[-1] if isinstance(name, tuple) else name) for name in frame.columns]
        arrays = [column.array for _, column in frame.items()]
        index = frame.index
        levels = [level for level in range(index.nlevels) if index.names[level] is not None]
        levels = [level for level in levels if text_of(index.names[level]) not in names]
        if whole and not levels and len(names) == 1 and not index.is_unique:
            levels = [0] if arrays[0].dtype.kind != "O" or isinstance(arrays[0][0], str) else []
        return cls(
            [text_of(index.names[level]) or "basket" for level in levels] + names,
            [index.get_level_values(level).array for level in levels] + arrays,
            len(levels),
            len(frame),
        )

    def recipe(self, options: ReadOptions) -> Recipe:
        """From the first rows. The index may name baskets, but never holds items."""
        rows = min(self.rows, SAMPLE_ROWS, max(16, 100_000 // max(len(self.names), 1)))
        sample = frame_cells(self.arrays, rows)
        recipe = cells_recipe(sample, self.names, options)
        index_is_items = not set(range(self.from_index)) <= set(recipe.plan.aside)
        if index_is_items and recipe.plan.item is None and not options.basket_columns:
            aside = (*self.names[: self.from_index], *recipe.options.basket_columns)
            return cells_recipe(sample, self.names, replace(options, basket_columns=aside))
        return recipe

    def decode(self, recipe: Recipe, start: int, stop: int) -> Part:
        arrays = [array[start:stop] for array in self.arrays]
        return recipe.decode_cells(frame_cells(arrays, min(stop, self.rows) - start, recipe.plan))
