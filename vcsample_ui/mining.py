"""Mining and comparing with the current settings, for any page that needs a result."""

from dataclasses import replace

from vcsample_core.methods.run import run
from vcsample_core.mining.warm import warm_up
from vcsample_core.results.comparison import compare
from vcsample_ui.launch import cluster_client
from vcsample_ui.session import Run
from vcsample_ui.shell import View
from vcsample_ui.work import heavy_work


def mine_now(view: View) -> Run:
    """The result also becomes the session's `run`. On an error, the earlier one stays."""
    settings, data = view.settings, view.require_data()
    with heavy_work("Mining") as progress:
        progress("Loading the miner (compiled once, on first use)", None)
        warm_up()
        result = run(
            data.source.replicate(settings.replicate),
            settings.goal,
            method=settings.method,
            engine=settings.engine,
            seed=settings.seed,
            verify=settings.verify,
            sample_size=settings.sample_size,
            samples=settings.samples,
            max_patterns=settings.max_patterns,
            client=cluster_client(),
            progress=progress,
        )
    view.session.run = Run(settings, data, result)
    return view.session.run


def compare_now(view: View, mined: Run) -> Run:
    result, data = mined.result, mined.data
    with heavy_work("Comparing with the exact result") as progress:
        exact, seconds = data.exact(result.goal, view.settings.max_patterns, progress)
        comparison = compare(result.patterns, result.goal, data.source, exact, progress)
    view.session.run = replace(mined, comparison=comparison, exact_seconds=seconds)
    return view.session.run
