"""A pandas frame or series as columns, and its recipe."""

from dataclasses import dataclass
from typing import Any

from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.head import indexed_recipe, sample_rows
from vcsample_core.reading.formats.cells import Table
from vcsample_core.reading.formats.tables import frame_cells
from vcsample_core.reading.formats.typed_values import text_of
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
        """From the first rows."""
        sample = frame_cells(self.arrays, min(self.rows, sample_rows(len(self.names))))
        index = self.names[: self.from_index]
        return indexed_recipe(Table(sample, tuple(self.names)), index, options)

    def decode(self, recipe: Recipe, start: int, stop: int) -> Part:
        arrays = [array[start:stop] for array in self.arrays]
        rows = min(stop, self.rows) - start
        return recipe.decode_cells(frame_cells(arrays, rows, recipe.plan, start + 1))
