"""The routes."""

from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar, get_type_hints

from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from pydantic import BaseModel
from pydantic_core import to_json

from ghmm.corrector import Corrector
from ghmm.errors import GhmmError
from ghmm.inspection.trellis_layout import Trellis, lay_out
from ghmm.results import Suggestion, apply_edits
from ghmm.serve import schemas
from ghmm.serve.bodies import MAX_BODY_SIZE, parse_body, read_body
from ghmm.support.printable import printable

_STATIC = Path(__file__).with_name("static")
_PAGE_HEADERS = {"Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'"}
_PROBLEMS: dict[int | str, dict[str, Any]] = {
    413: {"model": schemas.Problem, "description": f"The body is over {MAX_BODY_SIZE:,} bytes."},
    422: {"model": schemas.Problem, "description": "The body is malformed, or past a limit."},
    500: {"model": schemas.Problem, "description": "A plugin failed."},
}

_Schema = TypeVar("_Schema", bound=BaseModel)


def create_app(corrector: Corrector) -> FastAPI:
    """An ASGI application that serves `corrector`. Run it with any ASGI server, or mount it in your own."""
    # FastAPI's two documentation pages load their scripts from the network.
    app = FastAPI(title="ghmm", summary="Spelling correction.", version=version("ghmm"), docs_url=None, redoc_url=None)

    def correct(request: schemas.CorrectRequest) -> schemas.Correction | schemas.CorrectionList:
        """The best reading of each text."""
        found = corrector.correct_many(request.all_texts, min_confidence=request.min_confidence)
        results = [schemas.Correction(typed=a, corrected=b) for a, b in zip(request.all_texts, found, strict=True)]
        return results[0] if request.texts is None else schemas.CorrectionList(results=results)

    def suggest(request: schemas.SuggestRequest) -> schemas.Readings | schemas.ReadingsList:
        """The k best readings of each text, with their edits and probabilities."""

        def readings(typed: str, suggestions: list[Suggestion]) -> schemas.Readings:
            sure = [edit for edit in suggestions[0].edits if edit.confidence >= request.min_confidence]
            return schemas.Readings(typed=typed, corrected=apply_edits(typed, sure), suggestions=suggestions)

        results = list(map(readings, request.all_texts, corrector.suggest_many(request.all_texts, request.k)))
        return results[0] if request.texts is None else schemas.ReadingsList(results=results)

    def trellis(request: schemas.TrellisRequest) -> Trellis:
        return lay_out(corrector.lattice(request.text))

    _post(app, schemas.CorrectRequest, correct)
    _post(app, schemas.SuggestRequest, suggest)
    _post(app, schemas.TrellisRequest, trellis, public=False)

    @app.get("/health", operation_id="health")
    async def health() -> schemas.Health:
        """Answers even while texts are being decoded."""
        return schemas.Health(status="ok", version=app.version)

    @app.get("/", include_in_schema=False)
    async def page() -> FileResponse:
        return FileResponse(_STATIC / "index.html", headers=_PAGE_HEADERS)

    app.mount("/static", StaticFiles(directory=_STATIC))
    return app


def _post(app: FastAPI, schema: type[_Schema], answer: Callable[[_Schema], object], public: bool = True) -> None:
    """Routes the path named after `answer`. FastAPI would read any body whole, and parse it in the event loop."""

    def work(body: bytes) -> Response:
        try:
            return Response(to_json(answer(parse_body(body, schema))), media_type="application/json")
        except GhmmError as error:
            raise HTTPException(500, printable(str(error))) from error

    async def endpoint(request: Request) -> Response:
        return await run_in_threadpool(work, await read_body(request))

    content = {"application/json": {"schema": schema.model_json_schema()}}
    app.post(
        f"/{answer.__name__}",
        name=answer.__name__,
        operation_id=answer.__name__,
        description=answer.__doc__,
        response_model=get_type_hints(answer)["return"],
        responses=_PROBLEMS,
        openapi_extra={"requestBody": {"required": True, "content": content}},
        include_in_schema=public,
    )(endpoint)
