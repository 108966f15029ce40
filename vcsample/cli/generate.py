"""`vcsample generate`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from vcsample.cli.terminal import progress_bar, tell
from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import MAX_SEED, whole_number
from vcsample_core.results.output import check_output, write_whole

QUEST_BASKETS = 100_000
TIGHT_D = 10
OTHER_FORMATS = (".xlsx", ".xls", ".parquet", ".json", ".jsonl", ".arff", ".zip", ".bz2", ".xz")


def generate(
    kind: Annotated[
        Literal["quest", "tight"],
        typer.Argument(help="Shop-like baskets, or a family whose VC-dimension is exactly d."),
    ],
    output: Annotated[Path, typer.Option(help="The text file to write. A .gz name is gzipped.")],
    baskets: Annotated[
        int | None, typer.Option(help=f"How many: {QUEST_BASKETS:,} for quest, d + 1 for tight.")
    ] = None,
    d: Annotated[int | None, typer.Option("--d", help=f"The tight family's d: {TIGHT_D}.")] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same baskets.")] = 0,
) -> None:
    """Write generated baskets, one to a line."""
    import gzip

    import numpy as np

    from vcsample_core.sources.generate import as_text, quest_blocks, tight_blocks

    check_output(output)
    if output.suffix.lower() in OTHER_FORMATS:
        raise SettingError(f"Generated baskets are plain text. Name the file {output.stem}.dat.")
    if kind == "quest" and d is not None:
        raise SettingError("--d shapes only the tight family. Leave it out, or generate tight.")
    rng = np.random.default_rng(whole_number("The seed", seed, 0, MAX_SEED))
    with progress_bar() as progress:
        if kind == "quest":
            baskets = QUEST_BASKETS if baskets is None else baskets
            blocks = quest_blocks(baskets, rng, progress)
        else:
            d = TIGHT_D if d is None else d
            baskets = d + 1 if baskets is None else baskets
            blocks = tight_blocks(d, baskets, rng, progress)
        text = map(as_text, blocks)
        zipped = output.suffix.lower() == ".gz"
        write_whole(output, (gzip.compress(part, 4, mtime=0) for part in text) if zipped else text)
    tell(f"Wrote {baskets:,} baskets to {output}.")
