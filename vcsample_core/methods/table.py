"""The methods on offer. Each module has a `solve(job)`, and is imported only when it runs."""

from typing import NamedTuple


class Method(NamedTuple):
    module: str
    title: str
    summary: str


METHODS = {
    "vc": Method(
        "vcsample_core.methods.vc",
        "VC bound",
        "One sample, sized beforehand by the d-index. Its constant is empirical.",
    ),
    "certified": Method(
        "vcsample_core.methods.certified.rounds",
        "Certified",
        "A far smaller sample, fitted to the data. Fully proved, with an interval per pattern.",
    ),
    "parma": Method(
        "vcsample_core.methods.parma",
        "PARMA",
        "The median of several samples, each nearly a full one: separate workers, but more work.",
    ),
    "exact": Method(
        "vcsample_core.methods.exact",
        "Exact",
        "Every basket is counted, so there is no error.",
    ),
}
