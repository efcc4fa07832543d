"""How much is read. Each limit is well above real use, and is listed in docs/files.md."""

MEGABYTE = 1024 * 1024

FILE_BYTES = 2048 * MEGABYTE
ROWS = 10_000_000
KEPT_ROWS = 100_000  # after rows with one key are added up
HEADER_ROWS = 100  # the headings are looked for in this many rows
LINE_BYTES = MEGABYTE
PROBLEMS = 50  # listed for one file; the rest are counted
PROBLEMS_COUNTED = 10_000  # then reading stops
WHOLE_DIGITS = 13

ARCHIVE_MEMBERS = 2_000
EXPANDED_BYTES = 1024 * MEGABYTE
EXPANSION = 200  # times the packed size
SMALL_ARCHIVE_BYTES = 16 * MEGABYTE  # may expand any number of times
SHEET_ROWS = 1_048_576  # Excel's own limit
SHEET_COLUMNS = 1_000
SHEET_CELLS = 30_000_000
MARKUP_BYTES = 64 * MEGABYTE  # a web page or an XML spreadsheet, which is held whole
TERMS_BYTES = MEGABYTE
