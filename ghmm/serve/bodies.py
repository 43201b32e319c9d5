"""Reads request bodies that nobody vouches for."""

import json
from typing import TypeVar

from fastapi import HTTPException, Request
from pydantic import BaseModel, ValidationError
from starlette.requests import ClientDisconnect

from ghmm.errors import GhmmError
from ghmm.io.bounded_json import parse_json
from ghmm.support.printable import printable, shortened

MAX_BODY_SIZE = 2**20  # bytes

_Schema = TypeVar("_Schema", bound=BaseModel)


async def read_body(request: Request) -> bytes:
    """The body, or status 413 as soon as it is known to be over the limit."""
    too_large = HTTPException(413, f"the body is over the limit of {MAX_BODY_SIZE:,} bytes; send it in parts")
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > MAX_BODY_SIZE:
        raise too_large
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > MAX_BODY_SIZE:
                raise too_large
    except ClientDisconnect:
        raise HTTPException(400, "the body was cut short") from None
    return bytes(body)


def parse_body(body: bytes, schema: type[_Schema]) -> _Schema:
    """`body` as `schema`, or status 422 with the first fault."""
    try:
        data = parse_json(body.decode(json.detect_encoding(body), "surrogatepass"), "body")
    except UnicodeDecodeError as error:
        raise HTTPException(422, f"body: byte {error.start} is not {error.encoding.upper()}; send UTF-8") from None
    except GhmmError as error:
        raise HTTPException(422, str(error)) from None
    if not isinstance(data, dict):
        raise HTTPException(422, 'body: must be a JSON object, such as {"text": "..."}')
    if unknown := [key for key in data if key not in schema.model_fields]:
        known = ", ".join(schema.model_fields)
        raise HTTPException(422, f'body: unknown field "{printable(shortened(unknown[0], 40))}"; known: {known}')
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"])) or "body"
        raise HTTPException(422, f"{place}: {fault['msg'].removeprefix('Value error, ')}") from None
