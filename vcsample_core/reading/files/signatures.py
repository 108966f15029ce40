"""What a file's first bytes say that it is."""

import re

HEAD_BYTES = 512

_READ = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "parquet": rb"PAR1[\0-\x08\x15]",
    "excel": rb"\xd0\xcf\x11\xe0",
}
NOT_READ = {
    "a PDF document": rb"%PDF-\d",
    "a Rich Text document": rb"\{\\rtf1",
    "an image": rb"\x89PNG|\xff\xd8\xff",
    "a RAR archive": rb"Rar!\x1a",
    "a 7-Zip archive": rb"7z\xbc\xaf",
    # Text can spell "ustar" there too, but not with the zero byte that follows it.
    "a tar archive": rb"(?s:.{257}ustar(  )?\0)",
    "compressed with Zstandard": rb"\x28\xb5\x2f\xfd",
    "compressed with LZ4": rb"\x04\x22\x4d\x18",
    "an Arrow or Feather file": rb"ARROW1\0",
    "an Avro file": rb"Obj\x01",
    "an encrypted Parquet file": rb"PARE(?s:.{0,3})[\0-\x08\x0e-\x1f]",
    "a database": rb"SQLite format 3\0|(?s:.{8}DUCK.\0)",
    "a web page": rb"(?i:(\xef\xbb\xbf)?\s*<(!doctype|html|head|body|meta|table|style)[\s>])",
    "a script of SQL": rb"(?i:(\s|--.*\n)*+(create table|insert into|pragma \w+=))",
    "an XML document": rb"(\xef\xbb\xbf)?\s*<\?xml\s",
}
STAND_INS = {
    "Office's lock on an open file": rb"(?s:[\x01-\x35][^\0]{52,53} [\x01-\x35]\0.\0)",
    "a Git LFS pointer": rb"version https://git-lfs",
    "a Windows shortcut": rb"L\0\0\0\x01\x14\x02\0|\[InternetShortcut\]",
}


def kind_of(head: bytes) -> str:
    """The format that these first bytes mark, or else "text". A new workbook is a "zip".

    >>> kind_of(b"%PDF-1.7"), kind_of(b"x" * 256 + b"mustard,milk")
    ('a PDF document', 'text')
    """
    marks = _READ | NOT_READ | STAND_INS
    return next((kind for kind, mark in marks.items() if re.match(mark, head)), "text")
