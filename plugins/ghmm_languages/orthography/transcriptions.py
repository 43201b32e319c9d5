"""What is typed on a keyboard that lacks a letter."""

_BARE = str.maketrans({"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i"})
_DIGRAPHS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})


class BareLetters:
    """The nearest plain letter for one that is no letter with an accent: "o" for "ø"."""

    def transcribe(self, word: str) -> str:
        return word.translate(_BARE)


class Digraphs:
    """As German and the Nordic languages transcribe: "kaercher" for "kärcher"."""

    def transcribe(self, word: str) -> str:
        return word.translate(_DIGRAPHS).translate(_BARE)
