"""The examples in the README and the manual run, and their links lead somewhere."""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"^```(pycon|console)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def check_python(text, names):
    session = doctest.DocTestParser().get_doctest(text, names, "example", None, 0)
    failed, attempted = doctest.DocTestRunner().run(session, clear_globs=False)
    assert failed == 0 < attempted
    names.update(session.globs)


def check_commands(text):
    for example in re.split(r"^\$ ", text, flags=re.M)[1:]:
        command, *shown = example.splitlines()
        arguments = [sys.executable, "-m", *shlex.split(command, comments=True)]
        done = subprocess.run(arguments, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert set(shown) <= set(done.stdout.splitlines())


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_give_what_they_show(page, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in examples(page):
        if language == "pycon":
            check_python(text, names)
        else:
            check_commands(text)


@pytest.mark.parametrize("page", ["CONTRIBUTING.md", "docs/architecture.md"])
def test_the_source_files_that_are_named_exist(page):
    paths = re.findall(r"`(\w+/[\w/]*(?:\.py|/))`", (ROOT / page).read_text("utf-8"))
    homes = [ROOT, ROOT / "vcsample_core", ROOT / "vcsample_ui"]
    assert paths
    assert [path for path in paths if not any((home / path).exists() for home in homes)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
