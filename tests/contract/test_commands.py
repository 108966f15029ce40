import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from . import release
from .driving import ROOT, answer, missing, output_of, run

pytestmark = pytest.mark.usefixtures("_in_empty_folder")


def defaults(command):
    return {flag: default for flag, (default, _) in release.FLAGS[command].items() if default}


def typed(flags):
    return " ".join(f"{flag} {value or ''}" for flag, value in flags.items())


def items(command):
    found = answer(f"mine {command} --method exact --max-length 1")["itemsets"]
    return sorted(itemset["items"][0] for itemset in found)


def objects_at(path, value):
    found = [value]
    for key in filter(None, path.split(".")):
        values = [parent[key] for parent in found]
        found = [one for some in values for one in (some if isinstance(some, list) else [some])]
    return found


@pytest.mark.parametrize("command", release.FLAGS)
def test_flags(command):
    """Flags are parsed before --help is answered, so nothing is run or served."""
    flags = {flag: value for flag, (_, value) in release.FLAGS[command].items()}
    assert run(f"{command} {typed(flags)} --help")[0] == 0
    assert run(f"{command} --unknown --help")[0] == 2


@pytest.mark.parametrize(
    ("command", "rest"),
    [
        ("size", "example:toy"),
        ("mine", "example:toy --seed 1"),
        ("mine", "example:toy --seed 1 --replicate 1000000 --method parma"),
        ("study", "example:toy --seed 1 --sample-size 10"),
    ],
)
def test_giving_the_defaults_changes_nothing(command, rest):
    given = answer(f"{command} {typed(defaults(command))} {rest}")
    assert given | {"seconds": 0} == answer(f"{command} {rest}") | {"seconds": 0}


@pytest.mark.parametrize(
    ("command", "flag"),
    [
        ("app", "--address"),
        ("mine", "--engine"),
        ("mine", "--max-patterns"),
        ("study", "--max-patterns"),
    ],
)
def test_defaults_that_no_small_run_shows_are_in_the_help(command, flag, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    words = re.findall(r"[\w.]*\w", output_of(f"{command} --help").replace(",", ""))
    assert defaults(command)[flag] in words


def test_the_goals_flags_set_the_goal():
    flags = {flag: value for flag, (_, value) in release.GOAL_FLAGS.items()}
    goal = answer(f"mine example:toy {typed(flags)}")["goal"]
    for flag, value in flags.items():
        found = goal[flag.removeprefix("--").replace("-", "_")]
        assert found == type(found)(value), flag
    relative = answer("mine example:toy --error relative")["goal"]
    assert relative["epsilon"] == float(release.RELATIVE_EPSILON)


def test_the_mining_flags_take_effect():
    found = answer("mine example:toy --replicate 100 --sample-size 50 --seed 7 --limit 1")
    assert (found["baskets"], found["sample_size"], found["seed"]) == (400, 50, 7)
    assert (len(found["itemsets"]), found["guaranteed"]) == (1, False)


def test_the_sizing_flags_take_effect():
    found = answer("size --d 80 --baskets 1000 --replicate 10")
    assert (found["required"], found["sample_size"]) == (1_646_052, 10_000)


def test_the_studys_flags_take_effect():
    found = answer("study example:toy --sample-size 10 --sample-size 20 --runs 2 --seed 7")
    assert found["seed"] == 7
    assert sorted(one["sample_size"] for one in found["runs"]) == [10, 10, 20, 20]


@pytest.mark.parametrize(("name", "choices"), release.CHOICES.items())
def test_choices(name, choices):
    for choice in choices.split():
        assert answer(f"mine example:toy --{name} {choice}")["count"]


@pytest.mark.parametrize(("content", "flags", "expected"), release.READINGS)
@pytest.mark.parametrize("stream", ["--stream", "--no-stream"])
def test_reading_flags(content, flags, expected, stream):
    Path("in.csv").write_bytes(content)
    assert items(f"in.csv {flags} {stream}") == expected.split()


@pytest.mark.parametrize(("name", "mark"), release.SEPARATORS.items())
def test_separators(name, mark):
    Path("in.txt").write_text(f"a{mark}b\nb{mark}c\n")
    assert items(f"in.txt --layout baskets --no-header --separator {name}") == ["a", "b", "c"]


@pytest.mark.parametrize(("name", "baskets"), release.EXAMPLE_BASKETS.items())
def test_examples(name, baskets):
    assert answer(f"profile example:{name}")["baskets"] == baskets


@pytest.mark.parametrize(("kind", "baskets"), release.GENERATED_BASKETS.items())
def test_generate(kind, baskets):
    output_of(f"generate {kind} --output usual.dat")
    assert len(Path("usual.dat").read_bytes().splitlines()) == baskets


@pytest.mark.parametrize(("kind", "flag"), [("quest", "--seed"), ("tight", "--d")])
def test_generates_defaults(kind, flag):
    def generated(flags):
        output_of(f"generate {kind} --baskets 20 --output out.dat {flags}")
        return Path("out.dat").read_bytes()

    default, other = release.FLAGS["generate"][flag]
    assert generated("") == generated(f"{flag} {default}") != generated(f"{flag} {other}")


@pytest.mark.parametrize("command", release.JSON_KEYS)
def test_json_keys(command):
    whole = answer(command)
    for path, keys in release.JSON_KEYS[command].items():
        objects = objects_at(path, whole)
        assert objects, path
        assert not any(missing(keys, one) for one in objects), (path, missing(keys, objects[0]))
    assert isinstance(whole["notes"], list)
    assert all(isinstance(note, str) for note in whole["notes"])


@pytest.mark.parametrize(("command", "code"), release.EXIT_CODES.items())
def test_exit_codes(command, code):
    assert run(command)[0] == code


@pytest.mark.skipif(sys.platform == "win32", reason="Sends a POSIX signal")
def test_the_exit_code_of_ctrl_c():
    with subprocess.Popen(
        [sys.executable, "-m", "vcsample", "profile", "-"],
        cwd=ROOT,
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # `&` would ignore it.
    ) as process:
        process.stdin.write(b"a b\n" * 100_000)  # More than a pipe holds, so it is being read.
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
    assert process.returncode == release.INTERRUPTED
