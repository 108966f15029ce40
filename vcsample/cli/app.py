"""`vcsample app`."""

from pathlib import Path
from typing import Annotated

import typer


def app(
    data: Annotated[
        Path | None, typer.Option(help="A folder whose files every visitor may open.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="8501, or the next free one.")
    ] = None,
    address: Annotated[
        str, typer.Option(help="Where to listen. 0.0.0.0 lets other machines in.")
    ] = "127.0.0.1",
    scheduler: Annotated[
        str | None, typer.Option(help="A Dask scheduler's address, or local, for the --data files.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open a browser, where there is a desktop.")] = True,
) -> None:
    """Serve the app."""
    from vcsample_ui.shell.launch import launch

    launch(data, port, address, scheduler, browser)
