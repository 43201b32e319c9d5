"""What differs from one language to another, as a table of data."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from ghmm import GhmmError


@dataclass(frozen=True)
class Conventions:
    """How a language is written and typed.

    Attributes:
        name: The language's name in English.
        function_words: Its commonest words, with spaces between. They identify it, and never end a compound.
        layout: The keyboard's name or its rows. None guesses it from the letters.
        elisions: Words that lose their vowel before an apostrophe, as in "l'école", with spaces between.
        linking_letters: What may stand between the parts of a compound that is written as one word, "" included.
            Empty if the language writes none.
        shortest_part: The fewest letters in a part of a compound.
        capitalises_nouns: A capital inside a sentence is no sign of a name.
        noun_pattern: A regular expression for the words that are surely such nouns, where a list shows no capitals.
        hyphen_patterns: Regular expressions for words that lack a hyphen, which belongs between their two groups.
        stand_ins: What is typed for a letter, beyond `accents.STAND_INS`.
        optional_letters: A letter, and another that may rightly be written for it.
        lists_morphemes: wordfreq lists the parts of its words, so no model can be built from that list.
        keys: For another script than Latin: what the keys of `ghmm_candidates.other_layout.KEYS` give on its layout.
        text_rules: Further entries of `Model.text_rules`.
    """

    name: str
    function_words: str = ""
    _: KW_ONLY
    layout: str | tuple[str, ...] | None = None
    elisions: str = ""
    linking_letters: tuple[str, ...] = ()
    shortest_part: int = 3
    capitalises_nouns: bool = False
    noun_pattern: str = ""
    hyphen_patterns: tuple[str, ...] = ()
    stand_ins: Mapping[str, str] = field(default_factory=dict)
    optional_letters: Mapping[str, str] = field(default_factory=dict)
    lists_morphemes: bool = False
    keys: str = ""
    text_rules: Mapping[str, Any] = field(default_factory=dict)

    @property
    def clitics(self) -> list[str]:
        """The elided words, as the lexicon spells them."""
        return [f"{word}'" for word in self.elisions.split()]


_GRAVE, _ACUTE, _CIRCUMFLEX, _DIAERESIS, _CEDILLA = "\u0300", "\u0301", "\u0302", "\u0308", "\u0327"
_IBERIAN = ("qwertyuiop", "asdfghjklñç", "zxcvbnm")
_SWEDISH = ("qwertyuiopå", "asdfghjklöä", "zxcvbnm")
_DANISH = ("qwertyuiopå", "asdfghjklæø", "zxcvbnm")
_YUGOSLAV = ("qwertzuiopšđ", "asdfghjklčćž", "yxcvbnm")
_FRENCH_ELISIONS = "c d j l m n s t qu jusqu lorsqu puisqu quoiqu"
_ITALIAN_ELISIONS = (
    "c d l m n s t v un all dall dell nell sull coll quell quest bell sant anch com dov cos nessun ciascun qualcos "
    "senz tutt mezz quand quant buon vent trent"
)

# The codes are those of wordfreq.
LANGUAGES = {
    "ar": Conventions(
        "Arabic",
        "في من على أن إلى لا ما عن هذا",
        layout=("ضصثقفغعهخحجد", "شسيبلاتنمكط", "ئءؤر ىةوزظ"),
        stand_ins={"ة": "ه", "ى": "ي"},
    ),
    "bg": Conventions("Bulgarian", "на да се е от за и в че ще са", layout=("явертъуиопшщ", "асдфгхйкл", "зьцжбнм")),
    "bn": Conventions("Bengali"),
    "ca": Conventions(
        "Catalan",
        "de la i el que a en per els les amb és",
        layout=_IBERIAN,
        elisions="d l m n s t",
        text_rules={"apostrophe_endings": True, "inner_signs": "·"},
    ),
    "cs": Conventions("Czech", "a se na v je že to s z do jsem ve", layout="qwertz"),
    "da": Conventions("Danish", "og i at det er en til på af jeg ikke", layout=_DANISH, linking_letters=("", "s", "e")),
    "de": Conventions(
        "German",
        "der die das den dem des und ist nicht ich ein eine einen einem einer zu mit von sie für auf sich",
        layout="qwertz",
        linking_letters=("", "s", "es", "n", "en"),
        capitalises_nouns=True,
        noun_pattern=r".{3,}((ung|heit|keit|schaft|tion|tät)(en)?|ismus|nis|nisse|erin|erinnen|tum)",
    ),
    "el": Conventions(
        "Greek",
        "και το να του η της με που την από",
        layout=(" ςερτυθιοπ", "ασδφγηξκλ", "ζχψωβνμ"),
        keys="`;ςερτυθιοπ[]ασδφγηξκλ´'ζχψωβνμ,./",
        text_rules={"optional_accents": _ACUTE + _DIAERESIS},
    ),
    "en": Conventions("English", "the of and to a in is i that for it you with"),
    "es": Conventions("Spanish", "de la que el en y a los no un las una del", layout=_IBERIAN),
    "fa": Conventions(
        "Persian",
        "و در به از که این را با",
        layout=("ضصثقفغعهخحجچ", "شسیبلاتنمکگ", "ظطزرذدپو"),
        keys="`ضصثقفغعهخحجچشسیبلاتنمکگظطزرذدپو./",
        text_rules={"inner_signs": "\u200c"},
    ),
    "fi": Conventions("Finnish", "ja on ei että se oli mutta kun ovat", layout=_SWEDISH, linking_letters=("", "n")),
    "fil": Conventions("Filipino", "ang ng sa na mga ay at", layout="qwerty"),
    "fr": Conventions(
        "French",
        "de la le et les à des en un est une du il je pas",
        layout="azerty",
        elisions=_FRENCH_ELISIONS,
        text_rules={"optional_accents": _ACUTE + _GRAVE + _CIRCUMFLEX + _DIAERESIS + _CEDILLA},
    ),
    "he": Conventions(
        "Hebrew",
        "של את על לא זה",
        layout=("  קראטוןםפ", "שדגכעיחלךף", "זסבהנמצתץ"),
        keys=";/'קראטוןםפ][שדגכעיחלךף,זסבהנמצתץ.",
    ),
    "hi": Conventions("Hindi"),
    "hu": Conventions(
        "Hungarian",
        "a az és hogy nem egy is meg",
        layout=("qwertzuiopőú", "asdfghjkléáű", "yxcvbnm"),
        linking_letters=("",),
    ),
    "id": Conventions("Indonesian", "yang dan di ini itu dengan untuk tidak", layout="qwerty"),
    "is": Conventions(
        "Icelandic",
        "og að í á er sem til það ekki",
        layout=("qwertyuiopð", "asdfghjklæ", "zxcvbnm   þ"),
        linking_letters=("", "s", "a", "ar", "u"),
    ),
    "it": Conventions(
        "Italian", "di e il la che a in un per è non una del", layout="qwerty", elisions=_ITALIAN_ELISIONS
    ),
    "ko": Conventions("Korean", linking_letters=("",), shortest_part=1, lists_morphemes=True),
    "lt": Conventions("Lithuanian", "ir kad į yra su iš bet", layout="qwerty"),
    "lv": Conventions("Latvian", "un ir ar par ka no uz", layout="qwerty", linking_letters=("",)),
    "mk": Conventions("Macedonian", "на и во да се од за со ќе", layout=("љњертѕуиопшѓ", "асдфгхјклчќж", "зџцвбнм")),
    "ms": Conventions("Malay", layout="qwerty"),
    "nb": Conventions(
        "Norwegian Bokmål", "og i å det er en til på av jeg ikke", layout=_DANISH, linking_letters=("", "s", "e")
    ),
    "nl": Conventions(
        "Dutch", "de het een van en in is dat ik niet op te", layout="qwerty", linking_letters=("", "s", "e", "en")
    ),
    "pl": Conventions("Polish", "w i nie się na z to do że jest", layout="qwerty"),
    "pt": Conventions("Portuguese", "de a o que e do da em um não uma para", layout=_IBERIAN),
    "ro": Conventions("Romanian", "de și în a la să cu nu pe", layout="qwerty"),
    "ru": Conventions(
        "Russian",
        "в и на не с что я по это как он",
        layout="йцукен",
        keys="йцукен",
        optional_letters={"ё": "е"},
        hyphen_patterns=("(.{3,})(то|нибудь|либо|таки)", "(кое)(.+)", "(из)(за|под)", "(по)(.+(?:ому|ему|ски))"),
    ),
    "sh": Conventions("Serbo-Croatian, in Latin letters", "je i u da se na za su od", layout=_YUGOSLAV),
    "sk": Conventions("Slovak", "a sa na v je že to s z do som aj", layout="qwertz"),
    "sl": Conventions("Slovenian", "je in v na da se za ki pa", layout=_YUGOSLAV),
    "sv": Conventions("Swedish", "och i att det är en som på för jag inte", layout=_SWEDISH, linking_letters=("", "s")),
    "ta": Conventions("Tamil"),
    "tr": Conventions(
        "Turkish",
        "bir ve bu da de için çok ne ile daha ben değil",
        layout=("qwertyuıopğü", "asdfghjklşi", "zxcvbnmöç"),
        text_rules={"case_pairs": {"i": "İ", "ı": "I"}, "apostrophe_endings": True},
    ),
    "uk": Conventions(
        "Ukrainian",
        "і в на не з що у до це як та",
        layout=("йцукенгшщзхї", "фівапролджє", "ячсмитьбю"),
        keys="'йцукенгшщзхїфівапролджєячсмитьбю.",
    ),
    "ur": Conventions("Urdu"),
    "vi": Conventions("Vietnamese", "và của là có không được", layout="qwerty"),
}

_UNRECOGNISED = Conventions("an unrecognised language")
_MIN_SHARE = 0.04  # of a text's words that are the function words of its language
_MIN_DISTINCT = 2  # one word proves nothing: "a" is common in ten languages
# For a text with few function words, such as product titles: letters that one language alone uses often, and the
# share of the words that must hold one.
_TELLTALE_LETTERS = (("tr", "ığ", 0.05), ("el", "αεο", 0.3), ("de", "ß", 0.002))


def conventions_of(language: str | None, word_counts: Mapping[str, float]) -> Conventions:
    """The row of the code `language` or, if that is None, of the language that the lower-case words seem to be in."""
    if language is None:
        return LANGUAGES.get(guess_language(word_counts), _UNRECOGNISED)
    if language not in LANGUAGES:
        raise GhmmError(f"unknown language {language!r:.40}; known: {', '.join(LANGUAGES)}")
    return LANGUAGES[language]


def guess_language(word_counts: Mapping[str, float]) -> str:
    """The code whose function words have the greatest share of `word_counts`, or "" if none has enough."""
    total = sum(word_counts.values())
    shares = {}
    for code, row in LANGUAGES.items():
        counts = [word_counts[word] for word in (*row.function_words.split(), *row.clitics) if word in word_counts]
        if len(counts) >= _MIN_DISTINCT and sum(counts) > _MIN_SHARE * total:
            shares[code] = sum(counts)
    if shares:
        return max(shares, key=shares.__getitem__)
    for code, letters, min_share in _TELLTALE_LETTERS:
        if sum(n for word, n in word_counts.items() if not set(letters).isdisjoint(word)) > min_share * total:
            return code
    return ""
