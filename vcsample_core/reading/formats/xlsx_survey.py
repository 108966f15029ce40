"""What an .xlsx sheet holds that its reader does not report: its extent, errors and formulas."""

import io
import posixpath
import re
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from xml.etree import ElementTree

from vcsample_core.reading import limits
from vcsample_core.reading.notes import count_of, listed
from vcsample_core.runtime.progress import Progress

_PLACE = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"[^>/]*>(?!</)')
_ROW_END = re.compile(rb"(?s:.*)</(?:\w+:)?row>")
_WHERE = rb'\b(?=(?:[^>]* r="(\w+)")?)'
_CELL = rb"<(?:\w+:)?c" + _WHERE
_FORMULA = rb"[^>]*>\s*<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
_NO_VALUE = rb"<(?:\w+:)?v ?(?:/>|></)"  # Of a formula that gives text, it is the value "".
# What must be in a block for it to be searched, the pattern, the noun, and the note.
_FINDINGS = (
    (
        rb't="e"',
        _CELL + rb'[^>]*?t="e"',
        "cell",
        "Took {} holding an error, such as #N/A, as empty",
    ),
    (
        rb"[<:]f[ >]",
        _CELL + rb'(?:%s</|(?![^>]*t="(?:str|e)")%s%s)' % (_FORMULA, _FORMULA, _NO_VALUE),
        "formula",
        "Took {} with no saved value as empty. Open the workbook, and save it to calculate them",
    ),
    (
        rb'hidden="',
        rb"<(?:\w+:)?row" + _WHERE + rb'[^>]* hidden="(?:1|true)"[^>/]*>',
        "hidden or filtered row",
        "Read {} too",
    ),
)
_UNCALCULATED = (
    rb"[<:]f[ >]",
    _CELL + _FORMULA + rb"<(?:\w+:)?v>0</",
    "formula",
    "Took {} as 0, though the workbook was never calculated. Open it, and save it to do that",
)


@dataclass
class SheetSurvey:
    rows: set[int] = field(default_factory=set)
    """The numbers of the rows that hold something."""
    columns: set[int] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)

    @property
    def span(self) -> tuple[int, ...]:
        return tuple(max(at) - min(at) + 1 if at else 0 for at in (self.rows, self.columns))

    @property
    def is_too_large(self) -> bool:
        """One stray cell far from the rest would make the whole grid take memory."""
        rows, columns = self.span
        return rows * columns > limits.MAX_SHEET_CELLS


def survey_sheet(content: bytes, sheet: str, progress: Progress) -> SheetSurvey | None:
    """None for a workbook in another format."""
    if not content.startswith(b"PK"):
        return None
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return None
        workbook = archive.read("xl/workbook.xml")
        findings = _FINDINGS + (_UNCALCULATED,) * (b'fullCalcOnLoad="1"' in workbook)
        survey, counts, firsts = SheetSurvey(), Counter[int](), dict[int, str]()
        with archive.open(_member(archive, workbook, sheet)) as stream:
            rest = b""
            while block := stream.read(2**22):
                progress("Reading", None)
                whole = _ROW_END.match(block := rest + block)
                end = whole.end() if whole else len(block) * (len(block) > limits.MAX_ROW_BYTES)
                block, rest = block[:end], block[end:]
                _measure(survey, block)
                for kind, (sign, pattern, _, _) in enumerate(findings):
                    if re.search(sign, block) and (places := re.findall(pattern, block)):
                        counts[kind] += len(places)
                        firsts.setdefault(kind, places[0].decode())
    for kind, count in counts.items():
        said = findings[kind][3].format(count_of(count, findings[kind][2]))
        where = f"{firsts[kind]} of" if firsts[kind] else "on"
        survey.notes.append(f"{said}. The first is {where} {listed([sheet])}.")
    return survey


def _measure(survey: SheetSurvey, block: bytes) -> None:
    if found := _PLACE.findall(block):
        letters, rows = map(set, zip(*found, strict=True))
        survey.rows.update(map(int, rows))
        survey.columns.update(map(_column_number, letters))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _member(archive: zipfile.ZipFile, workbook: bytes, sheet: str) -> str:
    links = archive.read("xl/_rels/workbook.xml.rels")
    link = {tag["name"]: tag["id"] for tag in _tags(workbook, "sheet")}[sheet]
    target = {tag["Id"]: tag["Target"] for tag in _tags(links, "Relationship")}[link]
    path = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").lower()
    return {name.replace("\\", "/").lower(): name for name in archive.namelist()}[path]


def _tags(xml: bytes, name: str) -> list[dict[str, str]]:
    """The attributes of each element with this name, without their namespaces."""
    elements = ElementTree.fromstring(xml).iterfind(f".//{{*}}{name}")
    return [{key.rpartition("}")[2]: value for key, value in one.items()} for one in elements]
