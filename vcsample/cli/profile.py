"""`vcsample profile`."""

from vcsample.cli.options import JsonFlag, Opener, SourceArgument, reading_options, with_groups
from vcsample.cli.terminal import print_facts, print_json, progress_bar, tell_notes


@with_groups(opener=reading_options)
def profile(source: SourceArgument, opener: Opener, as_json: JsonFlag = False) -> None:
    """Count a dataset's baskets and items, and find its d-index."""
    from vcsample_core.sources.profile import profile_source

    with progress_bar() as progress, opener.open(source, progress) as (dataset, _):
        found = profile_source(dataset.source, progress)
    later_notes = [note for note in found.notes if note not in dataset.notes]
    tell_notes(later_notes)
    if as_json:
        notes = [*dataset.notes, *later_notes]
        print_json(found.summary() | {"layout": dataset.layout, "notes": notes})
        return
    print_facts({"Layout": dataset.layout} | found.facts())
