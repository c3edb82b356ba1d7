"""Shafts as people write them: a diameter, then a fit, deviations and a keyway if they have any."""

from __future__ import annotations

import re

import attrs

from gearwise.core.errors import input_error, quoted
from gearwise.core.units import parse_unit, split_quantity

_LONGEST = 120
_SMALL_UNITS = {"µm": 1e-3, "\u03bcm": 1e-3, "um": 1e-3, "thou": 0.0254}  # in mm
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
#: Of the diameter. Anything larger is a slip of units, or a second diameter.
_LARGEST_SHARE = {"deviations": 0.1, "keyway": 0.75}
_NAMES = re.compile(rf"{_STANDARD}| {_FIT}")
_BETWEEN = re.compile(r"[ ,;()]*(?i:tol(?:erance|\.)?:? (?=.))?")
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
        raise input_error(f"{quoted(text)} is too long for a shaft.", _EXAMPLES)
    match = _DIAMETER.match(plain)
    # An ISO fit is only ever written after millimetres, so `14k6` is not a bare number.
    diameter = _length(match["number"], match["unit"] or "mm") if match else 0.0
    if match is None or diameter <= 0:
        raise input_error(f"{quoted(text)} does not start with a diameter and its unit.", _EXAMPLES)
    details = _details(plain[match.end() :])
    if "keyway" in details and "keyless" in details:
        raise input_error(f"{quoted(text)} has a keyway, and has none.", "Keep one of the two.")
    for name, share in _LARGEST_SHARE.items():
        size = _size(details.get(name, ""), match["unit"] or "mm", name == "deviations")
        if size > share * diameter:
            message = f"{quoted(details[name])} is too large for this diameter."
            raise input_error(message, "Check both, and their units.")
    return Shaft(diameter, typed, "keyway" in details)


def _length(number: str, unit: str) -> float:
    unit = "in" if unit[0] in "\"'iI" else unit.lower()
    if unit in _SMALL_UNITS:
        return _length(number, "mm") * _SMALL_UNITS[unit]
    # No shaft is metres thick, so `14.000 mm` has decimals.
    return parse_unit(unit).to_si(split_quantity(re.sub(" ?- ?", " ", number))[0])


def _size(detail: str, shaft_unit: str, largest: bool) -> float:
    """Its first length, or its largest. One with no unit takes the next, or else the shaft's."""
    sizes = []
    pattern = _DECIMAL if largest else _NUMBER
    for number, unit in re.findall(rf"({pattern}) ?({_UNIT})?", _NAMES.sub("", detail))[::-1]:
        shaft_unit = unit or shaft_unit
        sizes.append(_length(number, shaft_unit))
    return max(sizes if largest else sizes[-1:], default=0.0)


def _details(rest: str) -> dict[str, str]:
    found: dict[str, str] = {}
    while rest := _BETWEEN.sub("", rest, count=1):
        for name, pattern in _DETAILS.items():
            if name not in found and (match := pattern.match(rest)):
                found[name] = match[0]
                rest = rest[match.end() :]
                break
        else:
            message = f"{quoted(rest)} is not a fit, a pair of deviations or a keyway."
            raise input_error(message, _EXAMPLES)
    return found
