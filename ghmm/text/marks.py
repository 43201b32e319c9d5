"""What the tokenizer notes about a token."""


class Mark:
    """The bits of a token's marks. They are plain integers because enum arithmetic is slow.

    Marks stay below 2**24, so that a float32 feature column holds them exactly.

    Attributes:
        EDITABLE: The token may be changed. Numbers, codes, links and words in another script may not.
        JOINS_PREVIOUS: One state may read this editable word with the one before, as only spaces lie between them
            (or a hyphen and spaces; see `AFTER_HYPHEN`).
        BOUNDARY: The empty token that closes a sentence, a line or a text.
        OPENS: The first token of a sentence.
        AFTER_PUNCTUATION, BEFORE_PUNCTUATION: Punctuation stands on that side of the token.
        HYPHENATED: A hyphen touches the token.
        CAPITAL: The first letter is a capital, and the word is not `UPPER`.
        UPPER: Two or more letters, all capitals.
        INNER_CAPITAL: A capital after the first letter, and the word is not `UPPER`.
        CASED_LINE: The token's line has both capitals and small letters.
        WORD: Letters and apostrophes only, whether or not the token may be edited.
        IN_PHRASE: Part of a phrase that the user added. Like a pinned word, it changes only in a state that also
            reads a token that is not.
        NUMBERED: A word and a number with no space between. If also a `WORD`, the token is the word alone. Otherwise
            it is both, and spaces may be put into it even if it is not `EDITABLE`.
        CROWDED: A comma or the like, and no space, parts this word from the one before.
        MIXED: An editable token that holds a digit or a stray mark, such as "hosp1tal".
        WORD_LIKE: A code such as "rtx4090" or a word in another script, but no link, path or markup. It is not
            editable, but `Candidates` with `protected=True` may replace it.
        AFTER_HYPHEN: A hyphen and spaces part this word from the one before. Only a merge may read both.
        HUMP: Not a bit: `marks // HUMP` is the index at which an `INNER_CAPITAL` word first changes case.
    """

    EDITABLE = 1 << 0
    JOINS_PREVIOUS = 1 << 1
    BOUNDARY = 1 << 2
    OPENS = 1 << 3
    AFTER_PUNCTUATION = 1 << 4
    BEFORE_PUNCTUATION = 1 << 5
    HYPHENATED = 1 << 6
    CAPITAL = 1 << 7
    UPPER = 1 << 8
    INNER_CAPITAL = 1 << 9
    CASED_LINE = 1 << 10
    WORD = 1 << 11
    IN_PHRASE = 1 << 12
    NUMBERED = 1 << 13
    CROWDED = 1 << 14
    MIXED = 1 << 15
    WORD_LIKE = 1 << 16
    AFTER_HYPHEN = 1 << 17
    HUMP = 1 << 18
