"""Mining and comparing with the current settings, for any page that needs a result."""

from dataclasses import fields, replace

from vcsample_core.mining.warm import warm_up
from vcsample_core.workflow.mine import compare_with_exact, mine_dataset
from vcsample_core.workflow.options import MineOptions
from vcsample_ui.shell.launch import cluster_client
from vcsample_ui.shell.page import View
from vcsample_ui.shell.session import Run
from vcsample_ui.shell.work import heavy_work


def mine_now(view: View) -> Run:
    """The result also becomes the session's `run`. On an error, the earlier one stays."""
    settings, data = view.settings, view.require_data()
    with heavy_work("Mining") as progress:
        progress("Loading the miner (compiled once, on first use)", None)
        warm_up()
        options = MineOptions(**{one.name: settings.value(one.name) for one in fields(MineOptions)})
        result = mine_dataset(data.dataset, settings.goal, options, cluster_client(), progress)
    view.session.run = Run(settings, data, result)
    return view.session.run


def compare_now(view: View, mined: Run) -> Run:
    result, data = mined.result, mined.data
    with heavy_work("Comparing with the exact result") as progress:
        exact, seconds = data.exact(result.goal, view.settings.max_patterns, progress)
        comparison = compare_with_exact(result, data.dataset, progress=progress, exact=exact)
    view.session.run = replace(mined, comparison=comparison, exact_seconds=seconds)
    return view.session.run
