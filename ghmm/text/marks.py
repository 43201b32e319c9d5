"""What the tokenizer notes about a token."""


class Mark:
    """The bits of a token's marks. They are plain integers because enum arithmetic is slow."""

    EDITABLE = 1
    """A word that may be changed; not a number, code, link or word in another script."""
    JOINS_PREVIOUS = 2
    """Only spaces lie between this editable word and the one before, so one state may read both."""
    BOUNDARY = 4
    """The empty token that closes a sentence, a line or a text."""
    OPENS = 8
    """The first token of a sentence."""
    AFTER_PUNCTUATION = 16
    BEFORE_PUNCTUATION = 32
    HYPHENATED = 64
    CAPITAL = 128
    """The first letter is a capital, and the word is not `UPPER`."""
    UPPER = 256
    """Two or more letters, all capitals."""
    INNER_CAPITAL = 512
    """A capital after the first letter, and the word is not `UPPER`."""
    CASED_LINE = 1024
    """The token's line has both capitals and small letters."""
    WORD = 2048
    """Letters and apostrophes only, whether or not it may be edited."""
    IN_PHRASE = 4096
    """Part of a phrase that the user added. Like a pinned word, it changes only with a neighbour that is not."""
    NUMBERED = 8192
    """A word and a number with no space between. Spaces may be put into it; nothing else may change."""
    CROWDED = 16384
    """A comma or the like, and no space, parts this word from the one before."""
    HUMP = 65536
    """`marks // HUMP` is the place where an `INNER_CAPITAL` word first turns from one case to the other."""
