"""How well words fit their neighbours, under each of a model's n-gram models.

All measures are gains, log P(word | history) - log P(word). The lexicon features hold the unigram log probability.
"""

from collections.abc import Iterator

from ghmm.toolkit import PHRASES, Formula, Formulas, Measures, NgramModel, Tables, measures

_GROUP = "context"
_UNTUNED_WEIGHT = 0.2  # so that a model added to a tuned corrector counts at once
_PHRASE_WEIGHT = 0.6  # more restores more mistyped phrases, but pulls in right text that looks like one

_TRANSITION_DESCRIPTIONS = {
    "bigram": "how much likelier each word is after the word before",
    "trigram": "what the second word before adds to that",
    "boundary": "how well the first and last words open and close a sentence",
}
_CONTEXT_DESCRIPTIONS = {
    "left": "fit after the word before",
    "inner": "fit with each other",
    "right": "fit before the next word",
    "trigram": "further fit with two words on either side",
    "boundary": "fit at the start or end of the sentence",
    "left_seen": "were seen after the word before",
    "inner_seen": "were seen together",
    "right_seen": "were seen before the next word",
    "trigrams_seen": "were seen with two of their neighbours",
}
_SIDES = {"word": "the proposed words", "typed": "the typed words"}


class Ngrams:
    """Transition features: the bigram and trigram gains of a state's words after the two words before."""

    def bind(self, tables: Tables) -> None:
        formulas = []
        for name, model in tables.language_models.items():
            gains = measures.transition(model)
            for part, description in _TRANSITION_DESCRIPTIONS.items():
                formulas.append(Formula(f"{name}.{part}", gains[part], f"{description} ({name} n-grams)"))
        # A kind is 0 where the token is kept.
        previous_kind = Measures(["kind"], lambda edges: edges.previous_kinds).kind
        kind = Measures(["kind"], lambda edges: edges.states.kinds.take(edges.state_index)).kind
        formulas.append(Formula("run", previous_kind * kind, "a change right after another", knots=(0, 1)))
        self.transitions = Formulas(formulas, prefix="ngrams.", group=_GROUP)
        self.weights = {name: _UNTUNED_WEIGHT for name in self.transitions.names if name.endswith("gram")}
        if PHRASES in tables.language_models:
            self.weights[f"ngrams.{PHRASES}.bigram"] = _PHRASE_WEIGHT


class Context:
    """Emission features: how a change fits the typed words around it, beside how the typed tokens fit them.

    They let pruning see context before any edge exists, and let each kind of state weigh it differently.
    """

    changes_only = True

    def bind(self, tables: Tables) -> None:
        models = tables.language_models
        self.emissions = Formulas((one for name in models for one in _fit(name, models[name])), group=_GROUP)
        self.weights = {
            f"{name}.{side}.{gain}": sign * _UNTUNED_WEIGHT
            for name in models
            for side, sign in (("word", 1), ("typed", -1))
            for gain in ("left", "inner", "right", "trigram")
        }


def _fit(name: str, model: NgramModel) -> Iterator[Formula]:
    context = measures.context(model)
    has_trigrams = len(model.trigrams.entries) > 0
    total = {}
    for side, words in _SIDES.items():
        for measure, description in _CONTEXT_DESCRIPTIONS.items():
            if has_trigrams or not measure.startswith("trigram"):
                column = f"{side}.{measure}"
                yield Formula(f"{name}.{column}", context[column], f"{words} {description} ({name} n-grams)")
        left, inner, right, trigram = (context[f"{side}.{gain}"] for gain in ("left", "inner", "right", "trigram"))
        total[side] = left + right + inner + trigram
        description = f"how well {words} fit their neighbours in all ({name} n-grams)"
        yield Formula(f"{name}.{side}.fit", total[side], description, knots=(-5, -2, 0, 2, 5))
    description = f"how much better the proposed words fit than the typed ones ({name} n-grams)"
    yield Formula(f"{name}.gain", total["word"] - total["typed"], description, knots=(-8, -3, 0, 3, 6, 10))
