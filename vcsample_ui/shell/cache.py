"""A cache that is bounded by the memory its arrays take, which Streamlit's are not."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

Value = TypeVar("Value")
MEGABYTE = 2**20


class BoundedCache:
    """Drops the least recently used entries, but always keeps the newest."""

    def __init__(self, max_entries: int, max_bytes: int) -> None:
        self._max_entries, self._max_bytes = max_entries, max_bytes
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._entries

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                known: Value = self._entries[key][0]
                return known
        # Outside the lock: one visitor's long or cancelled work must not hold up another's.
        value = compute()
        with self._lock:
            self._entries[key] = (value, array_bytes(value))
            while len(self._entries) > 1 and (
                len(self._entries) > self._max_entries
                or sum(size for _, size in self._entries.values()) > self._max_bytes
            ):
                self._entries.popitem(last=False)
        return value

    def forget(self, value: object) -> None:
        with self._lock:
            for key in [key for key, entry in self._entries.items() if entry[0] is value]:
                del self._entries[key]


def array_bytes(value: object) -> int:
    """The bytes of the arrays in a value's dataclass fields and tuples, each counted once."""
    seen: set[int] = set()
    total, waiting = 0, [value]
    while waiting:
        part = waiting.pop()
        if id(part) in seen:
            continue
        seen.add(id(part))
        if isinstance(part, np.ndarray):
            total += part.nbytes
        elif isinstance(part, tuple) and part and not isinstance(part[0], str):
            waiting += part
        else:
            waiting += [getattr(part, name) for name in getattr(part, "__dataclass_fields__", ())]
    return total
