"""How much the reader takes on. A month of PJM's fleet is about 900,000 offer rows in 210 MB."""

MEGABYTE = 1_000_000

FILE_BYTES = 1_000 * MEGABYTE
UNPACKED_BYTES = 2_000 * MEGABYTE  # out of all zips and workbooks in one reading
WORKBOOK_PART_BYTES = 200 * MEGABYTE  # shared texts and styles, which are held whole
FILES = 2_000
ROWS = 5_000_000  # in one reading
COLUMNS = 500
LINE_BYTES = 100_000
TITLE_ROWS = 50
ZIP_DEPTH = 2
NESTING = 32  # of folders and of XML elements
XML_ELEMENTS = 200_000  # in one record, which is held whole
NAME_LENGTH = 200
TEXT_LENGTH = 4_000
LARGEST_NUMBER = 1e12
LARGEST_WHOLE = 1_000_000_000
FIRST_YEAR = 2000
LAST_YEAR = 2099
SPAN_DAYS = 400  # a capacity delivery year fits
EXCEPTION_DAYS = 3_700  # an exception to parameter limits may stand for years
FAULTS = 1_000

CHUNK_ROWS = 500  # few enough to stay in the processor's cache while they are turned into columns
CACHED_VALUES = 200_000
