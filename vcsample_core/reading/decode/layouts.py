"""The four layouts: how cells become baskets, by a plan."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from vcsample_core.data.arrays import Codes, Flags, Floats, Integers
from vcsample_core.data.errors import DataError
from vcsample_core.data.goal import MAX_BASKETS
from vcsample_core.data.messages import Note, Setting
from vcsample_core.data.rows import offsets_of
from vcsample_core.reading import limits, values
from vcsample_core.reading.decode.parts import Part, basket_weights
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.decode.ranges import range_label, same_column
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.formats.lists import expand, split_list
from vcsample_core.reading.notes import Event, listed, settings
from vcsample_core.reading.spelling import PLACEHOLDERS, clean_label, label_key

Events = Counter[Event]
Meaning = Callable[[str], float | None]

TAG = re.compile(r"^\s*(?:[^\s:]{0,20} ?(\d+) ?: ?|[A-Za-z]{0,3}(\d+)[.)]?\s+|[-*•+] +)")
TOTALS = re.compile(
    r"(grand |sub ?|\S*\d\S* )?(totals?|ergebnis):?|sum(me)?:?|gesamt(summe|ergebnis)?:?"
    r"|totale?( g[eé]n[eé]ral| geral| complessivo)?|итого|общий итог"
    r"|[合总]计|[合総小集]計|小计|\(\d+ rows?.*\)"
)
FLOAT_END = re.compile(r"(?<=\d)\.0\s*$")
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


def decode_cells(plan: Plan, cells: Cells) -> Part:
    events = Counter(
        {
            Event.BLANK_ROW: cells.blank_lines,
            Event.COMMENT: cells.comment_lines,
            Event.FOLDED_ROW: cells.folded_rows,
        }
    )
    if not plan.blank_is_basket:
        cells = _without(cells, ~cells.filled, Event.BLANK_ROW, events)
    if plan.header:
        cells = _without(cells, _repeated_headers(plan, cells), Event.REPEATED_HEADER, events)
    if 0 in plan.aside:
        cells = _without(cells, _totals(plan, cells), Event.TOTAL_ROW, events)
    for column, reason in cells.unreadable:
        if not is_passed_over(plan, column):
            raise unreadable_column(plan.names[column], reason)
    if plan.layout != "baskets" or plan.item is not None:
        if plan.full_rows and len(plan.names) > 2:
            cells = _without(cells, _footer(cells), Event.FOOTER, events)
        _check_widths(plan, cells)
    if plan.weight is None:
        return _DECODERS[plan.layout](plan, cells, events)
    cells = _without(cells, _weights(plan, cells) == 0, Event.NO_WEIGHT, events)
    part = _DECODERS[plan.layout](plan, cells, events)
    return part if plan.is_long else replace(part, weights=_weights(plan, cells))


def is_passed_over(plan: Plan, column: int) -> bool:
    """Whether the answer is the same whatever this column holds."""
    read = (plan.item, plan.quantity, plan.weight, *(plan.keys if plan.is_long else ()))
    return column not in read and (plan.item is not None or column in plan.aside)


def unreadable_column(name: str, reason: str) -> DataError:
    return DataError(
        f"The column {listed([name])} cannot be read. {reason} If it holds no items, say which "
        "do with ",
        Setting("item_column"),
        ", or set it aside with ",
        settings("basket_columns"),
    )


def quantity_of(text: str) -> float | None:
    """A clean cell's quantity: at most 0 for a return, infinite if it gives none, else None."""
    if not text or text.lower() in PLACEHOLDERS:
        return np.inf
    return values.presence(text) if values.is_flag(text) else values.quantity(text)


def weight_of(text: str) -> int | None:
    """A clean cell's whole number, if it is surely one: 1,000 may be one or a thousand.

    >>> [weight_of(text) for text in ("3", "3.0", "1e+05", "0", "2.5", "-1", "1,000", "")]
    [3, 3, 100000, 0, None, None, None, None]
    """
    number = None if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text) else values.number(text)
    if number is None or not (0 <= number <= MAX_BASKETS and number.is_integer()):
        return None
    return int(number)


def _baskets(plan: Plan, cells: Cells, events: Events) -> Part:
    cells = _item_cells(plan, cells)
    if plan.padding:
        cells = _unpadded(cells, plan.padding)
    if plan.floated:
        cells = expand(cells, lambda text: [FLOAT_END.sub("", text)], None)
    if plan.tagged:
        cells = expand(cells, lambda text: [TAG.sub("", text)], 0)
    if plan.counted:
        cells = replace(cells, texts=[_uncounted(text, plan.counted) for text in cells.texts])
    if plan.renamed:
        names = dict(plan.renamed)
        cells = replace(cells, texts=[names.get(text, text) for text in cells.texts])
    return _part(plan, cells, events)


