"""The routes."""

from collections.abc import Awaitable, Callable, Coroutine, Iterable, Mapping
from importlib import resources
from importlib.metadata import version
from typing import Any

import anyio
from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.responses import PlainTextResponse
from fastapi.routing import APIRoute

from ghmm.corrector import Corrector
from ghmm.errors import GhmmError, unknown_name
from ghmm.inspection.results import Explanation
from ghmm.serve import metrics, schemas
from ghmm.serve.bodies import MAX_BODY_SIZE, BodyReader
from ghmm.serve.middleware import Cors, ErrorsAndMetrics, checked_origin, overloaded
from ghmm.serve.queues import DEFAULT_MAX_WAITING, SMALL_COST, Answerer, QueueFullError
from ghmm.serve.served_model import ServedModel
from ghmm.serve.service import Service
from ghmm.support.checks import checked_count, checked_iterable, require
from ghmm.support.printable import printable

_MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_PAGE_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'",
    "Cache-Control": "no-cache",
}
_PROBLEMS: dict[int | str, dict[str, Any]] = {
    413: {"model": schemas.Problem, "description": f"The body is over {MAX_BODY_SIZE:,} bytes."},
    422: {"model": schemas.Problem, "description": "The body is malformed, is past a limit or names an unknown model."},
    500: {"model": schemas.Problem, "description": "A plugin failed."},
    503: {"model": schemas.Problem, "description": "The queue is full, or the server is stopping. See Retry-After."},
}


def create_app(
    corrector: Corrector | Mapping[str, Corrector],
    *,
    name: str | None = None,
    allow_origins: Iterable[str] = (),
    max_queue: int = DEFAULT_MAX_WAITING,
    page: bool = True,
) -> FastAPI:
    """An ASGI application that serves `corrector`. Run it on asyncio or trio, or mount it in your own.

    /health reports the model as `name`. Given a mapping, a request chooses a corrector by its key, and `name` is the
    default's, or else the first is. Pages from `allow_origins`, such as "https://shop.example", may call the routes
    (CORS). A request gets status 503 if `max_queue` others of its size are already waiting. With `page=False` there is
    no page and no /explain.
    """
    max_queue = checked_count(max_queue, "max_queue", maximum=100_000)
    models = _named_models(corrector, name) if isinstance(corrector, Mapping) else [ServedModel.of(corrector, name)]
    counts = metrics.Metrics([model.name for model in models], labels_models=isinstance(corrector, Mapping))
    return app_of(Service(models, counts, max_queue), allow_origins, page=page)


def _named_models(correctors: Mapping[str, Corrector], default: str | None) -> list[ServedModel]:
    require(correctors, "there must be a corrector to serve")
    for name, corrector in correctors.items():
        require(isinstance(name, str) and name, f"a model's name must be a text, not {name!r}")
        require(isinstance(corrector, Corrector), f"the model {name!r} must be a Corrector, as from ghmm.load")
    if default is not None and default not in correctors:
        raise unknown_name("model", default, correctors)
    default_first = sorted(correctors, key=lambda name: name != default)
    return [ServedModel.of(correctors[name], name) for name in default_first]


def app_of(service: Service, allow_origins: Iterable[str], *, page: bool) -> FastAPI:
    """The application around a service that the caller keeps, in order to reload or stop it."""
    # FastAPI's two documentation pages load their scripts from the network.
    app = FastAPI(title="ghmm", summary="Spelling correction.", version=version("ghmm"), docs_url=None, redoc_url=None)
    app.add_middleware(ErrorsAndMetrics, service=service)
    if origins := [checked_origin(origin) for origin in checked_iterable(allow_origins, "allow_origins")]:
        app.add_middleware(Cors, origins=origins)
    _add_decoding_routes(app, service, explains=page)
    _add_monitoring_routes(app, service)
    if page:
        _add_page(app)
    return app


