"""How much ghmm takes. docs/files.md says what happens past each limit."""

MAX_TOKEN_LENGTH = 60  # characters; a longer token passes unchanged
MAX_TEXT_LENGTH = 10_000_000  # characters
MAX_K = 1000  # suggestions for one text
MAX_SUGGESTED = 5 * MAX_TEXT_LENGTH  # characters in all the suggestions for one text

MAX_LINE_LENGTH = MAX_TEXT_LENGTH  # characters in a line, or in a quoted cell that spans lines
MAX_COLUMNS = 20_000  # above any spreadsheet's
MAX_PAIR_COLUMNS = 200  # columns, or JSON fields, among which those of the pairs are looked for
MAX_COUNT = 2**63 - 1

# A gzip file may grow to the larger of the two. Real text grows 3 to 20 times, a bomb 1000 times.
MAX_DECOMPRESSED_SIZE = 64 * 2**20  # bytes
MAX_COMPRESSION_RATIO = 200

MAX_JSON_LENGTH = 64 * 2**20  # characters
MAX_JSON_DEPTH = 64
