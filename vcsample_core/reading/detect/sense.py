"""The refusal of a guessed reading whose baskets make no sense."""

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Setting
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.options import ReadOptions

ENOUGH_ITEMS = 20


def check_sense(baskets: Baskets, recipe: Recipe, given: ReadOptions, whole: bool = True) -> None:
    """Unless they are the `whole` data, the baskets are some of its own, each complete."""
    if given.layout or len(baskets.items) < ENOUGH_ITEMS:
        return
    if baskets.lengths.max() == 1 and recipe.layout == "baskets":
        raise DataError(
            "Every basket holds one item. Check ", Setting("separator"),
            ", or keep this reading with ", Setting("layout", recipe.layout), ".",
        )  # fmt: skip
