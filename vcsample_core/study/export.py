"""A study's runs as CSV."""

import csv
import io
from collections.abc import Sequence
from dataclasses import astuple, fields

from vcsample_core.study.timing import Timing
from vcsample_core.study.trials import Trial


def runs_as_csv(runs: Sequence[Trial] | Sequence[Timing]) -> bytes:
    """A row for each of one or more runs. A measure that a run lacks is an empty cell."""
    text = io.StringIO()
    header = [field.name for field in fields(runs[0])]
    csv.writer(text).writerows([header, *map(astuple, runs)])
    return text.getvalue().encode("utf-8-sig")  # The mark lets Excel read the ε in a failure.
