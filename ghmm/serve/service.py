"""The state of one serving process, and the answer to each kind of request."""

import gc
from collections.abc import Sequence
from itertools import islice
from typing import Any

from fastapi import HTTPException
from pydantic_core import to_json

from ghmm.errors import GhmmError
from ghmm.inspection.trellis_layout import lay_out
from ghmm.results import apply_edits
from ghmm.serve import schemas
from ghmm.serve.metrics import Metrics
from ghmm.serve.queues import Queues
from ghmm.serve.served_model import ServedModel
from ghmm.support.printable import printable


class Service:
    """What the routes share.

    `stopping` is set once the server has been told to stop. Each answering method takes requests whose
    `batch_settings` are equal, and returns a JSON body for each.
    """

    def __init__(self, model: ServedModel, metrics: Metrics, max_queue: int) -> None:
        self.model = model
        self.metrics = metrics
        self.queues = Queues(metrics, max_queue)
        self.stopping = False

    def switch_to(self, model: ServedModel) -> None:
        """Answers with `model` from now on. A call that is under way finishes with the old one."""
        self.model = model
        gc.collect()  # a corrector may hold reference cycles, and would keep its tables until the next full collection

    def correct(self, requests: Sequence[schemas.CorrectRequest]) -> list[bytes]:
        """The best reading of each text."""
        texts = [text for request in requests for text in request.all_texts]
        corrections = self.model.corrector.correct_many(texts, min_confidence=requests[0].min_confidence)
        results = [{"typed": text, "corrected": found} for text, found in zip(texts, corrections, strict=True)]
        return self._bodies(requests, results)

    def suggest(self, requests: Sequence[schemas.SuggestRequest]) -> list[bytes]:
        """The k best readings of each text, with their edits and probabilities."""
        texts = [text for request in requests for text in request.all_texts]
        results = []
        for text, suggestions in zip(texts, self.model.corrector.suggest_many(texts, requests[0].k), strict=True):
            sure_edits = [edit for edit in suggestions[0].edits if edit.confidence >= requests[0].min_confidence]
            results.append({"typed": text, "corrected": apply_edits(text, sure_edits), "suggestions": suggestions})
        return self._bodies(requests, results)

    def explain(self, requests: Sequence[schemas.ExplainRequest]) -> list[bytes]:
        """Each feature's share in the scores of the two best readings, and what became of the reading `versus`."""
        corrector = self.model.corrector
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
        return [to_json(lay_out(self.model.corrector.lattice(request.text))) for request in requests]

    def _bodies(self, requests: Sequence[schemas.CorrectRequest], results: list[dict[str, Any]]) -> list[bytes]:
        """Divides `results`, one for each text, among the requests."""
        remaining = iter(results)
        bodies = [
            to_json(next(remaining) if texts is None else {"results": list(islice(remaining, len(texts)))})
            for texts in (request.texts for request in requests)
        ]
        self.metrics.add("texts", amount=len(results))
        self.metrics.add("texts_changed", amount=sum(result["typed"] != result["corrected"] for result in results))
        return bodies
