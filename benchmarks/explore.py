"""What the Explore page costs with 100,000 patterns: `python -m benchmarks.explore`.

Each figure is the processor time of one whole run of the page, without a browser. The peer is
pandas doing only the item filter, on the same patterns as mlxtend's frozensets.
"""

import os
import statistics
import time
from collections.abc import Callable, Iterator
from typing import Any

from streamlit.testing.v1 import AppTest

from benchmarks.common import machine, print_table, public_file
from vcsample_core.results.filters import Filters, items_of
from vcsample_ui.shell.launch import DATA_VARIABLE, app_script

CASES = {
    "mushroom.dat": {"theta": "0.15"},
    "chess.dat": {"task": "rules", "theta": "0.85", "gamma": "0.5"},
}


def milliseconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return 1000 * (time.process_time() - start)


def measure(name: str, query: dict[str, str]) -> Iterator[tuple[str, str, str, str]]:
    os.environ[DATA_VARIABLE] = str(public_file(name).parent)
    app = AppTest.from_file(app_script(), default_timeout=300).switch_page("pages/explore.py")
    app.query_params.update({"file": name, "method": "exact", **query})
    app.run()
    state, result = app.session_state["exploring"], app.session_state["session"].run.result
    rules, item = result.goal.task == "rules", items_of(result.patterns)[0]
    frame = result.to_frame()
    sets = frame["antecedents" if rules else "itemsets"]
    peer = statistics.median(milliseconds(lambda: frame[sets.map({item}.issubset)]) for _ in "123")

    def page(tab: str = "table", **filters: Any) -> float:
        state.tab = tab
        state.change(**vars(Filters(**filters)))
        taken = milliseconds(app.run)
        assert not app.exception, app.exception
        return taken

    times = {
        "nothing changed": statistics.median(page() for _ in range(5)),
        "an item filter": page(items=(item,)),
        "sorting": page(sort_by="lift" if rules else "length"),
        "non-redundant" if rules else "closed": page(
            condensed="non-redundant" if rules else "closed"
        ),
        **{tab: page(tab) for tab in ("scatter", "matrix", "network")},
        "scatter, nothing changed": statistics.median(page("scatter") for _ in range(5)),
    }
    for step, taken in times.items():
        yield (
            f"{name}, {len(result):,} {result.goal.task}",
            step,
            f"{taken:.0f}",
            f"{taken / peer:.1f}",
        )


if __name__ == "__main__":
    print(machine())
    rows = (row for name, query in CASES.items() for row in measure(name, query))
    print_table(["patterns", "run of the page", "ms", "× the pandas filter"], rows)
