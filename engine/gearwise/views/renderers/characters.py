"""Text that is safe on a terminal, in any encoding."""

from __future__ import annotations

import codecs
import io
import re
import sys
import unicodedata

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


_ASCII = dict(zip("†·×−–…█░▶│─λµØ“”’", '**x--.#.>|-LuD""\'', strict=True)) | {
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "→": "->",
    "±": "+/-",
    "°": "deg",
    "²": "^2",
    "³": "^3",
    "√": "sqrt",
    "∛": "cbrt",
    "Σ": "sum",
    "π": "pi",
    "∞": "endless",
    "ß": "ss",
}


def _spelled(character: str) -> str:
    """`≤` as `<=`, and `ü` as `u`."""
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _ASCII.get(character) or bare or "?"


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(map(_spelled, lacking)), error.end


def prepare_streams() -> None:
    codecs.register_error("gearwise", _in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="gearwise")


def harmless(text: object) -> str:
    """Text without the control characters that would steer a terminal."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], str(text))


def as_printed(text: object) -> str:
    """Harmless text as standard output will spell it, so that its width is known."""
    plain = harmless(text)
    if plain.isascii() or getattr(sys.stdout, "errors", None) != "gearwise":
        return plain
    return plain.encode(sys.stdout.encoding, "gearwise").decode(sys.stdout.encoding)
