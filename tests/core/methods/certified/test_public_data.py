from dataclasses import replace

import numpy as np
import pytest

from tests.brute_force import as_dict
from vcsample_core.data.goal import TASKS, Goal
from vcsample_core.methods.certified.rounds import solve
from vcsample_core.methods.exact import exact_patterns, mine_all
from vcsample_core.methods.job import Job, Outcome
from vcsample_core.methods.verify import verify
from vcsample_core.reading.read import read_path
from vcsample_core.results.comparison import compare
from vcsample_core.sources.memory import MemorySource

FILES = {
    "retail.dat": (0.005, 0.5),
    "bms-webview-1.dat": (0.002, 0.5),
    "T10I4D100K.dat": (0.005, 0.5),
    "mushroom.dat": (0.4, 0.9),
    "chess.dat": (0.9, 0.95),
    "groceries.csv": (0.01, 0.25),
}


@pytest.mark.parametrize(("name", "thresholds"), FILES.items())
def test_verifying_equals_exact_mining_from_a_good_and_a_bad_sample(public_data, name, thresholds):
    baskets = read_path(str(public_data / "benchmarks" / name)).baskets
    rng = np.random.default_rng(0)
    for task in TASKS:
        job = Job(MemorySource(baskets), Goal(task, theta=thresholds[0], gamma=thresholds[1]), rng)
        exact = as_dict(mine_all(baskets, job.goal, job.miner))
        good = solve(replace(job, source=MemorySource(baskets).replicate(10**6)))
        bad = Outcome(replace(job.miner, max_length=2).top_k(baskets.draw(3, rng), 5), 3)
        assert not good.exact
        assert as_dict(verify(job, good).patterns) == exact
        from_bad = verify(job, bad)
        assert as_dict(from_bad.patterns) == exact
        assert 1 < from_bad.verification.passes <= 5


@pytest.mark.parametrize(("name", "most"), [("groceries.csv", 6_700), ("retail.dat", 14_000)])
def test_a_file_of_ordinary_size_is_sampled_as_it_is(public_data, name, most):
    source = MemorySource(read_path(str(public_data / "benchmarks" / name)).baskets)
    goal = Goal(theta=0.02, epsilon=0.01)
    exact = exact_patterns(source, goal)
    outcomes = [solve(Job(source, goal, np.random.default_rng(seed))) for seed in range(9)]
    assert np.median([outcome.sample_size for outcome in outcomes]) <= most
    assert sum(compare(outcome.patterns, goal, source, exact).close for outcome in outcomes) >= 6