def _long(plan: Plan, cells: Cells, events: Events) -> Part:
    keys, basket_of_row = _basket_keys(plan, cells)
    keyed = basket_of_row >= 0
    events[Event.NO_KEY] += int(np.count_nonzero(~keyed))
    returned = keyed & _returns(plan, cells, events)
    events[Event.RETURN] += int(np.count_nonzero(returned))
    bought = keyed & ~returned
    part = _part(plan, _item_cells(plan, cells).keep_rows(bought), events)
    lengths = np.diff(part.offsets)
    events[Event.NO_ITEM] += int(np.count_nonzero(lengths == 0))
    baskets = np.repeat(basket_of_row[bought], lengths)
    sizes = np.bincount(baskets, minlength=len(keys))
    weights = None
    if plan.weight is not None:
        weights = _weights(plan, cells.keep_rows(bought))[lengths > 0]
        weights = basket_weights(weights, basket_of_row[bought][lengths > 0], keys)[sizes > 0]
    return replace(
        part,
        codes=part.codes[np.argsort(baskets, kind="stable")],
        offsets=offsets_of(sizes[sizes > 0]),
        keys=tuple(keys[basket] for basket in np.flatnonzero(sizes).tolist()),
        return_keys=tuple(keys[basket] for basket in np.unique(basket_of_row[returned]).tolist()),
        weights=weights,
    )


def _onehot(plan: Plan, cells: Cells, events: Events) -> Part:
    cells = _item_cells(plan, cells)
    flags = ~_among(cells.columns, plan.categories)
    uses = np.bincount(cells.codes[flags], minlength=len(cells.texts))
    meanings = _meanings(cells, np.flatnonzero(uses), values.presence)
    events[Event.NEGATIVE_FLAG] += int(uses[meanings < 0].sum())
    for code in np.flatnonzero(uses).tolist():
        if label_key(cells.texts[code]) in PLACEHOLDERS:
            events[Event.UNKNOWN_FLAG] += int(uses[code])
    cells = cells.keep_cells(~flags | ~(meanings <= 0)[cells.codes])
    flags = ~_among(cells.columns, plan.categories)
    unclear = np.flatnonzero(flags & np.isnan(meanings)[cells.codes])
    pairs = cells.columns[unclear].astype(np.int64) * len(cells.texts) + cells.codes[unclear]
    for cell in np.sort(unclear[np.unique(pairs, return_index=True)[1]]).tolist():
        name, text = plan.names[cells.columns[cell]], cells.texts[cells.codes[cell]]
        if label_key(text) != label_key(name):  # Some files mark an item by its own name.
            raise DataError(
                f"Line {cells.line_of(cell):,} has {listed([text])} in the one-hot column "
                f"{listed([name])}, which is neither a yes, a no nor a quantity. Correct it, set "
                "the column aside with ",
                Setting("basket_columns"),
                ", or change ",
                settings("layout"),
            )
    return _part(plan, _named(plan, cells, flags), events)


def _table(plan: Plan, cells: Cells, events: Events) -> Part:
    cells = _item_cells(plan, cells)
    return _part(plan, _named(plan, cells, np.zeros(len(cells.codes), np.bool_)), events)


_DECODERS = {"baskets": _baskets, "long": _long, "onehot": _onehot, "table": _table}


def _part(plan: Plan, cells: Cells, events: Events) -> Part:
    """Each cell that is left is an item, unless it is blank."""
    uses = np.bincount(cells.codes, minlength=len(cells.texts))
    longest = max(map(len, cells.texts), default=0)
    all_plain = longest <= limits.MAX_LABEL_LENGTH and all(map(str.isalnum, cells.texts))
    for code, text in enumerate(() if all_plain else cells.texts):
        if not (text.isalnum() and len(text) <= limits.MAX_LABEL_LENGTH) and uses[code]:
            uses[code] *= bool(_checked_label(plan, cells, code))
    kept = np.flatnonzero(uses)
    codes = cells.codes
    if len(kept) < len(uses):
        cells = cells.keep_cells((uses > 0)[codes])
        codes = (np.cumsum(uses > 0) - 1).astype(np.int32)[cells.codes]
    spellings = tuple(map(cells.texts.__getitem__, kept.tolist()))
    return Part(codes, cells.offsets, spellings, uses[kept], events)


