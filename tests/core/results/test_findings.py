import pytest
from hypothesis import given

import vcsample
from tests.brute_force import small_datasets
from vcsample import Goal
from vcsample_core.results.findings import Finding, certainty, findings, percent, plain_promise

BAKERY = (
    [["bread", "coffee"]] * 852 + [["bread"]] * 2245 + [["coffee"]] * 3676 + [["tea"]] * 2658
) + [["toast", "jam"]] * 100


def sentences(result, **options):
    return [finding.sentence for finding in findings(result, **options)]


@pytest.mark.parametrize(
    "options",
    [
        {"method": "exact"},
        {"method": "exact", "replicate": 1000},
        {"method": "certified", "replicate": 1000, "evidence": True},
    ],
)
@pytest.mark.parametrize("task", ["itemsets", "rules"])
def test_findings_count_the_real_baskets(task, options):
    result = vcsample.mine(BAKERY, Goal(task, theta=0.01, gamma=0.1), seed=0, **options)
    first, second = sentences(result, limit=2)
    assert first.endswith("(100%): 95 times as often as baskets in general (1.0%).")
    assert second == (
        "Of 3,097 baskets with bread, 852 also had coffee (28%): "
        "less often than baskets in general (48%)."
    )


@given(small_datasets)
def test_every_count_agrees_with_brute_force(lists):
    def holding(items):
        return sum(set(items) <= set(map(str, basket)) for basket in lists)

    for task in ("itemsets", "rules"):
        result = vcsample.mine(lists, Goal(task, theta=0.1, gamma=0.1), method="exact")
        for one in findings(result.filter(min_items=2)) + findings(result):
            counts = one.count, one.left_count, one.right_count
            assert counts == tuple(map(holding, (one.left + one.right, one.left, one.right)))


def test_an_itemset_gets_the_verdict_of_its_rule():
    baskets = [*BAKERY, ["scone", "cream"], ["scone"], ["cream"]]

    def verdicts(task):
        goal = Goal(task, theta=0.0001, gamma=0.01)
        found = findings(vcsample.mine(baskets, goal, method="exact", evidence=True), limit=3)
        return [(set(one.left + one.right), one.verdict) for one in found]

    assert verdicts("itemsets") == verdicts("rules")
    assert [verdict for _, verdict in verdicts("rules")] == ["significant", "significant", ""]
    few = vcsample.mine([["a", "b"], ["c"]], method="exact", evidence=True)
    assert findings(few)[0].verdict == "could be chance"


def test_a_sample_without_evidence_tells_only_rounded_shares():
    result = vcsample.mine(BAKERY, Goal(theta=0.05), replicate=10**6, seed=0)
    told = sentences(result)
    assert told[0].startswith(
        ("About 27% of baskets with bread", "About 28% of baskets with bread")
    )
    assert not any("Of " in sentence or "." in sentence[:-1] for sentence in told)


def test_items_that_are_nearly_everywhere_do_not_lead():
    baskets = [["bag", "receipt"]] * 900 + [["bag", "receipt", "tea", "jam"]] * 20
    baskets += [["bag", "receipt", "tea"], ["bag", "receipt", "jam"]] * 30 + [["gum"]] * 20
    result = vcsample.mine(baskets, Goal(max_length=2), method="exact", evidence=True)
    first, second = sentences(result, limit=2)
    assert "tea" in first
    assert "(100%): slightly more often than baskets in general (98%)" in second


def test_no_item_takes_over_and_a_placeholder_comes_last():
    hub = [["hub", name] for name in "abcde"] * 20
    baskets = (
        hub + [["x", "y"], ["x"], ["y"]] * 10 + [["x"], ["y"], ["z"]] * 25 + [["NONE", "q"]] * 9
    )
    result = vcsample.mine(baskets, method="exact")
    pairs = [one.left + one.right for one in findings(result, limit=7)]
    assert ["hub" in pair for pair in pairs] == [True] * 3 + [False, True, True, False]
    assert "NONE" in pairs[-1]


@pytest.mark.parametrize(
    ("share", "error", "shown"),
    [
        (0, 0, "0%"),
        (1, 0, "100%"),
        (0.1, 0, "10%"),
        (0.00042, 0, "0.042%"),
        (0.004, 0.01, "under 1%"),
        (0.275, 0.0001, "28%"),
    ],
)
def test_percentages(share, error, shown):
    assert percent(share, error) == shown


def test_the_promise_is_one_sentence_that_never_overstates():
    goal = Goal(theta=0.089)
    result = vcsample.mine(BAKERY, goal, method="certified", replicate=1000, seed=0)
    assert plain_promise(result) == (
        "With probability at least 90%, the sample found every itemset that is in at least 8.9% "
        "of the 9,531 real baskets, and gives each frequency to within 1 percentage point."
    )
    assert certainty(result).startswith("Certain to qualify: 3. Borderline: 1,")
    assert "not complete" in plain_promise(result.filter(with_items="tea"))
    assert "no guarantee" in plain_promise(vcsample.mine(BAKERY, goal, sample_size=50, seed=0))


def test_a_share_at_the_edge_is_not_hedged_twice():
    assert Finding(("a",), ("b",), 999, 1000, 999, 2000, None, 0.01).sentence.startswith("Over 99%")
    assert Finding((), ("b",), 1, 2000, 1, 2000, None, 0.01).sentence.startswith("Under 1% of")
