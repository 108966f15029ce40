"""The public types: the core's own, with what a script or a notebook does with them."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Self, TypeVar

from vcsample import notebook
from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import check_choice
from vcsample_core.data.messages import Setting
from vcsample_core.results import comparison, result
from vcsample_core.results.filters import Filters, filtered
from vcsample_core.sources import profile
from vcsample_core.workflow import dataset, partners

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

Items = str | Iterable[str] | None
Public = TypeVar("Public")


def made_public(kind: type[Public], inner: Any, **more: Any) -> Public:
    return kind(**{one.name: getattr(inner, one.name) for one in fields(inner) if one.init}, **more)


class Dataset(dataset.Dataset):
    """Baskets, loaded or streamed. `notes` list every guess and change made in reading them."""

    def _repr_html_(self) -> str:
        facts = {"Baskets": self.baskets, "Layout": self.layout}
        return notebook.summary(self.name, facts, self.notes)


class Profile(profile.Profile):
    """A dataset's counts, and its d-index with the proofs that it is no smaller and no larger."""

    def _repr_html_(self) -> str:
        return notebook.summary("Profile", self.facts())


class Result(result.Result):
    """The patterns, most frequent first, and how they were found. Read them through `to_frame`."""

    def filter(
        self,
        *,
        with_items: Items = None,
        without_items: Items = None,
        if_items: Items = None,
        then_items: Items = None,
        any_item: bool = False,
        min_items: int | None = None,
        max_items: int | None = None,
        min_frequency: float | None = None,
        max_frequency: float | None = None,
        min_confidence: float | None = None,
        max_confidence: float | None = None,
        min_lift: float | None = None,
        max_lift: float | None = None,
        closed: bool = False,
        maximal: bool = False,
        non_redundant: bool = False,
        significant: bool = False,
        certain: bool = False,
        borderline: bool = False,
        sort: str | None = None,
    ) -> Self:
        """Keep the patterns that meet every condition. What is left claims no completeness.

        Args:
            with_items: A label, or several, that a pattern must hold. Letter case does not matter,
                unless the data was read with `keep_case`.
            without_items: Labels that it must not hold.
            if_items: Labels that a rule's left side must hold.
            then_items: Labels that its right side must hold.
            any_item: One of the labels is enough, in each of with, if and then.
            min_items, max_items: The ends of a pattern's length, inclusive.
            min_frequency, max_frequency: The ends of its frequency.
            min_confidence, max_confidence: The ends of a rule's confidence.
            min_lift, max_lift: The ends of its lift.
            closed: No larger itemset of the result is as frequent.
            maximal: No larger itemset of the result holds it.
            non_redundant: No rule with only part of its left side is as confident.
            significant: The rule is unlikely to be chance. Mine with `evidence=True`.
            certain, borderline: Whether its interval's lower limits reach the thresholds.
            sort: "length" or a measure, such as "lift". The largest comes first.

        >>> import vcsample
        >>> found = vcsample.mine([["tea", "jam"], ["tea"]], vcsample.Goal(theta=0.5))
        >>> len(found), len(found.filter(with_items="jam", maximal=True))
        (3, 1)
        """
        given = {name: value for name, value in locals().items() if name != "self"}
        return filtered(self, Filters.from_arguments(**given))

    def plot(self, kind: str = "scatter") -> "Figure":
        """The app's Plotly figure: "scatter", "matrix", "network", or certified's "intervals"."""
        from vcsample_ui.figures import errors, patterns, patterns_network

        plots = {
            "scatter": patterns.scatter,
            "matrix": patterns.matrix,
            "network": patterns_network.network,
        }
        check_choice("kind of plot", kind, (*plots, "intervals"))
        if not len(self):
            raise SettingError("There is no pattern to plot. Lower θ or γ, or filter less.")
        if kind == "intervals":
            if self.intervals is None:
                method = Setting("method", "certified")
                raise SettingError(
                    "Only a sample by ", method, " has intervals. Plot another kind."
                )
            return errors.interval_plot(self)
        plot = plots[kind](self)
        if plot.figure is None:
            raise SettingError(f"{plot.caption} Plot another kind, or lower θ.")
        return plot.figure

    def _repr_html_(self) -> str:
        return notebook.of_result(self)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(comparison.Comparison):
    """A result beside the exact one. The arrays follow the result's rows."""

    result: Result = field(kw_only=True)

    def plot(self, measure: str = "frequency") -> "Figure":
        """The error of each pattern's "frequency", or of each rule's "confidence", against ±ε."""
        from vcsample_ui.figures.errors import error_plot, measured_errors

        measured = {errors.measure: errors for errors in measured_errors(self.result, self)}
        check_choice("measure", measure, tuple(measured))
        if not len(self.result):
            raise SettingError("There is no pattern to plot. Lower θ or γ, or filter less.")
        return error_plot(self.result, self, measured[measure])

    def _repr_html_(self) -> str:
        return notebook.of_comparison(self)


class Partners(partners.Partners):
    """What goes with `items`, which `count` baskets hold. The best evidence comes first."""

    def to_frame(self) -> "pd.DataFrame":
        """A row for each partner: item, count, confidence, lift, p_value and significant."""
        import pandas as pd

        return pd.DataFrame(self.columns())

    def _repr_html_(self) -> str:
        return notebook.of_partners(self)
