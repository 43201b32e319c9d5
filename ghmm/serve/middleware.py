"""What applies to every request: errors as JSON, counting, and CORS."""

import re
import time

import anyio
from fastapi import HTTPException, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.responses import JSONResponse
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ghmm.errors import GhmmError
from ghmm.serve.logs import describe_fault, log
from ghmm.serve.service import Service

_RETRY_SOON = {"Retry-After": "1"}
_DISCARD_SECONDS = 30  # the longest that an unread body is received and thrown away
_DISCARD_IDLE_SECONDS = 2
_ORIGIN = re.compile(r"\*|[a-z][a-z0-9+.-]*://[^\s/?#@*]+")


def overloaded(cause: str) -> HTTPException:
    """Status 503, with `Retry-After`."""
    return HTTPException(503, f"{cause}; try again shortly", headers=_RETRY_SOON)


class ErrorsAndMetrics:
    """ASGI middleware that counts each request, and sees that an error reaches the client whole and as JSON."""

    def __init__(self, app: ASGIApp, service: Service) -> None:
        self._app, self._service = app, service

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        start = time.perf_counter()
        status = 0
        body_unread = True

        async def tracked_receive() -> Message:
            nonlocal body_unread
            message = await receive()
            body_unread = message.get("more_body", False)
            return message

        async def tracked_send(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                route = getattr(scope.get("route"), "path", "")
                self._service.metrics.count_request(route, status, time.perf_counter() - start)
            elif status >= 400 and body_unread and not message.get("more_body"):
                # Closing a socket with unread data resets it, and a client that is still sending never sees the
                # error. So the whole error goes out at once, but the response is ended only after the request.
                await send({**message, "more_body": True})
                if not self._service.stopping:
                    await _discard_body(receive)
                message = {"type": "http.response.body"}
            await send(message)

        try:
            await self._app(scope, tracked_receive, tracked_send)
            return
        except anyio.get_cancelled_exc_class():
            if not self._service.stopping:
                raise
            problem = JSONResponse({"detail": "the server is stopping; try again shortly"}, 503, _RETRY_SOON)
        except Exception as error:
            log.error("a request failed with %s", describe_fault(error))
            problem = JSONResponse({"detail": f"internal error ({type(error).__name__}); see the server's log"}, 500)
        if not status:
            await problem(scope, receive, tracked_send)


async def _discard_body(receive: Receive) -> None:
    deadline = anyio.current_time() + _DISCARD_SECONDS
    with anyio.move_on_after(_DISCARD_IDLE_SECONDS) as scope:
        while (await receive()).get("more_body"):
            scope.deadline = min(deadline, anyio.current_time() + _DISCARD_IDLE_SECONDS)


def checked_origin(origin: str) -> str:
    """`origin` as a browser would send it: in lower case, with no final slash."""
    plain = origin.lower().removesuffix("/")
    if not _ORIGIN.fullmatch(plain):
        raise GhmmError(f"{origin!r} is not an origin: give a scheme and host, as in https://shop.example, or *")
    return plain


class Cors(CORSMiddleware):
    """Lets pages from `origins` call the routes."""

    def __init__(self, app: ASGIApp, origins: list[str]) -> None:
        methods = ["GET", "HEAD", "POST"]
        super().__init__(app, origins, allow_methods=methods, allow_headers=["*"], expose_headers=["Retry-After"])

    def preflight_response(self, request_headers: Headers) -> Response:
        """Starlette's answer, but with a refusal as JSON."""
        response = super().preflight_response(request_headers)
        if response.status_code < 400:
            return response
        return JSONResponse({"detail": bytes(response.body).decode()}, response.status_code, {"Vary": "Origin"})
