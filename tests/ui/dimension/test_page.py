import json
from itertools import permutations

import numpy as np
import pytest

from tests.ui.driving import control, figures, session, set_to, upload, values, visit, words
from vcsample_core.data.baskets import Baskets
from vcsample_core.dimension.index import dimension_of
from vcsample_ui.dimension.witnesses import Witnesses


def picture(app):
    """Each drawn basket's items, by its number."""
    grid = figures(app)[0]
    numbers, items = (grid["layout"][axis]["ticktext"] for axis in ("xaxis", "yaxis"))
    cells = values(grid["data"][0]["z"]).reshape(len(items), -1)
    return {int(number): set(np.compress(cells[:, at], items)) for at, number in enumerate(numbers)}


@pytest.mark.parametrize("share", [0.2, 0.5, 0.9])
def test_the_witnesses_alone_tell_every_pair_apart(share):
    held = np.random.default_rng(0).random((60, 25)) < share
    antichain = dimension_of(Baskets.from_lists(map(np.flatnonzero, held))).antichain
    found, rows = Witnesses.of(antichain), [set(row) for row in antichain.to_lists()]
    for one, other in permutations(range(len(rows)), 2):
        items = found.only_in(one, other)
        assert {found.labels[item] for item in items} == rows[one] - rows[other]
        assert items[0] in found.proof


def test_any_two_baskets_can_be_picked_and_all_can_be_shown():
    app = visit("Dimension", example="tight-12")
    assert "**VC-dimension**" in words(app)
    assert list(picture(app)) == [1, 2, 3, 4, 5]
    set_to(app, "selectbox", "Second basket", 8)
    assert list(picture(app)) == [1, 2, 3, 4, 9]
    rows = [set(row) for row in session(app).data.dimension.antichain.to_lists()]
    (only_first,), (only_second,) = rows[0] - rows[8], rows[8] - rows[0]
    assert f"[{only_first}]. Basket 9 does not" in words(app)
    assert f"[{only_second}]. Basket 1 does not" in words(app)

    drawn = picture(set_to(app, "segmented_control", "Baskets shown", 12))
    assert drawn == {number + 1: row - {"0"} for number, row in enumerate(rows)}
    assert figures(visit("Dimension", **app.query_params)) == figures(app)
    set_to(app, "selectbox", "First basket", 8)
    assert control(app.selectbox, "Second basket").value == 0

    upload(app, "odd.json", json.dumps([["x", "<b>]**"], ["x", "y"]]).encode())
    assert picture(app) == {1: {"&lt;b&gt;]**"}, 2: {"y"}}
    assert any(r"\<b\>\]\*\*]" in text.value for text in app.markdown)
    assert "Any one basket" in words(upload(app, "one.json", b'[["x", "y"], ["x"]]'))


@pytest.mark.parametrize("pair", ["1,1", "1,3", "2"])
def test_a_pair_that_the_data_does_not_have_is_noted(pair):
    assert "link's pair was not used" in words(visit("Dimension", example="toy", pair=pair))
