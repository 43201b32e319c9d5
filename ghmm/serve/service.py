"""The state of one serving process, and the answer to each kind of request."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from fastapi import HTTPException
from pydantic_core import to_json

from ghmm.corrector import engine_of
from ghmm.engine.batching import batches, correct_batch, suggest_batch
from ghmm.engine.text_options import TextOptions
from ghmm.errors import GhmmError
from ghmm.inspection.trellis_layout import lay_out
from ghmm.results import apply_edits
from ghmm.serve import schemas
from ghmm.serve.memory import release_memory
from ghmm.serve.metrics import Metrics
from ghmm.serve.queues import Queues
from ghmm.serve.served_model import ServedModel
from ghmm.support.printable import printable, shortened

_Result = TypeVar("_Result")


class Service:
    """What the routes share.

    `models` has the default first. `stopping` is set once the server has been told to stop. Each answering method takes
    requests for one model whose `batch_settings` are equal, and returns a JSON body for each.
    """

    def __init__(self, models: Sequence[ServedModel], metrics: Metrics, max_queue: int) -> None:
        self.models = {model.name: model for model in models}
        self.metrics = metrics
        self.queues = Queues(metrics, max_queue)
        self.stopping = False

    def switch_to(self, models: Sequence[ServedModel]) -> None:
        """Answers with `models` from now on. A call that is under way finishes with the old one."""
        self.models = {model.name: model for model in models}
        release_memory()

    def model(self, name: str | None) -> ServedModel:
        """The model called `name`, or the default for None. An unknown name gives status 422."""
        models = self.models
        if name is None:
            return next(iter(models.values()))
        if name not in models:
            known = ", ".join(filter(None, models)) or "none by name"
            raise HTTPException(422, f'model: unknown model "{printable(shortened(name, 40))}"; known: {known}')
        return models[name]

    def correct(self, requests: Sequence[schemas.CorrectRequest]) -> list[bytes]:
        """The best reading of each text."""
        texts = [text for request in requests for text in request.all_texts]
        corrector, min_confidence = self.model(requests[0].model).corrector, requests[0].min_confidence
        if options := _options_by_text(requests):
            corrections = _in_batches(partial(correct_batch, engine_of(corrector), min_confidence), texts, options)
        else:
            corrections = corrector.correct_many(texts, min_confidence=min_confidence)
        results = [{"typed": text, "corrected": found} for text, found in zip(texts, corrections, strict=True)]
        return self._bodies(requests, results)

    def suggest(self, requests: Sequence[schemas.SuggestRequest]) -> list[bytes]:
        """The k best readings of each text, with their edits and probabilities."""
        texts = [text for request in requests for text in request.all_texts]
        corrector, k = self.model(requests[0].model).corrector, requests[0].k
        if options := _options_by_text(requests):
            readings = _in_batches(partial(suggest_batch, engine_of(corrector), k), texts, options)
        else:
            readings = corrector.suggest_many(texts, k)
        results = []
        for text, suggestions in zip(texts, readings, strict=True):
            sure_edits = [edit for edit in suggestions[0].edits if edit.confidence >= requests[0].min_confidence]
            results.append({"typed": text, "corrected": apply_edits(text, sure_edits), "suggestions": suggestions})
        return self._bodies(requests, results)

    def complete(self, requests: Sequence[schemas.CompleteRequest]) -> list[bytes]:
        """The k best readings of a text that is still being typed, with its last word finished."""
        corrector = self.model(requests[0].model).corrector
        bodies = []
        for request in requests:
            readings = corrector.complete(request.text, request.k)
            bodies.append(to_json({"typed": request.text, "corrected": readings[0].text, "suggestions": readings}))
        return bodies

    def explain(self, requests: Sequence[schemas.ExplainRequest]) -> list[bytes]:
        """Each feature's share in the scores of the two best readings, and what became of the reading `versus`."""
        corrector = self.model(requests[0].model).corrector
        bodies = []
        for request in requests:
            try:
                bodies.append(to_json(corrector.explain(request.text, request.versus).to_dict(), inf_nan_mode="null"))
            except GhmmError as error:
                corrector.suggest(request.text)  # if this fails too, a plugin is at fault and not the request
                raise HTTPException(422, printable(str(error))) from None
        return bodies

    def trellis(self, requests: Sequence[schemas.TrellisRequest]) -> list[bytes]:
        """The likeliest states of a text's lattice, placed for drawing."""
        corrector = self.model(requests[0].model).corrector
        return [to_json(lay_out(corrector.lattice(request.text))) for request in requests]

    def _bodies(self, requests: Sequence[schemas.CorrectRequest], results: list[dict[str, Any]]) -> list[bytes]:
        """Divides `results`, one for each text, among the requests."""
        remaining = iter(results)
        bodies = []
        for request in requests:
            if request.texts is None:
                bodies.append(to_json(next(remaining)))
            else:
                bodies.append(to_json({"results": list(islice(remaining, len(request.texts)))}))
        name = self.model(requests[0].model).name
        changed_count = sum(result["typed"] != result["corrected"] for result in results)
        self.metrics.add("texts", name, amount=len(results))
        self.metrics.add("texts_changed", name, amount=changed_count)
        return bodies


def _options_by_text(requests: Sequence[schemas.CorrectRequest]) -> list[TextOptions]:
    """The options of each text of `requests`; empty if none of them has any."""
    given = [request.options for request in requests]
    if not any(given):
        return []
    return [one or TextOptions() for request, one in zip(requests, given, strict=True) for _ in request.all_texts]


def _in_batches(
    decode: Callable[[list[str], list[TextOptions]], list[_Result]], texts: list[str], options: list[TextOptions]
) -> Iterator[_Result]:
    remaining = iter(options)
    for batch in batches(texts):
        yield from decode(batch, list(islice(remaining, len(batch))))
