"""Pinned scenarios beside the one on the screen, as a table and as a download."""

from string import ascii_uppercase

import pandas as pd
import streamlit as st

from vcsample_core.data.goal import MAX_BASKETS
from vcsample_core.methods.certified.size_range import size_range
from vcsample_core.results.promise import decimal
from vcsample_core.sizing.plan import affordable_epsilon, forecast_draws
from vcsample_ui.shell.page import View
from vcsample_ui.shell.settings import Settings
from vcsample_ui.shell.sizing import sizing_for
from vcsample_ui.size.planner import MOST_SCENARIOS, Planner, scenario_of

Record = dict[str, str | float | None]

RESULTS = {
    "sample": "Sample, by the bound",
    "times_first": "Times the first",
    "share": "Share of the data",
    "budget_epsilon": "ε that the budget buys",
    "certified_low": "Certified, low estimate",
    "certified_high": "Certified, high estimate",
}
INPUTS = {
    "baskets": "Baskets",
    "longest": "Longest basket",
    "d": "d",
    "task": "Task",
    "error": "Kind of error",
    "epsilon": "Accuracy ε",
    "delta": "Risk δ",
    "theta": "Minimum frequency θ",
    "k": "Number of itemsets K",
    "gamma": "Minimum confidence γ",
    "c": "Constant c",
    "c_relative": "Constant c′",
}


def comparison(view: View, planner: Planner) -> None:
    now, pinned = scenario_of(view.sizing), planner.scenarios
    named = dict(zip(ascii_uppercase, pinned, strict=False))
    rows = records(named if now in pinned else named | {"Now": now}, planner.budget)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Pin this scenario",
            icon=":material/keep:",
            on_click=planner.pin,
            args=[now],
            disabled=now in pinned or len(pinned) == MOST_SCENARIOS,
        )
        if not pinned:
            st.caption("Then change a setting, and see the two side by side.", width="content")
            return
        st.download_button(
            "Download the comparison",
            as_csv(rows),
            "sample-sizes.csv",
            "text/csv",
            icon=":material/download:",
            on_click="ignore",
        )
        for name, scenario in named.items():
            st.button(f"Unpin {name}", type="tertiary", on_click=planner.unpin, args=[scenario])
    st.table(_table(rows), border="horizontal", width="content", alt="The scenarios, compared")


def records(scenarios: dict[str, Settings], budget: int) -> list[Record]:
    rows: list[Record] = []
    first = 0
    for name, scenario in scenarios.items():
        goal, d, baskets = scenario.goal, sizing_for(scenario, None).d, scenario.baskets
        draws = forecast_draws(goal, d)
        first = first or draws.total
        low, high = size_range(goal, baskets or MAX_BASKETS)
        rows.append(
            {"scenario": name}
            | {setting: d if setting == "d" else scenario.value(setting) for setting in INPUTS}
            | {
                "sample": draws.total,
                "of_which_pilot": draws.pilots,
                "times_first": draws.total / first,
                "share": draws.total / baskets if baskets else None,
                "budget": budget,
                "budget_epsilon": affordable_epsilon(goal, d, budget),
                "certified_low": low,
                "certified_high": high,
            }
        )
    return rows


def as_csv(rows: list[Record]) -> bytes:
    text: str = pd.DataFrame(rows, dtype=object).to_csv(index=False)
    return text.encode()


def _table(rows: list[Record]) -> pd.DataFrame:
    """The settings in which the scenarios differ, then what follows from them."""
    differing = {name: title for name, title in INPUTS.items() if len({r[name] for r in rows}) > 1}
    titles = differing | RESULTS
    columns = {row["scenario"]: [_cell(name, row[name]) for name in titles] for row in rows}
    return pd.DataFrame(columns, index=list(titles.values()))


def _cell(name: str, value: str | float | None) -> str:
    if value is None or isinstance(value, str):
        return value or "–"
    if isinstance(value, int):
        return f"**{value:,}**" if name == "sample" else f"{value:,}"
    if name == "share":
        return f"{decimal(float(f'{100 * value:.3g}'))}%" if value < 1 else "all"
    return decimal(float(f"{value:.{3 if name == 'times_first' else 6}g}"))
