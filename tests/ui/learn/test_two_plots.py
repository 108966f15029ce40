import numpy as np
import pytest

from tests.brute_force import subsets
from tests.ui.driving import click, figures, set_to, values, visit, words
from tests.ui.learn.driving import frequencies
from vcsample import Goal, required_size
from vcsample_ui.learn.size import ANSWERS, RIGHT
from vcsample_ui.learn.state import DIMENSIONS
from vcsample_ui.learn.two_plots import SAMPLES, SHOP_SIZES, hardest_shop, worst_error


def drawn(app):
    """The dots of each plot, a row for each shop, and its dashed line."""
    return [
        (values(dots["y"]).reshape(-1, SAMPLES), values(line["y"]))
        for dots, _, line in (plot["data"] for plot in figures(app))
    ]


@pytest.mark.parametrize("d", [1, 2, 6])
def test_the_worst_error_is_that_of_a_plain_count_of_every_itemset(d):
    shop, rng = hardest_shop(d, 10**9), np.random.default_rng(d)
    itemsets = list(subsets(shop.labels, d + 2))
    for size in (1, 3, 20, 20, 20, 1000):
        sample = shop.draw(size, rng)
        errors = frequencies(sample, itemsets) - frequencies(shop, itemsets)
        assert worst_error(shop, sample) == pytest.approx(np.abs(errors).max())


def test_on_arrival_the_error_grows_with_d_and_not_with_size():
    app = visit("Learn", upload="none.csv")
    left, right = (plot["data"][1]["text"] for plot in figures(app))
    assert left == [f"1,000,000 baskets, d = {d}" for d in DIMENSIONS]
    assert right == [f"{size:,} baskets, d = 8" for size in SHOP_SIZES]
    assert len({tuple(plot["layout"]["yaxis"]["range"]) for plot in figures(app)}) == 1

    def expected(d):
        """Half the mean absolute deviations of d + 1 equally likely kinds, in points."""
        return 100 * np.sqrt(np.array(d) / (2 * np.pi * 1000))

    (by_d, _), (by_size, _) = drawn(app)
    assert by_d.mean(axis=1) == pytest.approx(expected(DIMENSIONS), abs=0.6)  # 4 standard errors.
    assert by_size.mean(axis=1) == pytest.approx([expected(8)] * len(SHOP_SIZES), abs=0.6)
    assert f"from {by_d[0].mean():.1f} to {by_d[-1].mean():.1f}" in words(app)
    assert not np.array_equal(drawn(click(app, "Draw again"))[0][0], by_d)
    larger = drawn(set_to(app, "select_slider", "Baskets in a sample", 16_000))[0][0]
    assert larger.mean() == pytest.approx(by_d.mean() / 4, rel=0.1)


def test_the_bounds_sample_serves_every_size_and_not_a_much_larger_d():
    app = visit("Learn", step="size", shop_d=4, accuracy=0.1, upload="none.csv")
    assert f"{required_size(Goal(epsilon=0.1), 4):,}" in words(app).replace("{,}", ",")
    (by_d, _), (by_size, allowed) = drawn(app)
    assert set(allowed) == {5}
    assert f"{(by_size <= 5).sum()} of {by_size.size}" in words(app)
    assert (by_size <= 5).mean() >= 0.9
    assert by_d[-1].min() > 5
    for answer in ANSWERS:
        app.radio[0].set_value(answer).run()
        assert (len(app.success), len(app.warning)) == ((1, 0) if answer == RIGHT else (0, 1))
