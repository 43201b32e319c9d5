cdef enum:  # the bits of ghmm.text.marks.Mark that kernels read
    EDITABLE = 1
    JOINS_PREVIOUS = 2
    BOUNDARY = 4
    OPENS = 8
    AFTER_PUNCTUATION = 16
    INNER_CAPITAL = 512
    ANY_CAPITAL = 128 + 256 + 512
    CASED_LINE = 1024
    WORD = 2048
    IN_PHRASE = 4096
    NUMBERED = 8192
    CROWDED = 16384
    MIXED = 32768
    WORD_LIKE = 65536
    AFTER_HYPHEN = 131072
    HUMP = 262144
