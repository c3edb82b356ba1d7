"""A request's body: of a bounded size, and strict JSON."""

from __future__ import annotations

import json
import math
from collections import Counter
from typing import Any

from starlette.requests import ClientDisconnect, Request

from gearwise.core import limits
from gearwise.core.errors import input_error, quoted
from gearwise.web.replies import Refused

BODY_BYTES = 64 * limits.MEGABYTE


async def read_body(request: Request, limit: int) -> bytes:
    kind = request.headers.get("content-type", "")
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limit:
        raise _too_large(limit)
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limit:
                raise _too_large(limit)
    except ClientDisconnect:
        raise Refused(400, "The body breaks off.", "Send it again.") from None
    if body and kind.partition(";")[0].strip().lower() != "application/json":
        message = f"The body comes as {quoted(kind)}." if kind else "The body has no type."
        raise Refused(415, message, "Send JSON, with the header Content-Type: application/json.")
    return bytes(body)


def _too_large(limit: int) -> Refused:
    message = f"The request is larger than the limit of {limit / limits.MEGABYTE:g} MB."
    return Refused(413, message, "Shorten the recording, or use the command line, which streams.")


def parse_body(body: bytes) -> dict[str, Any]:
    """No body at all is an empty object."""
    try:
        data = json.loads(
            body or b"{}", object_pairs_hook=_object, parse_float=_finite, parse_constant=_finite
        )
        json.dumps(data, ensure_ascii=False).encode()  # half a surrogate pair would fail later
    except json.JSONDecodeError as error:
        message = f"The body is not valid JSON: {error.msg} (column {error.colno})."
        raise Refused(
            400, message, "Check the quotes, commas and brackets.", error.lineno
        ) from None
    except UnicodeError:
        raise Refused(400, "The body is not valid Unicode.", "Send it as UTF-8.") from None
    except RecursionError:
        raise Refused(400, "The JSON is nested too deeply.", "Check the brackets.") from None
    except ValueError:
        raise Refused(400, "A whole number has too many digits.", "Correct it.") from None
    if not isinstance(data, dict):
        message = f"The body is {quoted(data)}, not a JSON object."
        raise input_error(
            message, 'Send the job itself, such as {"cycle": ...}. No path is opened.'
        )
    return data


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise Refused(400, f"The key {quoted(key)} stands twice in one object.", "Keep one.")
    return data


def _finite(text: str) -> float:
    if not math.isfinite(figure := float(text)):
        raise Refused(400, f"{quoted(text)} is not a finite number.", "Leave the key out.")
    return figure
