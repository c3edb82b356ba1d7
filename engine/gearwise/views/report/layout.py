"""Filling the templates, which all share one layout."""

from __future__ import annotations

import math
import re
from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

import gearwise
from gearwise.core.selection.outcome import Quantity
from gearwise.core.selection.reasons import listing
from gearwise.core.units import System, format_number
from gearwise.views.report.mathml import to_mathml

#: What cannot be printed or encoded, or would turn the text after it around.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_LONGEST_FOOTER = 70


def render(template: str, system: System | None, **context: Any) -> str:
    page = _environment().get_template(f"{template}.jinja").render(system=system, **context)
    return _UNPRINTABLE.sub("\ufffd", page.replace("\r\n", "\n"))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("gearwise.views.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals["version"] = gearwise.__version__
    environment.filters.update(
        css_text=_css_text,
        figure=_figure,
        listing=listing,
        mathml=to_mathml,
        number=format_number,
        percent=percent,
        words=words,
    )
    return environment


def words(name: str) -> str:
    """An id as a label."""
    text = name.removeprefix("part.").replace("_", " ")
    return text[:1].upper() + text[1:]


def _figure(quantity: Quantity | None, system: System) -> str:
    return quantity.text(system) if quantity else "–"


def percent(share: float | None) -> str:
    """Rounded up, so that no reserve is shown that is not there."""
    if share is None:
        return "–"
    return ">999 %" if share > 9.99 else f"{math.ceil(round(share * 100, 7))} %"


def _css_text(text: str) -> Markup:
    """A string of a style sheet, where HTML's escapes do not work."""
    short = text if len(text) <= _LONGEST_FOOTER else f"{text[: _LONGEST_FOOTER - 1]}…"
    plain = _UNPRINTABLE.sub("\ufffd", short)
    escaped = re.sub(r"[^A-Za-z0-9 ]", lambda match: f"\\{ord(match[0]):06x} ", plain)
    return Markup(f'"{escaped}"')
