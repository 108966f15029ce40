"""Progress, cancelling, threads and the cache of compiled kernels."""

import multiprocessing
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

from tests.core.mining.samples import one_basket, random_baskets
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import Cancelled
from vcsample_core.data.rows import Rows
from vcsample_core.mining import jobs, reference, search
from vcsample_core.mining.counting import count_itemsets
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.warm import warm_up
from vcsample_core.runtime.compiled import Kernel
from vcsample_core.runtime.progress import silent


def half_full(rows, items):
    table = np.random.default_rng(8).random((rows, items)) < 0.5
    offsets = np.concatenate([[0], np.cumsum(table.sum(axis=1))])
    return Baskets.from_codes(np.nonzero(table)[1], offsets, map(str, range(items)))


def cancel_on_third(wanted, error):
    """The first report comes before the work starts, so the third is from the thick of it."""
    callers = []

    def progress(stage, done):
        assert done is None or 0 <= done <= 1
        if stage == wanted:
            callers.append(threading.current_thread())
            if len(callers) == 3:
                assert set(callers) == {threading.main_thread()}
                raise error

    return progress


@pytest.fixture
def budgets(monkeypatch):
    """Report often, keep the budget of each search, and check that no thread is left."""
    monkeypatch.setattr(jobs, "REPORT_SECONDS", 0.002)
    monkeypatch.setattr(reference, "REPORT_SECONDS", 0.002)
    made = []
    monkeypatch.setattr(
        search, "new_budget", lambda *limit: made.append(jobs.new_budget(*limit)) or made[-1]
    )
    yield made
    for thread in threading.enumerate():
        if thread.name.startswith("vcsample-miner"):
            thread.join(30)
            assert not thread.is_alive()


@pytest.mark.parametrize("error", [Cancelled, KeyboardInterrupt])
@pytest.mark.parametrize("preference", [0.0, 1e9])
def test_a_search_is_stopped(budgets, error, preference, monkeypatch):
    monkeypatch.setattr(search, "ROOT_PREFERENCE", preference)
    monkeypatch.setattr(search, "INNER_PREFERENCE", preference)
    miner = Miner(max_patterns=20_000_000, progress=cancel_on_third("Mining", error))
    with pytest.raises(error):
        miner.itemsets(half_full(20_000, 60), 20)
    # Each thread paid for at most its last batch after it was told to stop.
    assert -100_000 < budgets[-1][0] < 0


@pytest.mark.usefixtures("budgets")
def test_rules_are_stopped():
    miner = Miner(max_patterns=50_000_000, progress=cancel_on_third("Finding rules", Cancelled))
    with pytest.raises(Cancelled):
        miner.rules(Miner().itemsets(one_basket(18), 1), Fraction(1))


@pytest.mark.usefixtures("budgets")
def test_counting_is_stopped():
    itemsets = Miner().itemsets(one_basket(19), 1)
    with pytest.raises(Cancelled):
        count_itemsets(
            half_full(200_000, 19),
            Rows(itemsets.items, itemsets.offsets),
            cancel_on_third("Counting itemsets", Cancelled),
        )


@pytest.mark.usefixtures("budgets")
@pytest.mark.parametrize("engine", ["fpgrowth", "apriori"])
def test_mlxtend_is_stopped(engine):
    miner = Miner(engine, 4, progress=cancel_on_third(f"Mining with {engine}", Cancelled))
    with pytest.raises(Cancelled):
        miner.itemsets(half_full(50_000, 60), 1)


def test_several_threads_mine_at_once():
    def mine(seed):
        baskets = random_baskets(30_000, 200, 6, seed % 3, heaviest=3)
        itemsets = Miner().itemsets(baskets, 30)
        assert (count_itemsets(baskets, itemsets) == itemsets.counts).all()
        return itemsets.items.tolist(), Miner().rules(itemsets, Fraction(1, 4)).antecedent.tolist()

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(mine, range(6))) == 2 * [mine(seed) for seed in range(3)]


def thread_of_a_job():
    return jobs.run_jobs(
        lambda _: threading.current_thread(), [0], jobs.new_budget(), "", silent, brief=False
    )[0]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_thread_stays_for_the_next_job_but_not_across_a_fork(monkeypatch):
    monkeypatch.setattr(jobs, "IDLE_SECONDS", 5)
    assert thread_of_a_job() is thread_of_a_job() is not threading.current_thread()
    child = multiprocessing.get_context("fork").Process(target=thread_of_a_job, daemon=True)
    child.start()
    child.join(30)
    assert child.exitcode == 0


def test_warming_up_leaves_nothing_to_load(monkeypatch):
    warm_up()
    monkeypatch.setattr(Kernel, "_load", lambda kernel, kinds: pytest.fail(f"{kernel} {kinds}"))
    for items, length in ((12, 20), (3000, 8)):
        baskets = random_baskets(20_000, items, length, seed=0, heaviest=5).merged()
        itemsets = Miner(max_length=3).itemsets(baskets, 20)
        Miner().rules(Miner().top_k(baskets, 500), Fraction(1, 3))
        assert (count_itemsets(baskets, itemsets) == itemsets.counts).all()
