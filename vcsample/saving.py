"""A result as a file, in the format that its name ends in."""

from pathlib import Path
from typing import TYPE_CHECKING

from vcsample_core.results.output import check_output, write_whole
from vcsample_core.runtime.progress import Progress, silent

if TYPE_CHECKING:
    from vcsample_core.results.comparison import Comparison
    from vcsample_core.results.result import Result
    from vcsample_core.workflow.dataset import Dataset

REPORT = ".html"


def check_target(path: Path, source: str | None) -> None:
    from vcsample_core.results.export import FORMATS

    check_output(path, [*FORMATS, REPORT], source)


def save_result(
    path: Path,
    result: "Result",
    comparison: "Comparison | None" = None,
    dataset: "Dataset | None" = None,
    progress: Progress = silent,
) -> None:
    """Given the dataset, a report describes it too."""
    from vcsample_core.results.export import FORMATS
    from vcsample_core.sources.profile import profile_source

    if path.suffix.lower() != REPORT:
        write_whole(path, [FORMATS[path.suffix.lower()].write(result, comparison)])
        return
    from vcsample_ui.report.html import html_report

    profile = profile_source(dataset.source, progress) if dataset else None
    write_whole(path, [html_report(result, dataset, profile, comparison)])