class _PlainRoute(APIRoute):
    """Described in OpenAPI like any route, but its endpoint takes the request and returns the response itself."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        return self.endpoint


def _add_decoding_routes(app: FastAPI, service: Service, *, explains: bool) -> None:
    bodies = BodyReader()  # FastAPI would read a body of any size whole, and parse it in the event loop

    def add(answerer: Answerer, schema: type[schemas.Request], response_model: Any, public: bool = True) -> None:
        async def endpoint(request: Request) -> Response:
            parsed = await bodies.read(request, schema)
            cost = parsed.cost
            settings = (service.model(parsed.model).name, parsed.batch_settings)
            answer = service.queues.answer(parsed, cost=cost, answerer=answerer, settings=settings)
            try:
                # Watching the connection would cost a small request more than dropping it could save.
                body = await (answer if cost <= SMALL_COST else _unless_client_leaves(request, answer))
            except QueueFullError as error:
                raise overloaded(str(error)) from None
            except GhmmError as error:
                raise HTTPException(500, printable(str(error))) from error
            return Response(body, media_type="application/json")

        content = {"application/json": {"schema": schema.model_json_schema()}}
        app.router.add_api_route(
            f"/{answerer.__name__}",
            endpoint,
            methods=["POST"],
            name=answerer.__name__,
            operation_id=answerer.__name__,
            description=answerer.__doc__,
            response_model=response_model,
            responses=_PROBLEMS,
            openapi_extra={"requestBody": {"required": True, "content": content}},
            include_in_schema=public,
            route_class_override=_PlainRoute,
        )

    add(service.correct, schemas.CorrectRequest, schemas.Correction | schemas.CorrectionList)
    add(service.suggest, schemas.SuggestRequest, schemas.Readings | schemas.ReadingsList)
    add(service.complete, schemas.CompleteRequest, schemas.Readings)
    if explains:
        add(service.explain, schemas.ExplainRequest, Explanation)
        add(service.trellis, schemas.TrellisRequest, response_model=None, public=False)


async def _unless_client_leaves(request: Request, answer: Awaitable[bytes]) -> bytes:
    """The answer. It is cancelled if the client disconnects first, so that no work is done for nobody."""
    outcome: bytes | Exception = HTTPException(499, "the client closed the connection")

    async def watch_client(scope: anyio.CancelScope) -> None:
        if (await request.receive())["type"] == "http.disconnect":  # after the body, the only message left
            scope.cancel()

    async with anyio.create_task_group() as group:
        group.start_soon(watch_client, group.cancel_scope)
        try:
            outcome = await answer
        except Exception as error:  # the group would wrap it in an ExceptionGroup
            outcome = error
        group.cancel_scope.cancel()
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _add_monitoring_routes(app: FastAPI, service: Service) -> None:
    @app.head("/health", include_in_schema=False)
    @app.get("/health", operation_id="health")
    async def health() -> schemas.Health:
        """Answers even while texts are being decoded."""
        default = service.model(None)
        models = {name: model.checksum for name, model in service.models.items() if name is not None}
        return schemas.Health(
            status="ok", version=app.version, model=default.name, checksum=default.checksum, models=models
        )

    @app.head("/ready", include_in_schema=False)
    @app.get("/ready", operation_id="ready", responses={503: _PROBLEMS[503]})
    async def ready() -> schemas.Readiness:
        """Whether a query would be taken now. A load balancer should send none here while it would not."""
        if service.stopping:
            raise overloaded("the server is stopping")
        if not service.queues.takes_queries():
            raise overloaded("the queue of small requests is full")
        return schemas.Readiness(status="ready")

    @app.get("/metrics", operation_id="metrics", response_class=PlainTextResponse)
    async def prometheus() -> Response:
        """Counts for Prometheus, summed over all workers."""
        try:
            return Response(service.metrics.render(), media_type=metrics.CONTENT_TYPE)
        except ImportError:
            raise HTTPException(501, "metrics need prometheus-client; run: pip install 'ghmm[serve]'") from None


def _add_page(app: FastAPI) -> None:
    # Read through importlib.resources, so that the package may be in a zip file.
    folder = resources.files("ghmm.serve") / "static"
    files = {
        file.name: (file.read_bytes(), media_type)
        for file in folder.iterdir()
        if (media_type := _MEDIA_TYPES.get(file.name.rpartition(".")[2]))
    }

    @app.api_route("/static/{name}", methods=["GET", "HEAD"], include_in_schema=False)
    async def static(name: str) -> Response:
        if name not in files:
            raise HTTPException(404)
        content, media_type = files[name]
        return Response(content, media_type=media_type, headers=_PAGE_HEADERS)

    @app.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def page() -> Response:
        return await static("index.html")
