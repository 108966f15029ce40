"""A quick run of `benchmarks.validity`, and proof that its checks can fail."""

from dataclasses import replace
from functools import partial

import pytest

from benchmarks import hard_cases
from benchmarks.validity import check, check_part, pooled
from vcsample_core.data.goal import ERROR_KINDS, TASKS
from vcsample_core.methods.certified import judge
from vcsample_core.methods.certified.limits import Counts, count_limits
from vcsample_core.sources.generate import tight_family


@pytest.mark.parametrize("part", [None, 0.1, 0.5, 0.9])
def test_the_promise_holds_on_hard_data(part):
    records = []
    for number, (task, error) in enumerate((t, e) for t in TASKS for e in ERROR_KINDS):
        build = hard_cases.HARD_CASES[(number + round(10 * (part or 0))) % 5]
        records.append(check_part(partial(build, task, error), part, 8))
        assert build is not hard_cases.missed_by_the_pilot or records[-1].retried == 8
    whole = pooled(records)
    assert whole.valid, records
    assert whole.drawn / whole.sampled == pytest.approx(part or 0, abs=0.04)


@pytest.mark.parametrize(("task", "part"), [("itemsets", 0.9), ("top-k", 0.5), ("rules", None)])
def test_the_checks_fail_when_intervals_are_narrowed(task, part, monkeypatch):
    def narrowed(*arguments):
        value, low, high = count_limits(*arguments)
        return Counts(value, value - (value - low) // 4, value + (high - value) // 4)

    monkeypatch.setattr(judge, "count_limits", narrowed)
    record = check_part(partial(hard_cases.on_the_threshold, task, "absolute"), part, 10)
    assert not record.fits_delta(record.not_close)
    assert not record.fits_delta(record.interval_missed)


@pytest.mark.parametrize(("task", "part"), [("itemsets", None), ("top-k", 0.1), ("rules", 0.5)])
def test_the_checks_fail_when_outsiders_are_ignored(task, part, monkeypatch):
    monkeypatch.setattr(judge, "_outsiders_are_below", lambda *arguments: True)
    record = check_part(partial(hard_cases.missed_by_the_pilot, task, "absolute"), part, 10)
    assert not record.fits_delta(record.not_close)


def test_an_exact_fallback_does_not_count_as_evidence():
    case = hard_cases.tight("itemsets", "absolute")
    record = check(replace(case, baskets=tight_family(9)), 2)
    assert (record.sampled, record.valid) == (0, False)
