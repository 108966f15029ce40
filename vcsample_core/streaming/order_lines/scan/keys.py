"""Keys as 128-bit prints, so that millions of them need no Python strings.

The print of up to 15 bytes is those bytes. A longer key, or one of several columns, is hashed: two
of a billion such keys share a print with a chance of about 1e-21. Prints only tell keys apart.
They play no part in choosing a sample.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vcsample_core.data.arrays import Codes, Flags, Integers
from vcsample_core.data.rows import offsets_of
from vcsample_core.reading.formats.scanner import Bytes
from vcsample_core.runtime.compiled import kernel
from vcsample_core.streaming.order_lines.rules import PLAIN_KEY

Prints = NDArray[np.uint64]
"""Two words for each key. Both are 0 for a cell that is empty."""

NO_PRINTS: Prints = np.zeros((0, 2), np.uint64)
DIGIT, ODD = 1, 2
_KINDS = np.array(
    [
        chr(byte) in "0123456789" if PLAIN_KEY.fullmatch(f"0{chr(byte)}") else ODD
        for byte in range(256)
    ],
    np.uint8,
)


def span_prints(text: Bytes, starts: Codes, ends: Codes) -> tuple[Prints, Flags]:
    """Each span's print, and whether it is a plain key."""
    return _span_prints(text, starts, ends, _KINDS)


def text_prints(texts: Sequence[str]) -> Prints:
    encoded = [text.encode(errors="surrogatepass") for text in texts]
    ends = offsets_of(np.fromiter(map(len, encoded), np.int64, len(encoded))).astype(np.int32)
    return span_prints(np.frombuffer(b"".join(encoded), np.uint8), ends[:-1], ends[1:])[0]


def key_text(of_key: Prints) -> str:
    """For a message. A key that was hashed cannot be told."""
    *start, bits = of_key.astype("<u8").tobytes()
    text = bytes(start[: bits // 8]).decode(errors="replace")
    return text if np.array_equal(text_prints([text])[0], of_key) else "…"


def joined_prints(columns: Sequence[Prints]) -> Prints:
    """One print for each row's cells together. It is made in place of the first column's."""
    for column in columns[1:]:
        _join(columns[0], column)
    return columns[0]


class KeyTable:
    """Numbers the keys that it is given, from 0, in the order of their first coming."""

    def __init__(self, prints: Prints = NO_PRINTS) -> None:
        self._prints, self._count = NO_PRINTS, 0
        self._places = np.zeros(1, np.int32)
        self.add(prints)

    def __len__(self) -> int:
        return self._count

    def __reduce__(self) -> tuple[type["KeyTable"], tuple[Prints]]:
        return KeyTable, (self.prints,)

    @property
    def prints(self) -> Prints:
        return self._prints[: self._count]

    def add(self, prints: Prints) -> Codes:
        if self._count + len(prints) > len(self._prints):
            known, room = self.prints, 1 << (self._count + len(prints)).bit_length()
            self._prints = np.empty((room, 2), np.uint64)
            self._places = np.zeros(2 * room, np.int32)
            _look_up(self._places, self._prints, 0, known, True)
        numbers, self._count = _look_up(self._places, self._prints, self._count, prints, True)
        return numbers

    def find(self, prints: Prints) -> Codes:
        """Each key's number, or -1."""
        return _look_up(self._places, self._prints, self._count, prints, False)[0]


@kernel
def _look_up(
    places: Codes, known: Prints, count: int, prints: Prints, add: bool
) -> tuple[Codes, int]:
    """`places` is open-addressed, and holds numbers plus 1."""
    numbers, mask = np.empty(len(prints), np.int32), len(places) - 1
    for row in range(len(prints)):
        spread = _stir(prints[row, 0] + prints[row, 1] * np.uint64(0x9E3779B97F4A7C15))
        numbers[row] = np.int64(spread >> np.uint64(33)) & mask
    for row in range(len(prints)):
        place, low, high = np.int64(numbers[row]), prints[row, 0], prints[row, 1]
        number = places[place] - 1
        while number >= 0 and (known[number, 0] != low or known[number, 1] != high):
            place = (place + 1) & mask
            number = places[place] - 1
        if number < 0 and add:
            known[count, 0], known[count, 1] = low, high
            number, count = count, count + 1
            places[place] = count
        numbers[row] = number
    return numbers, count


@kernel
def _span_prints(text: Bytes, starts: Codes, ends: Codes, kinds: Bytes) -> tuple[Prints, Flags]:
    prints, plain = np.empty((len(starts), 2), np.uint64), np.empty(len(starts), np.bool_)
    for row in range(len(starts)):
        low = high = filled = np.uint64(0)
        seen = 0
        for position in range(np.uint64(starts[row]), np.uint64(ends[row])):
            byte = text[position]
            seen |= kinds[byte]
            if filled < np.uint64(64):
                low ^= np.uint64(byte) << filled
            else:
                high ^= np.uint64(byte) << (filled - np.uint64(64))
            filled += np.uint64(8)
            if filled == np.uint64(128):
                low, high = _mix(low, high)
                filled = np.uint64(0)
        prints[row, 0], prints[row, 1] = low, high ^ (filled << np.uint64(56))
        plain[row] = seen == DIGIT
    return prints, plain


@kernel
def _join(prints: Prints, more: Prints) -> None:
    for row in range(len(prints)):
        low, high = _mix(prints[row, 0], prints[row, 1])
        prints[row, 0], prints[row, 1] = low ^ more[row, 0], high ^ more[row, 1]


@kernel
def _mix(low: np.uint64, high: np.uint64) -> tuple[np.uint64, np.uint64]:
    """Four Feistel rounds, so that different inputs stay different."""
    for turn in range(1, 5):
        low, high = high ^ _stir(low + np.uint64(turn) * np.uint64(0x9E3779B97F4A7C15)), low
    return low, high


@kernel
def _stir(word: np.uint64) -> np.uint64:
    """The output function of SplitMix64."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@kernel
def runs_of(prints: Prints, codes: Codes) -> tuple[Prints, Integers, Codes]:
    """Leave out the rows with a negative code, and make one of neighbours that share a key."""
    keys, offsets = np.empty((len(codes), 2), np.uint64), np.empty(len(codes) + 1, np.int64)
    kept = np.empty(len(codes), np.int32)
    runs = rows = 0
    for row in range(len(codes)):
        if codes[row] >= 0:
            low, high = prints[row, 0], prints[row, 1]
            if not runs or keys[runs - 1, 0] != low or keys[runs - 1, 1] != high:
                keys[runs, 0], keys[runs, 1], offsets[runs] = low, high, rows
                runs += 1
            kept[rows] = codes[row]
            rows += 1
    offsets[runs] = rows
    return keys[:runs], offsets[: runs + 1], kept[:rows]
