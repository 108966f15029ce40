"""`vcsample size`."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

import typer

from vcsample.cli import options
from vcsample.cli.options import JsonFlag, Opener, Replicate
from vcsample.cli.terminal import print_facts, print_json, progress_bar, tell_notes
from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import Goal, replicated_size, whole_number
from vcsample_core.results.promise import basis, copies_of, share_of_data
from vcsample_core.sizing.plan import (
    doubt_about_d,
    forecast_draws,
    required_size,
    sampling_obstacle,
)


@options.with_groups(goal=options.goal_options, opener=options.reading_options)
def size(
    goal: Goal,
    opener: Opener,
    source: Annotated[str | None, typer.Argument(help=options.SOURCE_HELP)] = None,
    d: Annotated[int | None, typer.Option("--d", help="The d-index, in place of a SOURCE.")] = None,
    longest: Annotated[
        int | None, typer.Option(help="The items in the longest basket, in place of --d.")
    ] = None,
    baskets: Annotated[
        int | None, typer.Option(help="The dataset's size, with --d or --longest.")
    ] = None,
    replicate: Replicate = 1,
    as_json: JsonFlag = False,
) -> None:
    """Say how many baskets the vc method draws, for a dataset or for figures that describe one."""
    whole_number("Replication", replicate)
    if source is not None and (d, longest, baskets) == (None, None, None):
        known = _measured(source, goal, opener)
    elif source is None and (d, longest) != (None, None):
        known = _typed(d, longest, baskets)
    else:
        raise SettingError(
            "Give either a SOURCE, or --d or --longest with or without --baskets, as in --d 58."
        )
    if known.baskets is None and goal.min_count is not None:
        raise SettingError("--min-count needs the number of baskets. Give --baskets, or --theta.")
    if known.baskets is not None:
        goal, baskets = goal.for_baskets(known.baskets), replicated_size(known.baskets, replicate)

    required = required_size(goal, known.d, known.kth)
    draws = forecast_draws(goal, known.d, known.kth)
    whole_dataset = baskets is not None and draws.total >= baskets
    notes = [*known.notes, *_notes(goal, known, replicate)]
    tell_notes(notes)
    if as_json:
        sample_size = baskets if whole_dataset else required
        answer = {"required": required, "sample_size": sample_size, "whole_dataset": whole_dataset}
        in_all = {"pilot": draws.pilots, "total": draws.total}
        print_json(answer | in_all | {"d_index": known.d, "baskets": baskets, "notes": notes})
        return
    facts: dict[str, object] = {"Required sample": f"{required:,} baskets"}
    if draws.pilots:
        facts["With its pilot"] = f"{draws.total:,}: {draws.pilots:,}, then {draws.sample.size:,}"
    facts["d-index"] = f"at most {known.d:,}" if d is None and longest else known.d
    if baskets is not None:
        facts["Share of the data"] = share_of_data(draws.total, baskets)
    if whole_dataset:
        facts["What happens"] = "It is all mined exactly. --method certified may still sample."
    print_facts(facts)


class _Known(NamedTuple):
    """What sizing needs of a dataset. `baskets` counts the real ones."""

    d: int
    baskets: int | None
    kth: float | None = None
    notes: tuple[str, ...] = ()


def _typed(d: int | None, longest: int | None, baskets: int | None) -> _Known:
    if baskets is not None:
        whole_number("The number of baskets", baskets)
    if longest is not None:
        whole_number("The longest basket", longest)
        if d is None:
            note = f"Sized from the longest basket: the d-index is at most {longest:,}."
            return _Known(longest, baskets, notes=(note,))
    d = whole_number("The d-index", d)
    doubt = doubt_about_d(d, longest)
    return _Known(d, baskets, notes=(doubt,) if doubt else ())


def _measured(source: str, goal: Goal, opener: Opener) -> _Known:
    from vcsample_core.workflow.advice import kth_frequency, stand_in

    with progress_bar() as progress, opener.open(source, progress) as (dataset, _):
        data = dataset.source
        d = data.dimension(progress).d_index
        kth = kth_frequency(stand_in(data, progress), goal, progress) if goal.needs_pilot else None
        return _Known(d, data.n, kth)


def _notes(goal: Goal, known: _Known, copies: int) -> Iterator[str]:
    yield basis(goal, "vc")
    if copies > 1 and known.baskets:
        yield f"Simulating {copies_of(copies, known.baskets)}."
    if goal.needs_pilot:
        origin = "from the data" if known.kth else "from --theta"
        yield (
            f"The required sample takes the K-th frequency to be {known.kth or goal.theta:.3g}, "
            f"{origin}. A run must first find a floor under it with a pilot, and so draws more."
        )
    if obstacle := sampling_obstacle(goal):
        yield obstacle
