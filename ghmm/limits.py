"""Limits on the size of inputs. docs/files.md says what happens past each."""

MAX_TOKEN_LENGTH = 60  # characters; a longer token passes unchanged
MAX_TEXT_LENGTH = 10_000_000  # characters
MAX_K = 1000  # suggestions for one text
MAX_SUGGESTED = 5 * MAX_TEXT_LENGTH  # characters in all the suggestions for one text

MAX_LINE_LENGTH = MAX_TEXT_LENGTH  # characters in a line, or in a cell
MAX_COLUMNS = 20_000  # above any spreadsheet's
MAX_PAIR_COLUMNS = 200  # columns, or JSON fields, among which those of the pairs are looked for
MAX_COUNT = 2**63 - 1

# A compressed file, a workbook, a Parquet table or a Hunspell dictionary may expand to
# max(MAX_DECOMPRESSED_SIZE, MAX_COMPRESSION_RATIO * its size). Real text grows 3 to 20 times, a bomb 1000 times.
MAX_DECOMPRESSED_SIZE = 64 * 2**20  # bytes
MAX_COMPRESSION_RATIO = 200
# The time and memory that a table takes grow with its items: lines, cells, JSON values and XML tags. A compressed one
# may hold max(MAX_ITEMS, MAX_ITEMS_PER_BYTE * its size). Real tables have up to a few to a byte, a bomb hundreds.
MAX_ITEMS = 2_000_000
MAX_ITEMS_PER_BYTE = 20
MAX_DECOMPRESSION_MEMORY = 128 * 2**20  # bytes for the dictionary of xz or the window of zstd

MAX_JSON_LENGTH = 64 * 2**20  # characters
MAX_JSON_DEPTH = 64
MAX_JSON_FIELDS = 2000  # distinct fields and list places in the records of a table

MAX_XML_DEPTH = 64
MAX_XML_TAG_SIZE = 2 * 2**20  # bytes in one tag or comment
MAX_XML_RECORD_ELEMENTS = 200_000  # in an item of a feed, or in a workbook's row, list of styles or list of sheets
