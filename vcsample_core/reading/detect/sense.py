"""The refusal of a guessed reading whose baskets make no sense."""

from collections.abc import Sequence

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Part, Setting
from vcsample_core.reading.decode.recipe import Recipe

TOO_FEW_TO_JUDGE = 20


def check_sense(
    recipe: Recipe, baskets: int, longest: int, mentions: int, labels: Sequence[str]
) -> None:
    """Judge all of the data. `mentions` is the sum of the baskets' lengths."""
    if not recipe.guessed or mentions < TOO_FEW_TO_JUDGE:
        return
    cause: tuple[Part, ...]
    if longest == 1:
        cause = ("Every basket holds one item. Check ", Setting("separator"))
    elif baskets == 1:
        cause = ("One basket holds everything. Check ", Setting("basket_columns"))
    else:
        return
    raise DataError(*cause, ", or keep this reading with ", Setting("layout", recipe.layout), ".")
