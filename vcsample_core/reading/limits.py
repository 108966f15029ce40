"""The sizes past which reading refuses. Each is above any public basket dataset."""

MAX_UPLOAD_BYTES = 2**30
"""Content that is handed over in memory: an upload, or standard input."""

MAX_UNPACKED_BYTES = 2**31
"""What one compressed file or workbook may unpack to when it is loaded."""

MAX_ROW_BYTES = 2**25
MAX_LABEL_LENGTH = 1_000
MAX_BASKET_LENGTH = 1_000_000

MAX_SHEET_CELLS = 100_000_000
"""Rows times columns of a worksheet, which is held as a full grid while it is read."""

MAX_BINS = 1_000
