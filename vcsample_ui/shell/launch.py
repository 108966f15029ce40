"""Start the server, and tell the pages what was chosen at launch."""

import os
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from vcsample_core.data.errors import SettingError

DATA_VARIABLE = "VCSAMPLE_DATA"

_cluster: dict[str, Any] = {}


def data_folder() -> Path | None:
    """The folder that visitors may read."""
    folder = os.environ.get(DATA_VARIABLE)
    return Path(folder).resolve() if folder else None


def cluster_client() -> Any:
    """The client of the cluster given at launch, or None. A visitor can never choose one."""
    return _cluster.get("client")


def app_script() -> Path:
    """A wheel holds the pages inside this package, and a checkout beside it."""
    package = Path(__file__).parents[1]
    installed = package / "site" / "app.py"
    return installed if installed.exists() else package.parent / "app.py"


def launch(
    data: Path | None, port: int | None, address: str, scheduler: str | None, browser: bool
) -> None:
    if data is not None:
        if not data.is_dir():
            raise SettingError(
                f"{data} is not a folder. Give --data the folder that holds the files."
            )
        os.environ[DATA_VARIABLE] = str(data.resolve())
    flags = [f"--server.address={address}", "--server.fileWatcherType=none"]
    flags += [] if port is None else [f"--server.port={port}"]
    flags += [] if browser else ["--server.headless=true"]

    _start_compiling()
    from streamlit.web.cli import main as streamlit

    with ExitStack() as stack:
        if scheduler is not None:
            from vcsample_core.streaming.cluster import connect

            _cluster["client"] = stack.enter_context(connect(scheduler))
        streamlit(["run", str(app_script()), *flags], prog_name="streamlit")


def _start_compiling() -> None:
    """While the server starts and the first page is read. The text scanner is for uploads."""
    from vcsample_core.mining.warm import start_compiling
    from vcsample_core.reading.formats import scanner
    from vcsample_core.runtime.compiled import compile_ahead, compiling

    start_compiling(everything=True)
    compile_ahead(scanner.cut, scanner.intern)
    if compiling():
        print("Compiling the miner in the background. This happens once after an install.")
