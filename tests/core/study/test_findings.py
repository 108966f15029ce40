import pytest

from vcsample_core.data.goal import Goal
from vcsample_core.study.findings import by_size, overview, remarks, smallest_sufficient, verdict
from vcsample_core.study.trials import Trial


def points(close_of_ten):
    sizes = close_of_ten.items()
    return by_size(
        [Trial(size, run, 0, run < close, recall=1) for size, close in sizes for run in range(10)]
    )


@pytest.mark.parametrize(
    ("close_of_ten", "delta", "expected"),
    [
        ({10: 0, 100: 9, 1000: 10}, 0.1, 100),
        ({10: 0, 100: 9, 1000: 10}, 0.05, 1000),
        ({10: 3, 100: 10}, 0.7, 10),  # 1 − 0.7 is above 0.3 in floats.
        ({10: 10, 100: 8, 1000: 10}, 0.1, 1000),
        ({10: 10, 100: 8}, 0.1, None),
    ],
)
def test_a_size_would_have_done_only_if_every_larger_one_did(close_of_ten, delta, expected):
    assert smallest_sufficient(points(close_of_ten), Goal(delta=delta)) == expected


def test_the_verdict_says_no_more_than_was_seen():
    said = verdict(points({10: 0, 100: 10}), Goal(), 5000)
    assert said.startswith("A sample of 100 baskets, though not one of 10, would have done")
    assert said.endswith("5,000, 50 times as many.")
    assert "the smallest size tried" in verdict(points({100: 10}), Goal(), 5000)
    assert "times" not in verdict(points({9000: 10}), Goal(), 5000)
    assert verdict(points({100: 0}), Goal(), 5000).startswith("No size tried was enough")
    nothing = by_size([Trial(5, 1, 0, close=True, count=0)])
    assert verdict(nothing, Goal(), 5000).startswith("No itemset reaches")
    failed = by_size([Trial(5, 1, 0, failure="Too many.")])
    assert verdict(failed, Goal(), 5000).startswith("No sample could be mined")


def test_runs_without_a_result_count_against_a_size_and_are_named():
    good = {"close": True, "count": 3, "precision": 1.0, "recall": 1.0}
    found = by_size(
        [
            Trial(5, 1, 0, **good, largest_frequency_error=0.1, mean_frequency_error=0.02),
            Trial(5, 2, 0, **good, largest_frequency_error=0.3, mean_frequency_error=0.04),
            Trial(5, 3, 0, count=0, recall=0.0),
            Trial(5, 4, 0, failure="Too many."),
        ]
    )
    assert overview(found, Goal()) == {
        "Sample size": [5],
        "ε-close": ["2 of 4"],
        "Recall": [pytest.approx(2 / 3)],
        "Precision": [1],
        "Largest error": [0.3],
        "Mean error": [pytest.approx(0.03)],
    }
    assert remarks(found, Goal(), exact_count=3) == [
        "No result, so not ε-close, from 1 run at size 5. Too many.",
        "No itemset, so no error to measure, from 1 run at size 5.",
    ]
