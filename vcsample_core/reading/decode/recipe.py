"""The recipe: everything that was detected from the head of the data, and decoding by it.

Loaded and streamed data go through the same three steps.

1. Detect. `detect.text_recipe(head, name, options)` takes `detect.read_head(stream)`, the first
   bytes of a text file after any unpacking. It gives None for a form that must be loaded whole (a
   JSON document). `detect.table_recipe(batch, options)` takes the first rows of an Arrow table.
   `files.kind_of(head)` tells text from gzip, zip, Parquet and Excel. For a further file of a
   folder, pass the first file's recipe as `like`; a file of another shape is refused.
2. Decode, in any order and on any machine, since recipes and parts can be pickled.
   - `recipe.decode(block, first_line)` takes whole rows, as they are in the file, from anywhere
     past `skip_bytes`. They need not be neighbours.
   - `recipe.decode_stream(stream)` reads a whole file from its first byte, and cuts it into
     blocks itself. It works in every case: UTF-16, or quoted cells that run over line ends.
   - `recipe.decode_table(batch, first_row)` takes an Arrow table or record batch.
   Each gives `Part`s. A row that contradicts the recipe is a `DataError` with its line.
3. Join. A `parts.Joiner(recipe.options)` makes them `Baskets` and notes. To keep the parts
   apart instead, `part.rows(vocabulary)` puts each into the lasting codes of one
   `labels.Vocabulary(recipe.options)`, whose `summary()` is the labels and the notes on them.
   `labels.label_key` says which spellings are one item, and `notes.event_notes` words the sum of
   the parts' `events`.

Which lines are baskets. If `line_rule` is not None, the file past `skip_bytes` is lines that end
in LF, CRLF or CR, and each is one basket unless the rule says that it is blank or a comment.
`decode` then gives exactly one row for each such line, in order, or refuses. If `line_rule` is
None, baskets cannot be counted without decoding.

The long layout. Decoding normalises keys, leaves out returns, and groups only within the block:
row `i` of a part belongs to the basket `part.keys[i]`. Rows with equal keys, from any parts and
files, are one basket. The same key is always the same string, so it can be hashed to a partition.
"""

import codecs
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Setting
from vcsample_core.reading import limits
from vcsample_core.reading.decode.layouts import decode_cells
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.decode.reshape import reshaped
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.formats.delimited import Syntax
from vcsample_core.reading.formats.tables import arrow_cells
from vcsample_core.reading.notes import Event
from vcsample_core.reading.options import ReadOptions

BLOCK_BYTES = 2**21


@dataclass(frozen=True)
class LineRule:
    """A line is a basket unless it has only `blank` bytes or begins with a `comments` byte."""

    blank: bytes
    comments: bytes


@dataclass(frozen=True)
class Recipe:
    plan: Plan
    options: ReadOptions
    """With every choice filled in."""
    notes: tuple[str, ...]
    raw_rows: tuple[str, ...]
    syntax: Syntax | None = None
    """How the text is written. None for a table, to which nothing below applies either."""
    encoding: str = "utf-8"
    skip_lines: int = 0
    skip_bytes: int = 0
    """The byte-order mark, titles and header."""
    line_rule: LineRule | None = None

    @property
    def layout(self) -> str:
        return self.plan.layout

    @property
    def can_be_cut(self) -> bool:
        """If not, a file is one part: give all of it to `decode_stream` or `decode_table`."""
        return not self.plan.needs_whole

    def decode(self, block: bytes, first_line: int = 1) -> Part:
        """`first_line` is only for messages."""
        assert self.syntax is not None
        if self.encoding != "utf-8":
            decoder = codecs.getincrementaldecoder(self.encoding)()
            block = self._as_utf8(decoder, block, first_line, final=True)
        part = self.decode_cells(self.syntax.scan(block, first_line, True, self.plan.unused).cells)
        odd_rows = (Event.FOLDED_ROW, Event.REPEATED_HEADER, Event.TOTAL_ROW, Event.FOOTER)
        if self.line_rule and any(part.events[event] for event in odd_rows):
            raise DataError(
                "Not every line is a basket, though the first ones are: a later one repeats the "
                "header, holds totals or a footer, or continues a quoted cell. Remove it, or load "
                "the file instead of streaming it."
            )
        return part

    def decode_stream(self, stream: IO[bytes], block_bytes: int = BLOCK_BYTES) -> Iterator[Part]:
        assert self.syntax is not None
        stream.read(self.skip_bytes)
        decoder = codecs.getincrementaldecoder(self.encoding)()
        line, rest, final = self.skip_lines + 1, b"", False
        while not final:
            block = stream.read(-1 if self.plan.needs_whole else max(block_bytes, len(rest)))
            final = not block or self.plan.needs_whole
            if self.encoding != "utf-8":
                block = self._as_utf8(decoder, block, line + rest.count(b"\n"), final)
            block = rest + block
            cells, used, lines = self.syntax.scan(block, line, final, self.plan.unused)
            line, rest = line + lines, block[used:]
            check_row_bytes(len(rest), line)
            if used:
                yield self.decode_cells(cells)

    def decode_table(self, table: Any, first_row: int = 1) -> Part:
        return self.decode_cells(arrow_cells(table, self.plan, first_row))

    def decode_cells(self, cells: Cells) -> Part:
        return decode_cells(*reshaped(self.plan, cells))

    def _as_utf8(
        self, decoder: codecs.IncrementalDecoder, block: bytes, line: int, final: bool
    ) -> bytes:
        try:
            return decoder.decode(block, final).encode()
        except UnicodeError as error:
            before = block[: getattr(error, "start", 0)].decode(self.encoding, "ignore")
            line += max(before.count("\n"), before.count("\r"))
            raise DataError(
                f"Line {line:,} is not {self.encoding} text. Name the file's encoding with ",
                Setting("encoding"),
                ", and check that the file is not cut short.",
            ) from None


def check_row_bytes(size: int, line: int) -> None:
    if size >= limits.MAX_ROW_BYTES:
        raise DataError(
            f"Line {line:,} runs on past the limit of {limits.MAX_ROW_BYTES // 2**20} MB for a "
            "row. Check the file's line ends, and that every quote is closed."
        )
