"""What an .xlsx sheet holds that its reader does not report: its extent, errors and formulas."""

import io
import posixpath
import re
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from html import unescape

from vcsample_core.reading import limits
from vcsample_core.reading.notes import count_of, listed
from vcsample_core.runtime.progress import Progress

_PLACE = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"[^>/]*>')
_ROW_END = re.compile(rb"(?s:.*)</(?:\w+:)?row>")
_CELL = rb'<(?:\w+:)?c (?=(?:[^>]* )?r="(\w+)")'
_FORMULA = rb"<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>)"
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
        _CELL + rb'(?![^>]*t="(?:str|e)")[^>]*>' + _FORMULA + rb"(?:<(?:\w+:)?v ?(?:/>|></)|</)",
        "formula",
        "Took {} with no saved value as empty. Open the workbook, and save it to calculate them",
    ),
    (
        rb'hidden="',
        rb'<(?:\w+:)?row r="(\d+)"[^>]* hidden="(?:1|true)"[^>/]*>',
        "hidden or filtered row",
        "Read {} too",
    ),
)
_UNCALCULATED = (
    rb"[<:]f[ >]",
    _CELL + rb"[^>]*>" + _FORMULA + rb"<(?:\w+:)?v>0</",
    "formula",
    "Took {} as 0, though the workbook was never calculated. Open it, and save it to do that",
)


@dataclass
class SheetSurvey:
    rows: int = 0
    columns: int = 0
    filled_rows: int = 0
    notes: list[str] = field(default_factory=list)

    @property
    def is_too_large(self) -> bool:
        """One stray cell far from the rest would make the whole grid take memory."""
        return self.rows * self.columns > limits.MAX_SHEET_CELLS


def survey_sheet(content: bytes, sheet: str, progress: Progress) -> SheetSurvey | None:
    """None for a workbook in another format."""
    if not content.startswith(b"PK"):
        return None
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return None
        workbook = archive.read("xl/workbook.xml").decode(errors="replace")
        findings = _FINDINGS + (_UNCALCULATED,) * ('fullCalcOnLoad="1"' in workbook)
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
        survey.notes.append(f"{said}. The first is {firsts[kind]} of {listed([sheet])}.")
    return survey


def _measure(survey: SheetSurvey, block: bytes) -> None:
    if found := _PLACE.findall(block):
        letters, rows = map(set, zip(*found, strict=True))
        survey.filled_rows += len(rows)
        survey.rows = max(survey.rows, *map(int, rows))
        survey.columns = max(survey.columns, *map(_column_number, letters))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _member(archive: zipfile.ZipFile, workbook: str, sheet: str) -> str:
    links = archive.read("xl/_rels/workbook.xml.rels").decode(errors="replace")
    link = {tag["name"]: tag["id"] for tag in _tags(workbook, "sheet")}[sheet]
    target = {tag["Id"]: tag["Target"] for tag in _tags(links, "Relationship")}[link]
    path = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").lower()
    return {name.replace("\\", "/").lower(): name for name in archive.namelist()}[path]


def _tags(xml: str, name: str) -> list[dict[str, str]]:
    """The attributes of each element with this name, without their prefixes."""
    pair = r"""(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')"""
    tags = re.findall(rf"""<(?:\w+:)?{name}\s(?:"[^"]*"|'[^']*'|[^>"'])*+""", xml)
    return [{key: unescape(a or b) for key, a, b in re.findall(pair, tag)} for tag in tags]
