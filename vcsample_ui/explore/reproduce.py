"""The shell command and the Python that give the current view again."""

import re
import shlex
from typing import Any

from vcsample_core.data.goal import Goal
from vcsample_core.reading.options import ReadOptions, separator_name
from vcsample_core.results.filters import Filters
from vcsample_core.workflow.dataset import EXAMPLE_PREFIX
from vcsample_ui.explore.link import parameter_name
from vcsample_ui.shell.origin import READING_IN_LINKS, Origin
from vcsample_ui.shell.settings import Settings

LINE_WIDTH = 80
URL_VARIABLE = "DATABASE_URL"  # A connection's own URL holds its password.


def shell_command(settings: Settings, filters: Filters, stream: bool | None = None) -> str | None:
    """For bash or zsh. None where a name holds a null character, which no command can take.

    >>> settings = Settings(Origin("upload", "-till 1.csv"), replicate=1)
    >>> print(shell_command(settings, Filters(items=("tea",))))
    vcsample mine './-till 1.csv' --epsilon 0.01 --delta 0.1 --theta 0.02 --seed 0 \\
      --evidence --with tea
    """
    options = _goal_options(settings.goal) | _run_options(settings, stream)
    options |= _reading_options(settings.origin.reading, stream) | filters.arguments()
    database = settings.origin.kind == "database"
    words = [
        "vcsample mine",
        f'"${URL_VARIABLE}"' if database else _quoted(_source(settings.origin)),
    ]
    for name, value in options.items():
        flag = parameter_name(name)
        for one in value if isinstance(value, list) else [value]:
            if isinstance(one, bool):
                words.append(f"--{flag}" if one else f"--no-{flag}")
            elif "\0" in str(one):
                return None
            else:
                words.append(f"--{flag}{'=' if str(one)[:1] == '-' else ' '}{_quoted(str(one))}")
    lines = [words[0]]
    for word in words[1:]:
        if len(lines[-1]) + len(word) < LINE_WIDTH:
            lines[-1] += f" {word}"
        else:
            lines.append(f"  {word}")
    return " \\\n".join(lines)


def python_script(settings: Settings, filters: Filters, stream: bool | None = None) -> str:
    """It leaves the patterns in `frame`. `filters` must be fitted to the result."""
    origin = settings.origin
    database = origin.kind == "database"
    source = f"os.environ[{URL_VARIABLE!r}]" if database else repr(_source(origin))
    lines = [
        "import os, vcsample" if database else "import vcsample",
        "",
        _call(
            "data",
            "vcsample.read",
            [source],
            _reading_options(origin.reading, stream),
        ),
        _call("goal", "vcsample.Goal", [], _goal_options(settings.goal)),
        _call("result", "vcsample.mine", ["data", "goal"], _run_options(settings, stream)),
    ]
    if arguments := filters.arguments():
        lines.append(_call("result", "result.filter", [], arguments))
    lines.append("frame = result.to_frame()")
    rules = ["antecedents", "consequents", "support", "confidence", "lift"]
    shown = rules if settings.goal.task == "rules" else ["itemsets", "support"]
    return "\n".join([*lines, f"print(frame[{shown!r}].to_string(max_rows=40))"])


def _source(origin: Origin) -> str:
    return EXAMPLE_PREFIX + origin.name if origin.kind == "example" else _path(origin.name)


def _path(name: str) -> str:
    """A file's name must not read as an option, an example, an address or a home folder."""
    return name if re.fullmatch(r"\w[^:]*", name) else f"./{name}"


def _goal_options(goal: Goal) -> dict[str, Any]:
    """The thresholds are always spelled out, and the rest where they are not the default."""
    thresholds = {"itemsets": ["theta"], "top-k": ["k"], "rules": ["theta", "gamma"]}[goal.task]
    unusual = _changed(vars(goal), vars(Goal()))
    return {
        name: value
        for name, value in vars(goal).items()
        if name in ("epsilon", "delta", *thresholds)
        or (name in unusual and name not in ("theta", "gamma", "k"))
    }


def _run_options(settings: Settings, stream: bool | None) -> dict[str, Any]:
    names = ["method", "engine", "replicate", "sample_size", "verify", "max_patterns"]
    if settings.method == "parma":
        names.append("samples")
    chosen = {name: settings.value(name) for name in names}
    options = _changed(chosen, vars(Settings(replicate=1))) | {"seed": settings.seed}
    return options if stream else options | {"evidence": True}


def _reading_options(reading: ReadOptions, stream: bool | None) -> dict[str, Any]:
    given = {name: getattr(reading, name) for name in (*READING_IN_LINKS, "query")}
    options = {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in _changed(given, vars(ReadOptions())).items()
    }
    if reading.names is not None:
        options["names"] = _path(str(reading.names))
    if reading.separator is not None:
        options["separator"] = separator_name(reading.separator)
    return options if stream is None else options | {"stream": stream}


def _changed(values: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value != defaults[name]}


def _quoted(text: str) -> str:
    r"""Characters that cannot be seen would not survive being copied, so they are spelled out.

    >>> print(_quoted("$5 off"), _quoted("it's\n"))
    '$5 off' $'it\x27s\x0a'
    """
    if text.isprintable():
        # zsh expands a bare word that begins with an equals sign.
        return f"'{text}'" if shlex.quote(text).startswith("=") else shlex.quote(text)
    spelled = (
        mark
        if mark.isprintable() and mark not in "'\\!"
        else "".join(f"\\x{byte:02x}" for byte in mark.encode(errors="surrogateescape"))
        for mark in text
    )
    return f"$'{''.join(spelled)}'"


def _call(target: str, function: str, first: list[str], options: dict[str, Any]) -> str:
    arguments = [*first, *(f"{name}={value!r}" for name, value in options.items())]
    opening = f"{target} = {function}("
    line = f"{opening}{', '.join(arguments)})"
    if len(line) <= LINE_WIDTH:
        return line
    return "\n".join([opening, *(f"    {argument}," for argument in arguments), ")"])
