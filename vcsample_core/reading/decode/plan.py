"""The plan: which cells of a row are items, and how they make baskets."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Plan:
    """Columns are numbered from 0. Only the fields of its layout matter."""

    layout: str
    names: tuple[str, ...] = ()
    """The columns' names: from the header, or else their numbers from 1."""
    header: tuple[str, ...] = ()
    """The header row as written, if there is one, so that a repeat of it is known."""
    aside: tuple[int, ...] = ()
    """The columns that hold no items."""
    item: int | None = None
    """The only column that holds items, if there is such a one."""
    inner: str | None = None
    """What separates the items inside the cells of that column."""
    keys: tuple[int, ...] = ()
    """The columns that name the basket."""
    dated: tuple[tuple[int, bool], ...] = ()
    """The keys that hold dates, each with whether 01/02/2015 has its day first."""
    daily: tuple[int, ...] = ()
    """Those of them in which each line has its own time, so that only the day counts."""
    quantity: int | None = None
    weight: int | None = None
    """The column that says how many times the basket occurred. It is among those `aside`."""
    binned: tuple[int, ...] = ()
    """The numeric columns, of a table or among the `categories`, to cut into ranges."""
    ranges: tuple[tuple[str, tuple[tuple[float, float], ...]], ...] = ()
    """For each binned column, by name, the least and greatest number of each range."""
    categories: tuple[int, ...] = ()
    """The columns of a one-hot table whose items are `column=value`."""
    blank_is_basket: bool = False
    """Whether a row of empty cells is an empty basket, as where one-hot leaves absence blank."""
    full_rows: bool = False
    """Whether every row must have a cell for each column."""
    tagged: bool = False
    """Whether a row begins with a tag such as `T1:`."""
    padding: str = ""
    """A word such as NA, if short rows are filled up with it."""
    floated: bool = False
    """Whether 12.0 is the item 12, as in the padded columns that pandas writes."""
    counted: str = ""
    """The pattern of a quantity that may be written into an item, as in `2 x tea` or `tea=2`."""
    renamed: tuple[tuple[str, str], ...] = ()
    """The names that an SPMF file gives to its numbers."""
    foreign: str = ""
    """Characters that would show the guessed separator to be wrong, if an item held one."""
    ticks: tuple[str, ...] = ()
    """The words for yes and for no, if a one-hot table has its own."""
    fill_down: bool = False
    """Whether a row with an empty key belongs to the basket above it."""
    blocks: bool = False
    """Whether each line is an item, and a blank line ends a basket."""
    transposed: bool = False
    """Whether each row of a one-hot table is an item, named in the column `item`."""

    @property
    def needs_whole(self) -> bool:
        """Whether a file is reshaped before it is decoded, and so is decoded as one part."""
        return self.fill_down or self.blocks or self.transposed

    @property
    def unused(self) -> tuple[int, ...]:
        """The columns that decoding never looks at. It looks for a row of totals in the first."""
        return tuple(set(self.aside) - {0, self.quantity, self.weight, self.item, *self.keys})

    @property
    def is_long(self) -> bool:
        return self.layout == "long"
