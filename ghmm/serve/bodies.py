"""Reads untrusted request bodies."""

import json
from functools import cache
from typing import TypeVar

from fastapi import HTTPException, Request
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, ValidationError

from ghmm.errors import GhmmError
from ghmm.io.streams.bounded_json import parse_json
from ghmm.serve.event_loop import within
from ghmm.serve.middleware import overloaded
from ghmm.support.printable import printable, shortened

MAX_BODY_SIZE = 2**20  # bytes

_SMALL_BODY_SIZE = 8 * 2**10  # up to here a body is always taken, and is parsed without leaving the event loop
_MAX_BYTES_HELD = 16 * 2**20
_UPLOAD_SECONDS = 60

_Schema = TypeVar("_Schema", bound=BaseModel)


class BodyReader:
    """Receives and parses bodies, and bounds the memory that the unfinished ones hold between them."""

    def __init__(self) -> None:
        self._bytes_held = 0

    async def read(self, request: Request, schema: type[_Schema]) -> _Schema:
        """The body as `schema`. Raises status 413 as soon as it is known to be over the limit."""
        declared = request.headers.get("content-length", "")
        if declared.isdecimal() and int(declared) > MAX_BODY_SIZE:
            raise _too_large()
        body = bytearray()
        try:
            await within(_UPLOAD_SECONDS, self._receive(request, body))
            if len(body) <= _SMALL_BODY_SIZE:
                return _parse(body, schema)
            return await run_in_threadpool(_parse, body, schema)
        except TimeoutError:
            raise HTTPException(408, f"the body did not arrive within {_UPLOAD_SECONDS} seconds") from None
        finally:
            self._bytes_held -= len(body)
            body.clear()  # an error's traceback would keep it alive

    async def _receive(self, request: Request, body: bytearray) -> None:
        has_more = True
        while has_more:
            message = await request.receive()
            if message["type"] == "http.disconnect":
                raise HTTPException(400, "the body was cut short")
            chunk, has_more = message.get("body", b""), message.get("more_body", False)
            body += chunk
            self._bytes_held += len(chunk)
            if len(body) > MAX_BODY_SIZE:
                raise _too_large()
            if len(body) > _SMALL_BODY_SIZE and self._bytes_held > _MAX_BYTES_HELD:
                raise overloaded("too many large bodies are arriving at once")


def _too_large() -> HTTPException:
    return HTTPException(413, f"the body is over the limit of {MAX_BODY_SIZE:,} bytes; send it in parts")


@cache
def _fields_of(schema: type[BaseModel]) -> tuple[str, ...]:
    return tuple(schema.model_fields)


def _parse(body: bytearray, schema: type[_Schema]) -> _Schema:
    """`body` as `schema`, or status 422 with the first fault."""
    try:
        data = parse_json(body.decode(json.detect_encoding(body), "surrogatepass"), "body")
    except UnicodeDecodeError as error:
        raise HTTPException(422, f"body: byte {error.start} is not {error.encoding.upper()}; send UTF-8") from None
    except GhmmError as error:
        raise HTTPException(422, str(error)) from None
    if not isinstance(data, dict):
        raise HTTPException(422, 'body: must be a JSON object, such as {"text": "..."}')
    if unknown := [key for key in data if key not in _fields_of(schema)]:
        known = ", ".join(_fields_of(schema))
        raise HTTPException(422, f'body: unknown field "{printable(shortened(unknown[0], 40))}"; known: {known}')
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"])) or "body"
        raise HTTPException(422, f"{place}: {fault['msg'].removeprefix('Value error, ')}") from None
