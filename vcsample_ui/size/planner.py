"""The planner's budget and pinned scenarios, and their form in a link."""

from dataclasses import dataclass, field, replace

import streamlit as st

from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import whole_number
from vcsample_ui.shell.link_values import option_name, parse_whole
from vcsample_ui.shell.page_link import PageLink, keep_in_link
from vcsample_ui.shell.settings import GOAL_FIELDS, Settings
from vcsample_ui.shell.sizing import Sizing
from vcsample_ui.shell.url import from_query, to_query

PARAMETERS = ("budget", "scenario")
DEFAULT_BUDGET = 100_000
MOST_SCENARIOS = 6
IN_A_SCENARIO = (*map(option_name, GOAL_FIELDS), "d", "baskets", "longest")


@dataclass
class Planner:
    """A scenario is a goal with typed figures, so it needs no data to be worked out again."""

    budget: int = DEFAULT_BUDGET
    scenarios: list[Settings] = field(default_factory=list)
    complaint: str | None = None

    def pin(self, scenario: Settings) -> None:
        if scenario not in self.scenarios and len(self.scenarios) < MOST_SCENARIOS:
            self.scenarios.append(scenario)

    def unpin(self, scenario: Settings) -> None:
        self.scenarios = [other for other in self.scenarios if other != scenario]


def current_planner(link: PageLink) -> Planner:
    planner: Planner = st.session_state.setdefault("planner", Planner())
    planner.budget = link.take("budget", planner.budget, parse_budget)
    planner.scenarios = link.take_all("scenario", planner.scenarios, _parse_scenarios)
    budget = None if planner.budget == DEFAULT_BUDGET else planner.budget
    keep_in_link({"budget": budget, "scenario": [_spelled(one) for one in planner.scenarios]})
    return planner


def scenario_of(sizing: Sizing) -> Settings:
    """The data's K-th frequency becomes θ, which stands for it where there is no data."""
    goal = replace(sizing.goal, theta=sizing.kth_frequency(sizing.goal) or sizing.goal.theta)
    d = None if sizing.d == sizing.longest else sizing.d
    return Settings(goal=goal, d=d, baskets=sizing.baskets, longest=sizing.longest)


def parse_budget(text: str) -> int:
    return whole_number("The budget", parse_whole(text))


def _spelled(scenario: Settings) -> str:
    """
    >>> _spelled(Settings(longest=200).changed(epsilon=0.02))
    'epsilon:0.02 longest:200'
    """
    query = to_query(scenario)
    return " ".join(f"{name}:{query[name][0]}" for name in IN_A_SCENARIO if name in query)


def _parse_scenarios(texts: list[str]) -> list[Settings]:
    if len(texts) > MOST_SCENARIOS:
        raise SettingError(f"Give at most {MOST_SCENARIOS} scenarios.")
    return list(dict.fromkeys(map(_parse_scenario, texts)))


def _parse_scenario(text: str) -> Settings:
    query: dict[str, list[str]] = {}
    for part in text.split():
        name, _, value = part.partition(":")
        query.setdefault(name, []).append(value)
    scenario, notes = from_query(query)
    if notes or set(query) - set(IN_A_SCENARIO) or not (scenario.d or scenario.longest):
        raise SettingError(
            "A scenario is a goal with d or longest, such as “epsilon:0.02 longest:200”."
        )
    return scenario
