"""Shafts as people write them."""

from __future__ import annotations

import re

import attrs

from gearwise.errors import quoted, refusal
from gearwise.units import parse_quantity, parse_unit

_SHAFT = re.compile(r"""[Øø⌀]?\s*([\d.,/ -]{1,30}?\s*(?:mm|cm|m\b|inch|in|["″”]))(.*)""", re.DOTALL)


@attrs.frozen
class Shaft:
    """A nominal diameter in metres, and the text that an order repeats."""

    diameter: float
    text: str


def parse_shaft(text: str) -> Shaft:
    match = _SHAFT.fullmatch(text.strip())
    diameter = parse_quantity(match[1], parse_unit("mm")) if match else 0.0
    if diameter <= 0:
        raise refusal(
            f"{quoted(text)} does not start with a diameter and its unit.",
            'Write it like "14 mm" or "14 mm k6".',
        )
    return Shaft(diameter, text.strip())