def _checked_label(plan: Plan, cells: Cells, code: int) -> str:
    text = cells.texts[code]
    setting = "separator"
    if len(text.strip()) > limits.MAX_LABEL_LENGTH:
        fault = (
            f"an item of {len(text):,} characters, and the limit is {limits.MAX_LABEL_LENGTH:,}. "
            "Check the file's quotes, and "
        )
    elif _NOT_TEXT.search(text):
        fault = f"{listed([text])}, which is not text. Export the file again, or set "
        setting = "encoding"
    elif any(mark in text for mark in plan.foreign):
        fault = f"{listed([text])}, with a separator that earlier lines lack. Set "
    else:
        return clean_label(text)
    line = cells.line_of(int(np.argmax(cells.codes == code)))
    raise DataError(f"Line {line:,} has {fault}", settings(setting))


def _item_cells(plan: Plan, cells: Cells) -> Cells:
    if plan.item is not None:
        cells = cells.keep_cells(cells.columns == plan.item)
    elif plan.aside:
        cells = cells.keep_cells(~_among(cells.columns, plan.aside))
    if inner := plan.inner:
        cells = expand(cells, lambda text: split_list(text, inner), None)
    return cells


def _named(plan: Plan, cells: Cells, flags: Flags) -> Cells:
    """Each flag as its column's name, and every other cell as `column=value`."""
    base = len(cells.texts) + 1
    pairs = cells.columns.astype(np.int64) * base + np.where(flags, 0, cells.codes + 1)
    distinct, codes = np.unique(pairs, return_inverse=True)
    known = dict(plan.ranges)
    names = enumerate(plan.names if known else ())
    ranges = {column: known[same] for column, name in names if (same := same_column(name, known))}
    texts = []
    for column, code in (divmod(pair, base) for pair in distinct.tolist()):
        value = clean_label(cells.texts[code - 1]) if code else ""
        if cut := ranges.get(column):
            value = range_label(value, cut)
        texts.append(value and f"{plan.names[column]}={value}" if code else plan.names[column])
    return replace(cells, texts=texts, codes=codes.astype(np.int32))


