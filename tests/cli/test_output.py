import pytest

import vcsample
from vcsample import SettingError
from vcsample_core.results.output import write_whole


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".parquet", ".json", ".html"])
def test_output_writes_one_file(command, shop, suffix):
    target = shop.with_name(f"result{suffix}")
    assert command("mine", shop, "--output", target).code == 0
    assert set(shop.parent.iterdir()) == {shop, target}
    assert target.stat().st_size > 100


def test_output_holds_every_pattern_whatever_the_limit(command, shop):
    target = shop.with_name("result.csv")
    found = command("mine", shop, "--limit", 1, "--output", target, "--json").json
    assert len(target.read_text().splitlines()) - 1 == found["count"] > 1


def test_output_never_overwrites_its_input(command, shop):
    before = shop.read_bytes()
    soft, hard = shop.with_name("soft.csv"), shop.with_name("hard.csv")
    soft.symlink_to(shop)
    hard.hardlink_to(shop)
    for source, target in [
        (shop, shop),
        (shop, soft),
        (soft, shop),
        (shop, hard),
        (shop.parent, shop),
        (f"local://{shop}", shop),
        (f"simplecache::file://{shop}", shop),
    ]:
        ran = command("mine", source, "--output", target)
        assert (ran.code, "would change the input" in ran.err) == (2, True)
    with pytest.raises(SettingError, match="would change the input"):
        vcsample.save(vcsample.mine(shop), shop)
    assert shop.read_bytes() == before


@pytest.mark.parametrize(
    ("fault", "raised"),
    [
        (OSError(28, "No space left on device"), SettingError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, fault, raised):
    def blocks():
        yield b"half"
        raise fault

    target = tmp_path / "result.csv"
    target.write_bytes(b"old")
    with pytest.raises(raised):
        write_whole(target, blocks())
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_file_that_the_inputs_wildcard_would_match_is_not_written(command, shop):
    for name in ("shop.csv", "new.csv"):
        ran = command("mine", shop.with_name("*.csv"), "--output", shop.with_name(name))
        assert (ran.code, "change the input" in ran.err) == (2, True)
    assert command("mine", shop.with_name("*.csv"), "--output", shop.with_name("a.json")).code == 0
