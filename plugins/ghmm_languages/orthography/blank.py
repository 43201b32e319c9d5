"""Chooses the components, text rules and starting weights for a language's tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ghmm.toolkit import SAFE_RULES, Component, Lexicon, Model, Status, Tables
from ghmm_languages.orthography.accents import PlainForms, accentless_forms
from ghmm_languages.orthography.conventions import Conventions, conventions_of
from ghmm_languages.orthography.layouts import guess_layout

_WHOLE_SCRIPTS = ("abcdefghijklmnopqrstuvwxyz", "áéíóúàèìòù", "абвгдежзийклмнопрстуфхцчшщъыьэюя")
_LAYOUT_SIGNS = "[];',."  # keys that give letters in other scripts
_COMMON_RULES: dict[str, object] = {
    **SAFE_RULES,
    "ligatures": True,
    "line_end_hyphens": True,
    "separators": "/+&",
    "glued_numbers": True,
    "digits_in_words": True,
}
# A digit and the letters that it resembles. Where the alphabet has both scripts, the Latin ones hold.
_LOOKALIKES = (("0", "О"), ("3", "з"), ("6", "б"), ("0", "O"), ("1", "liI"), ("3", "e"), ("4", "a"), ("5", "sS"))
_WORDS_FOR_GUESSING = 5_000
# A plain noisy channel. It is all that a corpus too small to tune on gets.
_STARTING_WEIGHTS = {
    "error": 0.8,
    "change": 0.0,
    "change@real-word": -2.0,
    "change@split": -4.0,
    "change@merge": -3.0,
    "change@transfer": -4.0,
}
# People leave accents off, and run function words on, far more often than synthetic typos do.
_REAL_TYPO_OFFSETS = {"accents.restored@non-word": 5.0, "from:split-sparing-compounds": 3.0}


def blank(
    tables: Tables | None = None,
    layout: str | Sequence[str] | None = None,
    language: str | None = None,
    sample: Mapping[str, float] | None = None,
    is_word_list: bool = False,
    tuned_weights: Mapping[str, float] | None = None,
) -> Model:
    """An untuned model. Its components that have a `fit` method are still to be fitted to the tables.

    Args:
        tables: By default they hold no words.
        layout: The keyboard's name or its rows. By default it is the language's, or is guessed from the letters.
        language: The code of a row of `conventions.LANGUAGES`. By default it is guessed from the commonest words.
        sample: Counts of lower-case words to guess from, in place of the lexicon's. The text rules are needed before
            a corpus is counted, when there is no lexicon yet.
        is_word_list: The lexicon is a raw frequency list, so entries that only lack accents cease to be known.
        tuned_weights: Weights that were tuned on synthetic typos. The model gets them, adjusted to real ones.
    """
    tables = tables or Tables(Lexicon.build(["</s>"], [0], [0], 0), {})
    lexicon = _with_whole_scripts(tables.lexicon)
    commonest = _frequencies(lexicon, _WORDS_FOR_GUESSING)
    conventions = conventions_of(language, commonest if sample is None else sample)
    if is_word_list:
        lexicon = _without_accentless_forms(lexicon, conventions)
    lexicon = _with_optional_spellings(lexicon, conventions)
    if layout is None:
        layout = conventions.layout or guess_layout(commonest)
    accents = {"stand_ins": dict(conventions.stand_ins)}
    compounds = {
        "linking_letters": conventions.linking_letters,
        "function_words": conventions.function_words.split(),
        "shortest_part": conventions.shortest_part,
    }
    generators = [
        *map(Component, ("in-word", "sound")),
        Component("split-sparing-compounds", compounds) if conventions.linking_letters else Component("split"),
        *map(Component, ("merge", "transfer")),
        Component("accents", accents),
        Component("lookalikes", {"shortest_code": 5}),
    ]
    if conventions.clitics:
        generators.append(Component("elisions", {"clitics": conventions.clitics}))
    if conventions.keys:
        generators.append(Component("layout", {"typed": "qwerty", "intended": conventions.keys}))
    return Model(
        replace(tables, lexicon=lexicon),
        generators=tuple(generators),
        error_models=(
            Component("keyboard", {"layout": layout}),
            Component("alike", {"alphabet": lexicon.alphabet}),
            Component("accents", {"alphabet": lexicon.alphabet, **accents}),
            Component("learned"),
        ),
        features=(
            *map(Component, ("ngrams", "context", "lexicon", "shape", "digits")),
            Component("accents", accents),
            Component("word-formation", compounds),
        ),
        weights=_STARTING_WEIGHTS if tuned_weights is None else _adjusted(tuned_weights),
        text_rules=_text_rules(conventions, lexicon.alphabet),
    )


def _adjusted(weights: Mapping[str, float]) -> dict[str, float]:
    return {**weights, **{name: weights.get(name, 0) + offset for name, offset in _REAL_TYPO_OFFSETS.items()}}


def _text_rules(conventions: Conventions, alphabet: str) -> dict[str, object]:
    rules = {
        "clitics": conventions.clitics,
        "layout_signs": _LAYOUT_SIGNS if conventions.keys else "",
        "lookalikes": {digit: letters for digit, letters in _LOOKALIKES if letters[0].lower() in alphabet},
    }
    return _COMMON_RULES | {name: rule for name, rule in rules.items() if rule} | dict(conventions.text_rules)


def _frequencies(lexicon: Lexicon, limit: int | None = None) -> dict[str, float]:
    """The probability of each of the commonest known words."""
    commonest = lexicon.commonest(limit)
    return dict(zip(lexicon.words(commonest), np.exp(lexicon.log_probs[commonest]).tolist(), strict=True))


def _with_whole_scripts(lexicon: Lexicon) -> Lexicon:
    """Only words in the alphabet are corrected, and a typo may hold a letter that a small corpus lacks."""
    letters = set(lexicon.alphabet)
    used = [script for script in _WHOLE_SCRIPTS if letters.intersection(script)]
    return replace(lexicon, alphabet="".join(sorted(letters.union(*used))))


def _without_accentless_forms(lexicon: Lexicon, conventions: Conventions) -> Lexicon:
    forms = PlainForms(lexicon.alphabet, conventions.stand_ins)
    optional = set(conventions.optional_letters)
    frequencies = {word: share for word, share in _frequencies(lexicon).items() if optional.isdisjoint(word)}
    status = lexicon.status.copy()
    status[lexicon.ids(accentless_forms(frequencies, forms))] = Status.BARRED
    return replace(lexicon, status=status)


def _with_optional_spellings(lexicon: Lexicon, conventions: Conventions) -> Lexicon:
    """Russian "еще" is right even if the corpus has only "ещё"."""
    if not conventions.optional_letters:
        return lexicon
    to_usual = str.maketrans(dict(conventions.optional_letters))
    spellings = {
        usual: share for word, share in _frequencies(lexicon).items() if (usual := word.translate(to_usual)) != word
    }
    new = [word for word, word_id in zip(spellings, lexicon.ids(spellings).tolist(), strict=True) if word_id < 0]
    return lexicon.extended(new, np.log([spellings[word] for word in new])) if new else lexicon
