"""The `ghmm` command over a corrector that knows one typo, so that tests of the command do not depend on a model."""

import re
from itertools import islice
from types import SimpleNamespace

import ghmm
from ghmm.cli import main
from ghmm.components.registry import Registry
from ghmm.results import Edit, StateType, Suggestion, apply_edits


class FakeCorrector:
    def __init__(self, words=()):
        self.words = words
        self._engine = SimpleNamespace(registry=Registry())

    def with_words(self, words):
        return FakeCorrector([*self.words, *words])

    def suggest_many(self, texts, k=5, workers=1):
        texts = iter(texts)
        while batch := list(islice(texts, 300)):  # reads ahead, as the real one does
            for text in batch:
                typos = [] if "teh" in self.words else re.finditer("teh", text)
                edits = tuple(Edit(*typo.span(), "teh", "the", StateType.IN_WORD, 0.75) for typo in typos)
                best = Suggestion(apply_edits(text, edits), 0.0, 0.75 if edits else 1.0, edits, ())
                yield [best, Suggestion(text, -1.0, 0.25, (), ())][: k if edits else 1]

    def correct_many(self, texts, workers=1, min_confidence=0.0):
        for suggestions in self.suggest_many(texts):
            yield suggestions[0 if min_confidence <= 0.75 else -1].text


if __name__ == "__main__":
    ghmm.load = lambda model: FakeCorrector()
    main(prog_name="ghmm")
