"""Shafts as people write them: a diameter, then a fit, deviations and a keyway if they have any."""

from __future__ import annotations

import re

import attrs

from gearwise.errors import quoted, refusal
from gearwise.units import parse_quantity, parse_unit

_LONGEST = 120
_FRACTIONS = {"¼": "1/4", "½": "1/2", "¾": "3/4", "⅛": "1/8", "⅜": "3/8", "⅝": "5/8", "⅞": "7/8"}
_PLAIN = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2044": "/", "×": "x", "″": '"', "”": '"', "“": '"'}
    | {sign: f" {fraction}" for sign, fraction in _FRACTIONS.items()}
)

_DECIMAL = r"(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)"
_NUMBER = rf"(?:(?:[0-9]+(?: ?- ?| ))?[0-9]+/[0-9]+|{_DECIMAL})"
_UNIT = r"""(?:(?i:mm|cm|[µμu]m|m(?![0-9])|inches|inch|in\.?|thou)|"|'')"""
# The positions and grades of ISO 286. Capitals are those of the bore, which orders also name.
_CLASS = r"(?i:js|cd|ef|fg|z[abc]|[a-hjkmnpr-vx-z])(?:1[0-8]|[1-9])(?![0-9])"
_FIT = rf"{_CLASS}(?: ?/ ?{_CLASS})?"
_SIGNED = rf"(?:[+-] ?{_DECIMAL}|0(?:\.0+)?(?![0-9]))(?: ?{_UNIT})?"
_DEVIATIONS = rf"(?:±|\+ ?/? ?-) ?{_DECIMAL}(?: ?{_UNIT})?|{_SIGNED}(?: ?/ ?| |(?=[+-])){_SIGNED}"
_KEY = r"(?i:key ?(?:way|seat)|keyed|key)"
_KEY_SIZE = rf"{_NUMBER}(?: ?{_UNIT})?(?: ?[xX] ?{_NUMBER}(?: ?{_UNIT})?){{0,2}}"
_STANDARD = r"(?i:(?:(?:to|per) )?(?:DIN|ISO|ANSI|ASME|JIS|BS) ?[A-Z]? ?[0-9]+(?:[-./][0-9]+)?)"

_DIAMETER = re.compile(
    rf"(?:[Øø⌀∅ΦφϕDd] ?=?|(?i:dia\.?|diameter))? ?(?P<number>{_NUMBER}) ?"
    rf"(?:(?P<unit>{_UNIT})|(?={_FIT}))(?: ?(?i:diameter|dia\.?))?"
)
#: What may follow the diameter, each once and in any order.
_DETAILS = {
    "keyless": re.compile(rf"(?i:keyless|smooth|plain|(?:no|without)(?: a)? {_KEY})"),
    "keyway": re.compile(
        rf"(?i:(?:with|w/)(?: an?)? ?)?(?:{_KEY_SIZE} ?{_KEY}|{_KEY}(?::? ?{_KEY_SIZE})?)"
        rf"(?: {_FIT})?(?:,? {_STANDARD})?"
    ),
    "deviations": re.compile(_DEVIATIONS),
    "fit": re.compile(_FIT),
}
_BETWEEN = re.compile(r"[ ,;()]*")
_EXAMPLES = """Write it like '14 mm', '14 mm k6' or '1.00" +0/-.0005", 1/4" keyway'."""


@attrs.frozen
class Shaft:
    """A nominal diameter in metres, and the text that an order repeats."""

    diameter: float
    text: str
    keyed: bool = False


def parse_shaft(text: str) -> Shaft:
    typed = " ".join(text.split())
    plain = " ".join(typed.translate(_PLAIN).split())
    if len(plain) > _LONGEST:
        raise refusal(f"{quoted(text)} is too long for a shaft.", _EXAMPLES)
    match = _DIAMETER.match(plain)
    # An ISO fit is only ever written after millimetres, so `14k6` is not a bare number.
    diameter = _length(match["number"], match["unit"] or "mm") if match else 0.0
    if match is None or diameter <= 0:
        raise refusal(f"{quoted(text)} does not start with a diameter and its unit.", _EXAMPLES)
    details = _details(plain[match.end() :])
    if {"keyway", "keyless"} <= details:
        raise refusal(f"{quoted(text)} has a keyway, and has none.", "Keep one of the two.")
    return Shaft(diameter, typed, "keyway" in details)


def _length(number: str, unit: str) -> float:
    unit = "in" if unit[0] in "\"'iI" else unit.lower()
    return parse_quantity(f"{re.sub(' ?- ?', ' ', number)} {unit}", parse_unit("mm"))


def _details(rest: str) -> set[str]:
    found: set[str] = set()
    while rest := _BETWEEN.sub("", rest, count=1):
        for name, pattern in _DETAILS.items():
            if name not in found and (match := pattern.match(rest)):
                found.add(name)
                rest = rest[match.end() :]
                break
        else:
            message = f"{quoted(rest)} is not a fit, a pair of deviations or a keyway."
            raise refusal(message, _EXAMPLES)
    return found
