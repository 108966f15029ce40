"""Run the command line in this process."""

import io
import json
import shlex
from contextlib import redirect_stdout
from pathlib import Path

from vcsample.cli import main

ROOT = Path(__file__).parents[2]


def run(command):
    """The exit code and the standard output."""
    with redirect_stdout(io.StringIO()) as output:
        try:
            main(shlex.split(command))
        except SystemExit as stop:
            return stop.code or 0, output.getvalue()
    return 0, output.getvalue()


def output_of(command):
    code, output = run(command)
    assert code == 0, command
    return output


def answer(command):
    return json.loads(output_of(f"{command} --json"))


def missing(names, offered):
    return [name for name in names.split() if name not in offered]
