"""`vcsample partners`."""

from typing import Annotated

import typer

from vcsample.cli.options import JsonFlag, Opener, SourceArgument, reading_options, with_groups
from vcsample.cli.terminal import (
    FINDINGS,
    TABLE_ROWS,
    print_findings,
    print_json,
    print_table,
    progress_bar,
    row_limit,
)
from vcsample_core.data.text import printable


@with_groups(opener=reading_options)
def partners(
    source: SourceArgument,
    items: Annotated[list[str], typer.Argument(help="One item or more.", show_default=False)],
    opener: Opener,
    min_count: Annotated[int, typer.Option(help="The fewest baskets that a partner shares.")] = 1,
    limit: Annotated[
        int | None, typer.Option(help=f"Print this many partners; {TABLE_ROWS} in a table.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Find what goes with some items, from true counts. The best evidence comes first."""
    from vcsample_core.workflow.partners import find_partners

    limit = row_limit(limit, as_json)
    with progress_bar() as progress, opener.open(source, progress) as (dataset, _):
        found = find_partners(dataset, items, min_count, progress)
    columns = found.columns()
    rows = list(zip(*columns.values(), strict=True))[:limit]
    if as_json:
        records = [dict(zip(columns, row, strict=True)) for row in rows]
        answer = {"items": found.items, "count": found.count, "baskets": found.baskets}
        print_json(answer | {"partners": records, "notes": dataset.notes})
        return
    print(printable(found.summary()))
    print_findings(found.findings(min(FINDINGS, len(rows))))
    if rows:
        print()
        print_table(list(columns), rows, labels=1)
    if len(found) > len(rows) > 0:
        print(f"… and {len(found) - len(rows):,} more. Use --limit to see them.")
