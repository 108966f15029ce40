"""Delta tables. The folder keeps old files, and only the log says which are current."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from urllib.parse import unquote

from vcsample_core.data.errors import DataError
from vcsample_core.reading.files.faults import damaged
from vcsample_core.reading.files.file import File
from vcsample_core.reading.notes import count_of, listed

LOG_FOLDER = "_delta_log"

_COMMIT = re.compile(rf"{LOG_FOLDER}/(\d{{20}})\.json")
_CHECKPOINT = re.compile(
    rf"{LOG_FOLDER}/(\d{{20}})\.checkpoint(?:\.\d{{10}}\.(\d{{10}}))?\.parquet"
)
# These change nothing in the rows, or are checked where they are used.
_HARMLESS_FEATURES = {
    "timestampNtz", "vacuumProtocolCheck", "typeWidening", "variantType", "deletionVectors",
    "columnMapping", "v2Checkpoint",
}  # fmt: skip

Action = dict[str, Any]


def current_files(table: dict[str, File]) -> tuple[list[File], str]:
    """The files of the latest version, out of all by their paths in the table, and a note."""
    log, version = _log_files(table)
    added: dict[str, Action] = {}
    settings: Action = {}
    for file in log:
        try:
            actions = list(_actions(file))
            # A commit may remove a file and add it again, with rows marked as deleted.
            for removed in (action["remove"] for action in actions if action.get("remove")):
                added.pop(unquote(removed["path"]), None)
            for action in actions:
                settings |= {kind: held for kind, held in action.items() if held}
                if action.get("add"):
                    added[unquote(action["add"]["path"])] = action["add"]
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise damaged(file.name, error) from None
    _check_features(settings, list(added.values()))
    if missing := [path for path in added if path not in table]:
        raise DataError(
            f"The Delta table's log lists {listed(missing, 2)}, which its folder lacks. Copy the "
            "whole table, or export it as Parquet."
        )
    current = [_with_partitions(table[path], added[path]) for path in sorted(added)]
    others = sum(not path.startswith(f"{LOG_FOLDER}/") for path in table) - len(current)
    passed = f", and not the {count_of(others, 'other file')} in its folder" if others else ""
    return current, f"Read version {version} of a Delta table{passed}."


def piece_of_table(folder: str) -> DataError:
    return DataError(
        "This is a piece of a Delta table, and may hold deleted rows. Give the table's own "
        f"folder, {listed([folder])}."
    )


def _log_files(table: dict[str, File]) -> tuple[list[File], int]:
    """The last whole checkpoint and the commits after it, and the version that they lead to."""
    commits = {int(found[1]): table[found[0]] for found in map(_COMMIT.fullmatch, table) if found}
    checkpoints: dict[tuple[int, int], list[File]] = {}
    for found in filter(None, map(_CHECKPOINT.fullmatch, table)):
        checkpoints.setdefault((int(found[1]), int(found[2] or 1)), []).append(table[found[0]])
    whole = [key for key, pieces in checkpoints.items() if len(pieces) == key[1]]
    base = max(whole, default=(-1, 0))
    later = sorted(version for version in commits if version > base[0])
    latest = base[0] + len(later)
    if latest < 0 or latest != max(later, default=latest):
        raise _not_read("a log with versions missing")
    return [*checkpoints.get(base, []), *(commits[version] for version in later)], latest


def _actions(file: File) -> Iterator[Action]:
    with file.reading():
        if file.name.endswith(".json"):
            yield from map(json.loads, filter(bytes.strip, file.content().splitlines()))
            return
        import pyarrow.parquet as pq

        with file.seekable() as stream:
            actions = pq.ParquetFile(stream).read(use_threads=False).to_pylist()
        yield from (action | {"remove": None} for action in actions)  # Those are only a record.


def _check_features(settings: Action, added: list[Action]) -> None:
    configuration = dict(settings.get("metaData", {}).get("configuration") or {})
    features = set(settings.get("protocol", {}).get("readerFeatures") or ())
    if any(file.get("deletionVector") for file in added):
        raise _not_read("deletion vectors")
    if configuration.get("delta.columnMapping.mode", "none") != "none":
        raise _not_read("column mapping")
    if "sidecar" in settings:
        raise _not_read("checkpoints with sidecar files")
    if unknown := sorted(features - _HARMLESS_FEATURES):
        raise _not_read(listed(unknown))


def _with_partitions(file: File, added: Action) -> File:
    logged = {name: value or "" for name, value in dict(added.get("partitionValues") or {}).items()}
    return replace(file, partitions=tuple((dict(file.partitions) | logged).items()))


def _not_read(feature: str) -> DataError:
    return DataError(
        f"This Delta table has {feature}, so its current rows cannot be told from its files here. "
        "Export the table as Parquet, and give that."
    )
