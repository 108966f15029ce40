"""The command line. Each command imports its heavy libraries only when it runs."""

import atexit
import gc
import re
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from vcsample.cli.app import app
from vcsample.cli.generate import generate
from vcsample.cli.mine import mine
from vcsample.cli.partners import partners
from vcsample.cli.profile import profile
from vcsample.cli.size import size
from vcsample.cli.study import study
from vcsample.cli.terminal import exiting_cleanly, for_terminal, tell
from vcsample_core.data.errors import VcsampleError

REFUSED = 2
OBJECTS_BETWEEN_COLLECTIONS = 100_000
SECRETS = re.compile(r"(?i)(?<=://)\S*(?=@)|(?<=password=)\S+|(?<=\?)\S*=\S*")


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        """A usage error quotes a misplaced argument, which may be a URL with a password."""
        try:
            return super().invoke(ctx)
        except Exception as error:  # Its class is Click's, or in newer versions Typer's own.
            if hasattr(error, "format_message") and hasattr(error, "message"):
                error.message = SECRETS.sub("…", error.message)
            raise


commands = typer.Typer(
    cls=_Commands,
    help="Frequent itemsets and association rules from a random sample, with a guarantee.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (app, profile, size, mine, partners, study, generate):
    commands.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(version("vcsample"))
        raise typer.Exit


@commands.callback()
def _before_any_command(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # ε must not crash a terminal that lacks it.
            stream.reconfigure(errors="backslashreplace")
    # Imports make many objects and no garbage, and a last collection would only delay the exit.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    try:
        with exiting_cleanly():
            commands(arguments, prog_name="vcsample")
    except VcsampleError as error:
        tell(f"Error: {for_terminal(error)}")
        sys.exit(REFUSED)
    except MemoryError:
        tell("Error: Memory ran out. Use --stream, a higher θ or a lower --max-patterns.")
        sys.exit(REFUSED)
