"""`vcsample size`."""

from typing import Annotated

import typer

from vcsample.cli import options
from vcsample.cli.options import JsonFlag, Opener, Replicate
from vcsample.cli.terminal import print_facts, print_json, progress_bar, tell_notes
from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import Goal, replicated_size, whole_number
from vcsample_core.results.promise import basis, share_of_data
from vcsample_core.sizing.plan import required_size, sampling_obstacle


@options.with_groups(goal=options.goal_options, opener=options.reading_options)
def size(
    goal: Goal,
    opener: Opener,
    source: Annotated[str | None, typer.Argument(help=options.SOURCE_HELP)] = None,
    d: Annotated[int | None, typer.Option("--d", help="The d-index, in place of a SOURCE.")] = None,
    baskets: Annotated[int | None, typer.Option(help="The dataset's size, with --d.")] = None,
    replicate: Replicate = 1,
    as_json: JsonFlag = False,
) -> None:
    """Say how many baskets the vc method draws, for a dataset or for a given d-index."""
    whole_number("Replication", replicate)
    kth = None
    if source is not None and d is None and baskets is None:
        d, baskets, kth = _measure(source, goal, opener)
    elif source is not None or d is None:
        raise SettingError("Give either a SOURCE, or --d with or without --baskets, as in --d 58.")
    if baskets is not None:
        baskets = replicated_size(whole_number("The number of baskets", baskets), replicate)

    required = required_size(goal, d, kth)
    whole_dataset = baskets is not None and required >= baskets
    notes = [basis(goal, "vc")]
    if goal.needs_pilot:
        origin = "from the data" if kth else "from --theta"
        notes.append(
            f"This is the second sample, after a pilot. It takes the K-th frequency to be "
            f"{kth or goal.theta:.3g}, {origin}."
        )
    if obstacle := sampling_obstacle(goal):
        notes.append(obstacle)
    tell_notes(notes)

    if as_json:
        sample_size = baskets if whole_dataset else required
        answer = {"required": required, "sample_size": sample_size, "whole_dataset": whole_dataset}
        print_json(answer | {"d_index": d, "baskets": baskets, "notes": notes})
        return
    facts: dict[str, object] = {"Required sample": f"{required:,} baskets", "d-index": d}
    if baskets is not None:
        facts["Share of the data"] = share_of_data(required, baskets)
    if whole_dataset:
        facts["What happens"] = "It is all mined exactly. --method certified may still sample."
    print_facts(facts)


def _measure(source: str, goal: Goal, opener: Opener) -> tuple[int, int, float | None]:
    from vcsample_core.workflow.advice import kth_frequency, stand_in

    with progress_bar() as progress, opener.open(source, progress) as (dataset, _):
        data = dataset.source
        d = data.dimension(progress).d_index
        kth = kth_frequency(stand_in(data, progress), goal, progress) if goal.needs_pilot else None
        return d, data.n, kth
