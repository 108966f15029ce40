"""What goes with some items: one counting pass, with no threshold on frequency or confidence."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vcsample_core.data.arrays import Flags, Floats, Integers
from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import whole_number
from vcsample_core.data.text import listed
from vcsample_core.results.evidence import fisher_log_p, log_critical_value
from vcsample_core.results.findings import Finding, Spelling, joined
from vcsample_core.results.items import codes_in_source
from vcsample_core.results.promise import counted
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.given import single_items, with_items
from vcsample_core.workflow.dataset import Dataset
from vcsample_core.workflow.mine import keeps_case


@dataclass(frozen=True, eq=False, repr=False)
class Partners:
    """`count` of the `baskets` hold all of `items`. The arrays follow `labels`.

    The partners come in order of their evidence, so the significant ones lead. `counts` are the
    baskets that hold a partner with the items, and `own_counts` those that hold it at all.
    """

    items: tuple[str, ...]
    count: int
    baskets: int
    labels: tuple[str, ...]
    counts: Integers
    own_counts: Integers
    p_values: Floats
    significant: Flags

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        return f"<Partners: {len(self):,} of {listed(self.items)}>"

    @property
    def confidences(self) -> Floats:
        return self.counts / max(1, self.count)

    @property
    def lifts(self) -> Floats:
        return self.confidences * self.baskets / self.own_counts

    def summary(self, spell: Spelling = str) -> str:
        """The answer in a sentence. `spell` is given each label, to escape it or to mark it up."""
        names, significant = joined(self.items, spell), int(self.significant.sum())
        if not self.count:
            return f"No basket holds {names} together."
        if not len(self):
            return f"No partner was found in the {counted(self.count, 'basket')} with {names}."
        some = {0: "No item goes", 1: "1 item goes"}.get(significant, f"{significant:,} items go")
        return f"{some} with {names} more often than chance could explain."

    def findings(self, limit: int) -> list[Finding]:
        rows = zip(
            self.labels[:limit], self.counts, self.own_counts, self.significant, strict=False
        )
        return [
            Finding(self.items, (label,), int(both), self.count, int(own), self.baskets, bool(sure))
            for label, both, own, sure in rows
        ]

    def columns(self) -> dict[str, list[Any]]:
        """Under the names that JSON and frames have."""
        return {
            "item": list(self.labels),
            "count": self.counts.tolist(),
            "confidence": self.confidences.tolist(),
            "lift": self.lifts.tolist(),
            "p_value": self.p_values.tolist(),
            "significant": self.significant.tolist(),
        }


def find_partners(
    dataset: Dataset, items: Sequence[str], min_count: int = 1, progress: Progress = silent
) -> Partners:
    """Every item that shares at least `min_count` baskets with all of `items`."""
    min_count = whole_number("The minimum count", min_count)
    if not items:
        raise SettingError("No item was named. Give at least one, such as 'coffee'.")
    source = dataset.source
    own = source.survey(progress).item_counts
    codes = codes_in_source(items, source, keeps_case(dataset), progress)
    together = source.tally(with_items(single_items(len(own)), codes), progress).itemsets
    count = int(together[codes[0]])
    together[codes] = 0
    found = np.flatnonzero(together >= min_count)
    log_p = fisher_log_p(together[found], np.full(len(found), count), own[found], source.n)
    critical = log_critical_value(np.array([len(codes) + 1]), int(np.count_nonzero(own)))
    labels = source.labels
    keys = list(zip(log_p, -together[found], (labels[code] for code in found), strict=True))
    order = np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)
    found, log_p = found[order], log_p[order]
    return Partners(
        tuple(labels[code] for code in codes),
        count,
        source.n,
        tuple(labels[code] for code in found),
        together[found],
        own[found],
        np.exp(log_p),
        log_p <= critical,
    )
