"""A real scheduler and real worker processes, on the loopback address."""

import json
import os
import signal
import socket
import subprocess
import sys
import time

import dask.dataframe as dd
import pandas as pd
import pytest

import vcsample
from benchmarks.loopback import START_SECONDS, loopback_cluster
from tests.core.streaming.forms import BASKETS, FORMS, facts, rows
from vcsample import DataError, Goal, VcsampleError
from vcsample_core.streaming import cluster as connecting
from vcsample_core.streaming import remote, shards
from vcsample_core.streaming.cluster import connect
from vcsample_core.streaming.runner import map_tasks

GOAL = Goal("rules", theta=0.15, gamma=0.5, epsilon=0.1)
METHODS = {
    "vc": {},
    "certified": {"method": "certified"},
    "parma": {"method": "parma", "samples": 3},
    "verified": {"verify": True},
}


class Team:
    def __init__(self, cluster, client):
        self.cluster, self.client, self.workers = cluster, client, []

    def resize(self, count):
        while len(self.workers) < count:
            self.workers.append(self.cluster.start_worker())
        while len(self.workers) > count:
            self.kill_one()
        self.client.wait_for_workers(count, START_SECONDS)
        return self.client

    def kill_one(self):
        worker = self.workers.pop(0)
        worker.kill()
        worker.wait()


@pytest.fixture(autouse=True)
def tiny_blocks(monkeypatch):
    """Shards only: a draw depends on the size of a block, which workers would not share."""
    monkeypatch.setattr(shards, "SMALLEST_SHARD", 1_500)


@pytest.fixture(scope="module")
def team():
    with loopback_cluster() as cluster, connect(cluster.address) as client:
        yield Team(cluster, client)


def mine(data, method, **how):
    result = vcsample.mine(data, GOAL, replicate=10**5, seed=1, **METHODS[method], **how)
    assert len(result)
    assert result.sample_size < result.baskets
    return rows(result)


def test_each_method_gives_one_result_on_one_worker_on_two_and_on_none(team, tmp_path):
    for size in (1, 2):
        client = team.resize(size)
        for form in ("plain", "long"):
            path = FORMS[form](tmp_path)
            local, spread = vcsample.read(path, stream=True), vcsample.read(path, client=client)
            for method in METHODS:
                assert mine(spread, method, client=client) == mine(local, method)


@pytest.mark.parametrize("form", ["folder", "long folder", "parquet lists", "one-hot"])
def test_a_cluster_gives_the_same_profile_and_exact_result(team, form, tmp_path):
    data = vcsample.read(FORMS[form](tmp_path), client=team.resize(2))
    assert facts(data) == facts(BASKETS)
    assert rows(vcsample.mine(data, GOAL, method="exact")) == rows(vcsample.mine(BASKETS, GOAL))


@pytest.mark.parametrize("on_cluster", [True, False])
@pytest.mark.parametrize("layout", ["baskets", "long"])
def test_a_dask_frame_is_a_source(team, layout, on_cluster):
    frame = pd.DataFrame({"order_id": range(len(BASKETS)), "items": BASKETS})
    if layout == "long":
        frame = frame.explode("items").sample(frac=1, random_state=0, ignore_index=True)
    else:
        frame["items"] = frame["items"].str.join(",")
    client = team.resize(2) if on_cluster else None
    data = vcsample.read(dd.from_pandas(frame, npartitions=4), client=client)
    assert (data.layout, facts(data)) == (layout, facts(BASKETS))
    assert rows(vcsample.mine(data, GOAL, method="exact")) == rows(vcsample.mine(BASKETS, GOAL))


@pytest.mark.parametrize("ballast", [b"", bytes(remote.LARGEST_COPIED)], ids=["small", "large"])
def test_a_worker_takes_the_tasks_in_the_order_that_answers_are_claimed(team, ballast):
    def stamp(index):
        return time.monotonic_ns(), index, len(ballast)

    answers = map_tasks(stamp, range(20), team.resize(1))
    assert [answer[1:] for answer in sorted(answers)] == [(i, len(ballast)) for i in range(20)]


def test_a_part_that_cannot_be_read_fails_the_run_by_name(team, tmp_path):
    folder = FORMS["folder"](tmp_path)
    data = vcsample.read(folder, client=team.resize(2))
    (folder / "2.csv").unlink()
    with pytest.raises(DataError, match=r"2\.csv"):
        mine(data, "vc")


@pytest.mark.parametrize(
    ("method", "form", "stage", "largest_copied"),
    [
        ("vc", "plain", "Drawing the sample", remote.LARGEST_COPIED),
        ("certified", "long", "Drawing the sample", remote.LARGEST_COPIED),
        ("parma", "plain", "Mining the samples", remote.LARGEST_COPIED),
        ("verified", "plain", "Counting in every basket", remote.LARGEST_COPIED),
        ("verified", "plain", "Counting in every basket", 0),
    ],
)
def test_a_worker_killed_in_mid_run_changes_nothing(
    team, method, form, stage, largest_copied, tmp_path, monkeypatch
):
    monkeypatch.setattr(remote, "LARGEST_COPIED", largest_copied)
    path, client = FORMS[form](tmp_path), team.resize(2)
    pids, on_cluster, killed = client.run(os.getpid), remote.on_cluster, []

    def kill_a_busy_worker(stage, done):
        busy = [pids[address] for address, tasks in client.processing().items() if tasks]
        if busy and not killed:
            killed.append(busy[0])
            team.workers.sort(key=lambda worker: worker.pid != busy[0])
            team.kill_one()
            team.workers[0].send_signal(signal.SIGCONT)

    def sabotaged(function, arguments, client, progress, now):
        if now == stage and not killed:
            for worker in team.workers:  # Frozen, so that one dies with its tasks in hand.
                worker.send_signal(signal.SIGSTOP)
            progress = kill_a_busy_worker
        return on_cluster(function, arguments, client, progress, now)

    monkeypatch.setattr(remote, "on_cluster", sabotaged)
    disturbed = mine(vcsample.read(path, client=client), method, client=client)
    assert killed
    assert disturbed == mine(vcsample.read(path, stream=True), method)


def test_the_command_line_starts_a_local_cluster(tmp_path):
    arguments = ["profile", str(FORMS["folder"](tmp_path)), "--scheduler", "local", "--json"]
    done = subprocess.run([sys.executable, "-m", "vcsample", *arguments], capture_output=True)
    assert facts(BASKETS).items() <= json.loads(done.stdout).items()
    assert b"Traceback" not in done.stderr


def test_an_unreachable_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(connecting, "CONNECT_SECONDS", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(VcsampleError, match=address), connect(address):
            pass


def test_without_dask_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(VcsampleError, match=r"pip install 'vcsample\[dask\]'"), connect("local"):
        pass
