import pickle
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vcsample
from tests import brute_force
from vcsample import Goal, LimitError, SettingError
from vcsample_core.data.baskets import Baskets
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.results.result import Focus
from vcsample_core.sources.memory import MemorySource
from vcsample_core.workflow.dataset import Dataset

MARKUP = "<script>$x$</script>"
SHOP = [["Tea", "jam", MARKUP]] * 30 + [["Tea", "milk"]] * 10 + [["milk"], ["egg"]] * 30
RULES = Goal("rules", theta=0.05, gamma=0.2, epsilon=0.05)


class InPasses(MemorySource):
    cheap_passes = False

    def whole(self, min_count, progress=None):
        return None


@pytest.mark.parametrize("kind", [MemorySource, InPasses])
@given(brute_force.small_datasets, st.data())
def test_a_narrowed_search_finds_what_brute_force_does(kind, baskets, data):
    source = kind(Baskets.from_lists(baskets))
    items = data.draw(st.lists(st.sampled_from(source.labels), min_size=1, unique=True))
    right = items[: data.draw(st.integers(0, len(items)))]
    theta, gamma = (data.draw(st.sampled_from([0.05, 0.25, 0.6])) for _ in range(2))
    longest = data.draw(st.sampled_from([None, 1, 2, 3]))

    def narrowed(task):
        goal = Goal(task, theta=theta, gamma=gamma, max_length=longest)
        focus = Focus(tuple(items), tuple(right))
        return brute_force.as_dict(exact_patterns(source, goal, focus=focus))

    def holding(itemsets):
        return {key: count for key, count in itemsets.items() if key >= set(items)}

    def fitting(rules):
        return {(a, b): n for (a, b), n in rules.items() if a | b >= set(items) and b >= set(right)}

    assert holding(narrowed("itemsets")) == holding(brute_force.frequent(baskets, theta, longest))
    every_rule, found = brute_force.rules(baskets, theta, gamma, longest), narrowed("rules")
    assert fitting(found) == fitting(every_rule)
    assert found.items() <= every_rule.items()


@given(brute_force.small_datasets, st.data())
def test_a_narrowed_search_changes_no_filters_answer(baskets, data):
    source = InPasses(Baskets.from_lists(baskets))
    task, place, kind = data.draw(
        st.sampled_from(
            [("itemsets", "with_items", kind) for kind in ("closed", "maximal")]
            + [("rules", f"{side}_items", "non_redundant") for side in ("with", "if", "then")]
        )
    )
    goal = Goal(task, theta=0.1, gamma=0.3, max_length=data.draw(st.sampled_from([None, 3])))
    wanted = {place: data.draw(st.sampled_from(source.labels))}
    narrowed = vcsample.mine(Dataset("", "baskets", (), source), goal, method="exact", **wanted)
    assert narrowed.unfiltered.focus
    whole = vcsample.mine(baskets, goal, method="exact")
    expected = whole.filter(**wanted, **{kind: True}).to_frame()
    assert narrowed.filter(**{kind: True}).to_frame().equals(expected)


def test_a_narrowed_search_succeeds_where_the_whole_passes_the_limit():
    baskets = [list(range(30))] * 50 + [["tea", "jam"]] * 50
    with pytest.raises(LimitError):
        vcsample.mine(baskets, RULES, max_patterns=100)
    found = vcsample.mine(baskets, RULES, max_patterns=100, then_items="TEA")
    assert brute_force.as_dict(found.patterns) == {(frozenset(["jam"]), frozenset(["tea"])): 50}
    assert not found.exact
    assert "not complete" in found.promise
    assert "filtered from" not in found.headline
    assert vcsample.compare(found, baskets, max_patterns=100).close


def test_filters_in_a_chain_judge_the_whole_result():
    found = vcsample.mine(SHOP, Goal(theta=0.05))
    chained = found.filter(without_items="jam", sort="length").filter(maximal=True)
    assert chained.to_frame()["itemsets"].tolist() == [{"Tea", "milk"}, {"egg"}]
    assert (chained.exact, chained.guaranteed, found.filter(sort="length").exact) == (0, 0, 1)
    compared = vcsample.compare(chained, SHOP)
    assert (compared.close, compared.true_frequencies.tolist()) == (True, [0.1, 0.3])


@pytest.mark.parametrize(
    ("goal", "arguments", "named"),
    [
        (RULES, {"with_items": "teas"}, "closest: 'Tea'"),
        (RULES, {"closed": True}, "closed"),
        (RULES, {"significant": True}, "evidence=True"),
        (RULES, {"min_lift": float("nan")}, "min_lift"),
        (RULES, {"sort": "beauty"}, "beauty"),
        (Goal(), {"then_items": "tea"}, "then_items"),
        (Goal(), {"sort": "lift"}, "sort='lift'"),
        (Goal(), {"closed": True, "maximal": True}, "maximal"),
    ],
)
def test_a_filter_that_does_not_fit_is_refused_by_name(goal, arguments, named):
    with pytest.raises(SettingError, match=named):
        vcsample.mine(SHOP, goal).filter(**arguments)


def test_letter_case_matters_only_where_it_was_kept(tmp_path):
    path = tmp_path / "shop.csv"
    path.write_text("Tea,jam\nTea,egg\njam,egg,Tea\n")
    assert vcsample.partners(path, "TEA").count == 3
    with pytest.raises(SettingError, match="closest: 'Tea'"):
        vcsample.partners(vcsample.read(path, keep_case=True), "TEA")


@given(brute_force.small_datasets, st.integers(1, 2))
def test_partners_have_the_counts_and_evidence_of_their_rules(baskets, how_many):
    items = frozenset(islice(sorted(set().union(*baskets)), how_many))
    rules = vcsample.mine(baskets, Goal("rules", min_count=1, gamma=1e-9), evidence=True)
    expected = {
        min(rule["consequents"]): rule
        for rule in rules.to_frame().to_dict("records")
        if rule["antecedents"] == items and len(rule["consequents"]) == 1
    }
    found = vcsample.partners(baskets, *items)
    assert found.count == sum(items <= set(basket) for basket in baskets)
    assert set(found.labels) == set(expected)
    assert np.all(np.diff(found.p_values) >= 0)
    for partner in found.to_frame().to_dict("records"):
        rule = expected[partner.pop("item")]
        assert partner == pytest.approx({name: rule[name] for name in partner})


def test_answers_display_escaped_plot_and_pickle(tmp_path):
    data = vcsample.read(SHOP)
    found = vcsample.mine(data, RULES, method="certified", replicate=10**6, seed=0)
    compared = vcsample.compare(found, data)
    for answer in (found, vcsample.partners(data, "tea")):
        assert "&lt;script&gt;" in answer._repr_html_()
    for answer in (data, vcsample.profile(data), found, compared):
        assert "<table>" in answer._repr_html_()
        assert "<script>" not in answer._repr_html_()
    for kind in ("scatter", "matrix", "network", "intervals"):
        assert found.plot(kind).data
    assert compared.plot("confidence").data
    assert pickle.loads(pickle.dumps(found)).filter(with_items="jam").plot().data
    assert "1,000,000 copies of 100 real baskets" in found.headline
    vcsample.save(found, tmp_path / "report.html")
    assert MARKUP not in (tmp_path / "report.html").read_text("utf-8")
