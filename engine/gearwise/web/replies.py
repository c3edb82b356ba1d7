"""Responses, and the refusals that are about HTTP and not about a job."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from starlette.responses import Response

from gearwise.core.errors import Fault, GearwiseError


class Refused(GearwiseError):
    """A request that cannot even be read. Every other `GearwiseError` is a 422."""

    def __init__(self, status: int, message: str, cure: str, line: int | None = None) -> None:
        super().__init__(Fault(message, cure, line=line))
        self.status = status


def as_json(data: Any, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    """Byte for byte what a command prints with `--json`."""
    text = json.dumps(data, allow_nan=False) + "\n"
    return Response(text, status, headers, media_type="application/json")


def as_error(error: GearwiseError, headers: Mapping[str, str] | None = None) -> Response:
    return as_json(error.to_dict(), error.status if isinstance(error, Refused) else 422, headers)


def as_report(page: str) -> Response:
    """A download: under our Content-Security-Policy, a browser would drop the page's styles."""
    headers = {"Content-Disposition": 'attachment; filename="report.html"'}
    return Response(page, headers=headers, media_type="text/html")
