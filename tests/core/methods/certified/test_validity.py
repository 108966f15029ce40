"""A quick run of `benchmarks.validity`, and proof that its checks can fail."""

from dataclasses import replace

import pytest

from benchmarks import hard_cases
from benchmarks.validity import check, pooled
from vcsample_core.data.goal import ERROR_KINDS, TASKS
from vcsample_core.methods.certified import judge
from vcsample_core.methods.certified.limits import Estimates, clopper_pearson
from vcsample_core.sources.generate import tight_family


@pytest.mark.parametrize("error", ERROR_KINDS)
@pytest.mark.parametrize("task", TASKS)
def test_the_promise_holds_on_hard_data(task, error):
    records = {build: check(build(task, error), 20) for build in hard_cases.HARD_CASES}
    assert all(record.valid for record in records.values()), records
    assert records[hard_cases.missed_by_the_pilot].retried == 20
    assert pooled(list(records.values())).valid


@pytest.mark.parametrize("error", ERROR_KINDS)
@pytest.mark.parametrize("task", TASKS)
def test_the_checks_fail_when_intervals_are_narrowed(task, error, monkeypatch):
    def narrowed(*arguments):
        value, low, high = clopper_pearson(*arguments)
        return Estimates(value, value - (value - low) / 4, value + (high - value) / 4)

    monkeypatch.setattr(judge, "clopper_pearson", narrowed)
    record = check(hard_cases.on_the_threshold(task, error), 20)
    assert not record.fits_delta(record.not_close)
    assert not record.fits_delta(record.interval_missed)


@pytest.mark.parametrize("task", TASKS)
def test_the_checks_fail_when_outsiders_are_ignored(task, monkeypatch):
    monkeypatch.setattr(judge, "_outsiders_are_below", lambda *arguments: True)
    record = check(hard_cases.missed_by_the_pilot(task, "absolute"), 20)
    assert not record.fits_delta(record.not_close)


def test_an_exact_fallback_does_not_count_as_evidence():
    case = hard_cases.tight("itemsets", "absolute")
    record = check(replace(case, baskets=tight_family(9)), 2)
    assert (record.sampled, record.valid) == (0, False)
