"""From documents to their edits."""

from collections.abc import Iterable
from dataclasses import replace

from ghmm.documents.prose import Document, Format
from ghmm.documents.rates import estimate_rates
from ghmm.documents.terms import Terms
from ghmm.engine.batching import batches, suggest_batch
from ghmm.engine.pipeline import Engine
from ghmm.engine.text_options import TextOptions
from ghmm.results import Edit
from ghmm.text.rules import SAFE_RULES


class DocumentCorrector:
    """An engine that has learned the terms of `documents`."""

    def __init__(self, engine: Engine, documents: Iterable[Document]) -> None:
        # Formats leave entities and objects to the rule `escapes`, so a model from before that rule gets it here.
        if not engine.tokenizer.rules.escapes:
            rules = {**SAFE_RULES, **engine.model.text_rules, "escapes": True}
            engine = Engine(replace(engine.model, text_rules=rules), engine.registry)
        terms = Terms(engine)
        for document in documents:
            terms.read(document)
        term_counts = terms.counts()
        self._keep = frozenset(term_counts)
        model = terms.extended_model(term_counts)
        self._engine = engine if model is engine.model else Engine(model, engine.registry)

    def edits(self, document: Document, min_confidence: float = 0.0) -> list[Edit]:
        """The edits of a document that are at least `min_confidence` sure, in order."""
        engine, passages = self._engine, document.passages
        options = TextOptions(keep=self._keep)
        if engine.model.typo_rate in (None, "auto"):
            estimate = estimate_rates(engine, [passage.text for passage in passages], self._keep)
            options = replace(options, typo_rate=estimate.rates)
            # The user's own spellings and rescorers can change a passage in which the lattice finds nothing to change.
            if not (engine.forms or engine.parts.rescorers):
                passages = [passages[number] for number in estimate.doubtful]
        readings = (
            best
            for texts in batches(passage.text for passage in passages)
            for (best,) in suggest_batch(engine, k=1, texts=texts, options=[options] * len(texts))
        )
        edits = (
            document.source_edit(passage, edit)
            for passage, reading in zip(passages, readings, strict=True)
            for edit in reading.edits
            if edit.confidence >= min_confidence
        )
        return sorted(filter(None, edits), key=lambda edit: edit.start)


def document_edits(engine: Engine, text: str, format_name: str, min_confidence: float) -> list[Edit]:
    """The edits of one document, whose terms are learned from it alone."""
    document = Document(text, Format(engine.registry.find("format", format_name)))
    return DocumentCorrector(engine, [document]).edits(document, min_confidence)
