import builtins
import inspect
from collections.abc import Sequence

import pytest

import vcsample

from . import release
from .driving import missing


@pytest.fixture(scope="module")
def made():
    data = vcsample.read("example:toy")
    goal = vcsample.Goal("rules")
    result = vcsample.mine(data, goal, method="certified", replicate=10**6, seed=1, verify=True)
    return {
        "Goal": goal,
        "Dataset": data,
        "Profile": vcsample.profile(data),
        "Result": result,
        "Comparison": vcsample.compare(result, data),
    }


def test_names():
    assert not missing(release.NAMES, vcsample.__all__)
    assert all(getattr(vcsample, name) for name in release.NAMES.split())


@pytest.mark.parametrize(("name", "recorded"), release.SIGNATURES.items(), ids=release.SIGNATURES)
def test_signatures(name, recorded):
    then = inspect.signature(eval(f"lambda {recorded}: None")).parameters
    now = inspect.signature(getattr(vcsample, name)).parameters
    assert [parameter for parameter in now if parameter in then] == list(then)
    for place, new in enumerate(now.values()):
        if old := then.get(new.name):
            assert new.kind == old.kind
            assert (
                new.default is not new.empty if old.default is ... else new.default == old.default
            )
        else:
            assert new.default is not new.empty
            assert new.kind == new.KEYWORD_ONLY or place >= len(then)


@pytest.mark.parametrize("name", release.ATTRIBUTES)
def test_attributes(made, name):
    assert isinstance(made[name], getattr(vcsample, name))
    assert not missing(release.ATTRIBUTES[name], dir(made[name]))


def test_attributes_of_the_parts(made):
    assert not missing(release.ROUND, dir(made["Result"].rounds[0]))
    assert not missing(release.VERIFICATION, dir(made["Result"].verification))
    assert not missing(release.PROMISE, dir(made["Comparison"].promises[0]))


def test_a_goal_is_a_frozen_value():
    assert {vcsample.Goal(), vcsample.Goal(epsilon=0.01)} == {vcsample.Goal()}
    with pytest.raises(AttributeError):
        vcsample.Goal().theta = 0.5


def test_notes_are_a_sequence_of_strings(tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text("order,item\n1,Milk\n1,tea\n2,milk\n")
    for notes in (vcsample.read(path).notes, vcsample.mine(path).notes):
        assert isinstance(notes, Sequence)
        assert not isinstance(notes, str)
        assert notes
        assert all(isinstance(note, str) for note in notes)


@pytest.mark.parametrize(("name", "bases"), release.ERROR_BASES.items())
def test_error_classes(name, bases):
    for base in bases.split():
        parent = getattr(builtins, base, None) or getattr(vcsample, base)
        assert issubclass(getattr(vcsample, name), parent)
    assert str(getattr(vcsample, name)("A message.")) == "A message."


def test_each_refusal_keeps_its_class(tmp_path):
    def give_up(stage, done):
        raise vcsample.Cancelled("Enough.")

    with pytest.raises(vcsample.DataError):
        vcsample.read(tmp_path / "missing.csv")
    with pytest.raises(vcsample.SettingError):
        vcsample.Goal(epsilon=5)
    with pytest.raises(vcsample.LimitError):
        vcsample.mine("example:toy", max_patterns=1)
    with pytest.raises(vcsample.Cancelled):
        vcsample.mine("example:quest-1000", progress=give_up)