def _basket_keys(plan: Plan, cells: Cells) -> tuple[list[str], Codes]:
    """The distinct keys in order of appearance, and each row's, or -1 if part of it is empty."""
    dated = dict(plan.dated)
    spelled: list[list[str]] = []
    combined = np.zeros(len(cells), np.int64)
    firsts = combined[:0]
    columns = [cells.column(column) for column in plan.keys]
    for codes in columns:
        combined = combined * (len(cells.texts) + 1) + codes + 1
        _, firsts, combined = np.unique(combined, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    for column, codes in zip(plan.keys, columns, strict=True):
        first_codes = codes[firsts[order]].tolist()
        key_of = {
            code: values.basket_key(cells.texts[code], column in dated, dated.get(column, True))
            for code in set(first_codes) - {-1}
        }
        spelled.append([key_of.get(code, "") for code in first_codes])
    known: dict[str, int] = {}
    baskets = np.empty(len(order), np.int32)
    baskets[order] = [
        known.setdefault("\t".join(key), len(known)) if all(key) else -1
        for key in zip(*spelled, strict=True)
    ]
    return list(known), baskets[combined]


def _returns(plan: Plan, cells: Cells, events: Events) -> Flags:
    if plan.quantity is None:
        return np.zeros(len(cells), np.bool_)
    remedy = Note("Correct it, or ignore quantities with ", Setting("quantity_column", "none"), ".")
    amounts = _numbers(
        plan, cells, plan.quantity, quantity_of, "quantity", Note("a number. ", remedy)
    )
    events[Event.NO_QUANTITY] += int(np.count_nonzero(amounts == np.inf))
    return np.asarray(amounts <= 0, np.bool_)


def _weights(plan: Plan, cells: Cells) -> Integers:
    assert plan.weight is not None
    wanted = Note(
        "a whole number of 0 or more in plain digits. Correct it, or check ",
        settings("weight_column"),
    )
    return _numbers(plan, cells, plan.weight, weight_of, "weight", wanted).astype(np.int64)


def _numbers(
    plan: Plan, cells: Cells, column: int, meaning: Meaning, kind: str, wanted: Note
) -> Floats:
    """Each row's number in the column. A cell that has no `meaning` is refused."""
    codes = cells.column(column)
    meanings = _meanings(cells, np.unique(codes[codes >= 0]), meaning)
    numbers: Floats = np.append(meanings, np.array(meaning(""), float))[codes]
    for row in np.flatnonzero(np.isnan(numbers))[:1]:
        found = listed([cells.texts[codes[row]]]) if codes[row] >= 0 else "nothing"
        raise DataError(
            f"Line {cells.lines[row]:,} has {found} in the {kind} column "
            f"{listed([plan.names[column]])}, which is not ",
            wanted,
        )
    return numbers


def _meanings(cells: Cells, used: np.ndarray, meaning: Meaning) -> Floats:
    """A number for each text that is `used`: NaN where it has no meaning."""
    meanings = np.zeros(len(cells.texts))
    meanings[used] = np.array([meaning(clean_label(cells.texts[code])) for code in used], float)
    return meanings


def _among(columns: Codes, chosen: tuple[int, ...]) -> Flags:
    if not chosen:
        return np.zeros(len(columns), np.bool_)
    return np.isin(columns, chosen, kind="table")


def _unpadded(cells: Cells, padding: str) -> Cells:
    """Without the run of `padding` that ends a row."""
    real = np.array([clean_label(text) != padding for text in cells.texts], np.bool_)[cells.codes]
    so_far = np.append(0, np.cumsum(real))
    return cells.keep_cells(so_far[cells.offsets[1:]][cells.row_numbers()] > so_far[:-1])


def _uncounted(text: str, pattern: str) -> str:
    found = re.search(pattern, text)
    if not found:
        return text
    return text[: found.start()] + text[found.end() :] if values.number(found[1]) != 0 else ""


def _without(cells: Cells, dropped: Flags, event: Event, events: Events) -> Cells:
    events[event] += int(np.count_nonzero(dropped))
    return cells.keep_rows(~dropped)


def _rows_with(cells: Cells, column: int, test: Callable[[str], object], among: Flags) -> Flags:
    codes = np.where(among, cells.column(column), -1)
    used = np.flatnonzero(np.bincount(codes + 1)[1:]).tolist()
    return np.isin(codes, [code for code in used if test(cells.texts[code])])


def _repeated_headers(plan: Plan, cells: Cells) -> Flags:
    """The rows that say what the header says, as in files that were pasted together."""
    unused = set(plan.unused)
    repeats = np.ones(len(cells), np.bool_)
    # The items first: they have far fewer spellings than the keys, and usually settle it.
    for column, name in sorted(enumerate(plan.header), key=lambda pair: pair[0] != plan.item):
        if name and column not in unused and repeats.any():
            repeats = _rows_with(cells, column, partial(_spells, name.lower()), repeats)
    return repeats


def _spells(name: str, text: str) -> bool:
    return text.strip("\ufeff ").lower() == name


def _totals(plan: Plan, cells: Cells) -> Flags:
    margin = "All" if plan.layout == "onehot" else None  # As pandas' crosstab names it.

    def is_total(text: str) -> object:
        return not text.isdecimal() and (text == margin or TOTALS.fullmatch(text.strip().lower()))

    return _rows_with(cells, 0, is_total, np.ones(len(cells), np.bool_))


def _footer(cells: Cells) -> Flags:
    """The last lines, if each is one cell and a blank line or a row of totals comes first."""
    start = np.flatnonzero(cells.widths > 1).max(initial=-1) + 1
    apart = 0 < start < len(cells) and cells.lines[start] > cells.lines[start - 1] + 1
    footer = np.zeros(len(cells), np.bool_)
    footer[start:] = apart and not cells.folded_rows
    return footer


def _check_widths(plan: Plan, cells: Cells) -> None:
    width = len(plan.names)
    beyond = np.flatnonzero(cells.columns >= width).tolist()
    extra = next((cell for cell in beyond if clean_label(cells.texts[cells.codes[cell]])), None)
    if extra is not None:
        raise DataError(
            f"Line {cells.line_of(extra):,} has more cells than the {width:,} columns, from "
            f"{listed([cells.texts[cells.codes[extra]]])} on. Put quotes around a cell that holds "
            "the separator, or check ",
            settings("separator", "layout"),
        )
    short = (cells.widths < width) & cells.filled
    if plan.full_rows and short.any():
        row = int(np.argmax(short))
        raise DataError(
            f"Line {cells.lines[row]:,} has {cells.widths[row]:,} of the {width:,} cells that the "
            "other rows have. Complete or remove it, and check that the file is not cut short."
        )
