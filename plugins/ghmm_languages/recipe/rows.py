"""The rows that the weights are fitted on: real errors, right text, and right text with faults planted in it."""

import random
import re
from collections.abc import Iterator, Sequence

from ghmm import Corrector, StateType
from ghmm.toolkit import Noise
from ghmm_languages.building import english_frequencies
from ghmm_languages.orthography.accents import PlainForms

Row = tuple[str, Sequence[str], float]  # typed, the acceptable answers, and how many times it counts

# Each language gives about as many rows as these, so that none outweighs the others.
_WRONG_ROWS, _IMPORTANCE_OF_FEW = 1_000, 2.0
_RIGHT_WORDS, _EASY_TEXT_EVERY, _SURE = 25_000, 10, 0.97
_CORRUPTED_TEXTS, _TEXTS_WITH_FOREIGN_WORDS = 150, 120
_UNACCENTED_TEXTS, _RUN_TOGETHER_TEXTS, _ELIDED_TEXTS = 60, 120, 100

_NOISE_IMPORTANCE = 0.5  # random slips are less like real errors than the other planted faults are

_MAX_PLANTED_WORDS = 12  # of a text that faults are planted in
_TYPO_RATES = (0.08, 0.15, 0.25)
_TYPO_MIX = {StateType.IN_WORD: 0.94, StateType.SPLIT: 0.03, StateType.MERGE: 0.02, StateType.TRANSFER: 0.01}
_UNACCENTED_SHARE = 0.7
_JOINING_WORDS, _RUN_TOGETHER_RATE = 60, 0.12
_QUERY_SHARE, _SHORT_QUERY_SHARE = 0.25, 0.4
_PUNCTUATION = re.compile(r'[.,;:!?"«»„“”()¿¡…]')


def training_rows(
    corrector: Corrector, labelled: Sequence[tuple[str, Sequence[str]]], texts: Sequence[str]
) -> list[Row]:
    """A sample of the `labelled` pairs, and right `texts` as they are and with faults.

    Without `texts`, the answers stand in for them. `corrector` only tells the hard texts from the easy ones.
    """
    chance = random.Random(0)
    wrong = [(typed, answers) for typed, answers in labelled if typed not in answers]
    importance = _IMPORTANCE_OF_FEW if 2 * len(wrong) <= _WRONG_ROWS else 1
    rows: list[Row] = [(*pair, importance) for pair in chance.sample(wrong, min(_WRONG_ROWS, len(wrong)))]
    answers = [its_answers[0] for _, its_answers in labelled]
    right = [typed for typed, its_answers in labelled if typed in its_answers]
    rows += _right_rows(corrector, [*right, *texts] or answers, chance)
    short_texts = [" ".join(text.split()[:_MAX_PLANTED_WORDS]) for text in texts or answers]
    rows += _with_foreign_words(short_texts, chance)
    rows += _with_slips(corrector, short_texts, chance)
    rows += [(typed, [text], 1.0) for typed, text in _with_omissions(corrector, short_texts, chance)]
    return [_as_query(row, chance) if chance.random() < _QUERY_SHARE else row for row in rows]


def _right_rows(corrector: Corrector, texts: Sequence[str], chance: random.Random) -> Iterator[Row]:
    """Right texts that the model is already sure of are many and teach little, so one stands for several."""
    mean_words = sum(len(text.split()) for text in texts) / len(texts)
    sample = chance.sample(texts, min(int(_RIGHT_WORDS / mean_words), len(texts)))
    for number, (text, (best,)) in enumerate(zip(sample, corrector.suggest_many(sample, k=1), strict=True)):
        if best.edits or best.probability < _SURE:
            yield text, [text], 1.0
        elif number % _EASY_TEXT_EVERY == 0:
            yield text, [text], _EASY_TEXT_EVERY


def _with_foreign_words(texts: Sequence[str], chance: random.Random) -> Iterator[Row]:
    english = [word for word in english_frequencies() if word.isascii() and word.isalpha()]
    for text in chance.choices(texts, k=_TEXTS_WITH_FOREIGN_WORDS):
        words = text.split()
        words.insert(chance.randint(1, len(words)), _foreign_word(english, chance))
        yield " ".join(words), [" ".join(words)], 1.0


def _with_slips(corrector: Corrector, texts: Sequence[str], chance: random.Random) -> Iterator[Row]:
    for misspell in (True, True, False):
        noise = Noise(corrector, chance.randrange(1000), _TYPO_MIX, misspell=misspell)
        for text in chance.choices(texts, k=_CORRUPTED_TEXTS // 3):
            yield noise.corrupt(text, chance.choice(_TYPO_RATES)), [text], _NOISE_IMPORTANCE


def _with_omissions(corrector: Corrector, texts: Sequence[str], chance: random.Random) -> Iterator[tuple[str, str]]:
    """(typed, intended) with lost spaces, accents and apostrophes."""
    lexicon = corrector.model.tables.lexicon
    noise = Noise(corrector, chance.randrange(1000), {StateType.SPLIT: 1.0})
    # Real missing spaces are mostly beside a very common word, and Noise spreads them evenly.
    commonest = set(lexicon.words(lexicon.commonest(_JOINING_WORDS)))
    for text in chance.choices(texts, k=_RUN_TOGETHER_TEXTS):
        typed = noise.corrupt(text, _RUN_TOGETHER_RATE)
        joined_words = set(text.split()) - set(typed.split())
        if not commonest.isdisjoint(joined_words):
            yield typed, text
    forms = PlainForms(lexicon.alphabet)

    def unaccented(word: str) -> str:
        return chance.choice(forms.variants(word) or [word])

    if "e" in lexicon.alphabet:  # only Latin letters are typed on keyboards that lack their accents
        for text in chance.choices(texts, k=_UNACCENTED_TEXTS):
            yield noise.rewrite(text, unaccented, _UNACCENTED_SHARE), text
    if corrector.model.text_rules.get("clitics"):  # Noise leaves a clitic alone, as a corrector does
        for text in chance.choices(texts, k=_ELIDED_TEXTS):
            yield text.replace("'", "", 1).replace("’", "", 1), text


def _as_query(row: Row, chance: random.Random) -> Row:
    """The row in lower case and without punctuation, and sometimes cut to a few words around its first error."""
    typed, answers, importance = row
    words, *answer_words = (_PUNCTUATION.sub(" ", text.lower()).split() for text in (typed, *answers))
    part = slice(None)
    if words and all(len(answer) == len(words) for answer in answer_words) and chance.random() < _SHORT_QUERY_SHARE:
        wrong = (place for place, word in enumerate(words) if word != answer_words[0][place])
        length = chance.randint(1, 3)
        start = max(next(wrong, chance.randrange(len(words))) - chance.randrange(length), 0)
        part = slice(start, start + length)
    return " ".join(words[part]), [" ".join(answer[part]) for answer in answer_words], importance


def _foreign_word(english: Sequence[str], chance: random.Random) -> str:
    """An English word, a name, a brand or an acronym. Real text has more of these than the right texts have."""

    def word(max_rank: int) -> str:
        return english[int(min(max_rank, len(english)) ** chance.uniform(0.3, 1)) - 1]

    name = chance.choice(english).capitalize()
    return chance.choice(
        [word(30_000), word(30_000), name, name, word(5_000).title() + word(5_000).title(), name[:4].upper()]
    )
