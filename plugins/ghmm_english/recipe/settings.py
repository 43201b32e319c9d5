"""What each model is made of, apart from its weights, in the form that `ghmm_english.loading.with_settings` takes."""

from typing import Any

_FREQUENCY_KNOTS = [0, 1, 70, 95, 125, 160]
_LEVEL_KNOTS = [0, 5, 20, 30, 50, 65, 90]
# The knots and the meaning of each attribute of the lexicon.
_ATTRIBUTES = {
    "web": (_FREQUENCY_KNOTS, "how common it is on the web"),
    "mixed": (_FREQUENCY_KNOTS, "how common it is in books, news and social media"),
    "speech": ([0, 1, 110, 160], "how common it is in speech"),
    "dictionary": (_LEVEL_KNOTS, "how basic a dictionary holds it"),
    "misspelling": ([0, 1, 2, 3], "whether it is a listed misspelling"),
    "small": ([0, 5, 30, 50, 65, 90], "how basic a dictionary holds it in small letters"),
    "pronounced": ([0, 1], "whether the pronouncing dictionary holds it"),
    "gazetteer": ([0, 1, 45, 80], "whether it names a place, a medicine or a product"),
    "person": ([0, 1, 3, 5], "whether it is a surname or a given name"),
    "overshadowed": ([0, 10, 30, 50, 70, 100], "how much commoner a word that looks like it is"),
}
_FEATURES = {
    "ngrams": {},
    "context": {},
    "lexicon": {
        "knots": {name: knots for name, (knots, _) in _ATTRIBUTES.items()},
        "meanings": {name: meaning for name, (_, meaning) in _ATTRIBUTES.items()},
    },
    "shape": {"plural": "s"},
    "digits": {},
    "interactions": {},
    "other-languages": {"own": "en"},
}
_LOOKALIKES = {"0": "O", "1": "liI", "3": "e", "4": "a", "5": "sS", "7": "t", "8": "bB", "I": "l"}
_TEXT_RULES = {
    "ligatures": True,
    "digits_in_words": True,
    "glued_numbers": True,
    "guarantees": ["separators", "numbers", "word-parts", "clipped-words"],
    "escapes": True,
    "optional_endings": ["(s)", "(es)"],
}

SETTINGS: dict[str, dict[str, Any]] = {
    "en": {
        "text_rules": _TEXT_RULES
        | {
            "lookalikes": _LOOKALIKES | {"l": "iI", "|": "lI", "!": "li"},
            "capital_words": ["i", "i'd", "i'll", "i'm", "i've"],
            "stray_marks": "~|^£¢§!\ufffd",
            "separators": "/+:&|",
            "line_end_hyphens": True,
            "spaced_hyphens": True,
        },
        "generators": {
            "in-word": {"reach": 4, "margin": 11},
            "split": {"reach": 6.5},
            "transfer": {"reach": 5},
            "lookalikes": {},
            "ligatures": {},
        },
        "features": _FEATURES | {"informal": {}},
        "typo_rate": "auto",
    },
    "en-query": {
        "text_rules": _TEXT_RULES | {"lookalikes": _LOOKALIKES, "separators": "/+:&|", "wildcards": "*?"},
        # Queries hold names that no n-gram favours, so they need candidates that prose can do without.
        "generators": {
            "in-word": {"least_gain": 0.5, "reach": 2, "margin": 6},
            "homophones": {"least_gain": -3},
            "plurals": {"least_gain": -2},
            "split": {"least_gain": -7, "reach": 3},
            "merge": {"least_gain": -6},
            "transfer": {"reach": 3},
            "lookalikes": {"shortest_code": 5},
        },
        "features": _FEATURES,
        "typo_rate": "auto",
    },
}
