"""An answer as the page draws it: blocks of finished text. static/blocks.js is their other half."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from xml.etree import ElementTree

from gearwise.core.errors import Fault
from gearwise.core.files.lines import KeyPath
from gearwise.core.formulas.notation import Node
from gearwise.core.selection.outcome import Quantity
from gearwise.core.units import System
from gearwise.views.report.layout import percent
from gearwise.views.report.mathml import to_mathml
from gearwise.views.wording import in_cell

Block = dict[str, Any]
#: A text, one of the inline blocks, or a list of those.
Inline = str | Block | Sequence["Inline"]

_TONES = {
    "pass": "pass",
    **dict.fromkeys(("incomplete", "missing", "not_recommended", "warning"), "doubt"),
    **dict.fromkeys(("fail", "error"), "fail"),
}


def tone_of(status: str | None) -> str:
    return _TONES.get(status or "", "faint")


def view(
    summary_line: str, tone: str, warnings: Iterable[Fault], blocks: Iterable[Block | None]
) -> Block:
    doubts = [warning.to_dict() for warning in dict.fromkeys(warnings)]
    return {
        "gist": summary_line,
        "tone": tone,
        "warnings": doubts,
        "blocks": list(filter(None, blocks)),
    }


def heading(text: str) -> Block:
    return {"type": "heading", "text": text}


def line(content: Inline, tone: str = "") -> Block:
    return {"type": "line", "content": content, "tone": tone}


def items(title: str, entries: Iterable[Inline]) -> Block | None:
    listed = list(entries)
    return {"type": "items", "title": title, "items": listed} if listed else None


def step(title: Inline, blocks: Iterable[Block | None]) -> Block:
    return {"type": "step", "title": title, "blocks": list(filter(None, blocks))}


def table(
    title: str,
    headers: Sequence[Inline],
    rows: Iterable[Sequence[Inline]],
    figures: Iterable[int] = (),
    marked: Iterable[int] = (),
) -> Block | None:
    """`figures` are the columns to align right, and `marked` the rows to stress."""
    listed = list(rows)
    how = {"figures": list(figures), "marked": list(marked)}
    block = {"type": "table", "title": title, "headers": headers, "rows": listed, **how}
    return block if listed else None


def figure(quantity: Quantity | None, system: System) -> str:
    return in_cell(quantity, system, unknown="–")


def status(name: str, advice: bool = False) -> Block:
    """Advice that is not met must not read as a failure."""
    if advice and name in ("fail", "not_recommended"):
        return {"type": "status", "text": "advice: not met", "tone": "doubt"}
    text = f"advice: {name}" if advice else name.replace("_", " ")
    return {"type": "status", "text": text, "tone": "faint" if advice else tone_of(name)}


def bar(share: float | None, tone: str) -> Inline:
    if share is None:
        return "–"
    return {"type": "bar", "share": share, "text": percent(share), "tone": tone}


def toned(text: str, tone: str) -> Block:
    return {"type": "toned", "text": text, "tone": tone}


def unbroken(name: str) -> Block:
    """A model or an id, which must not break at its dashes."""
    return toned(name, "unbroken")


def aside(text: str) -> Inline:
    return {"type": "aside", "text": text} if text else ""


def action(text: str, kind: str, label: str | None = None, **details: Any) -> Block:
    """A button. static/actions.js has its kinds."""
    return {"type": "action", "text": text, "label": label, "action": {"kind": kind, **details}}


def apply(text: str, changes: Mapping[KeyPath, Any], what: str) -> Block:
    listed = [{"path": path, "value": value} for path, value in changes.items()]
    return action(
        text, "apply", f"{text}: {what}", changes=listed, wording=f"The job now has {what}."
    )


def show_all(is_shown: bool, count: int, what: str) -> Block:
    text = "Show the overview" if is_shown else f"Show all {count:,} {what}"
    return line(action(text, "all", shown=not is_shown))


def formula(node: Node) -> Block:
    """MathML as nested lists: the page may not parse markup, not even ours."""

    def tree(element: ElementTree.Element) -> list[Any]:
        return [element.tag, element.attrib, *filter(None, [element.text]), *map(tree, element)]

    # XML has no room for a control character, nor for HTML's unclosed <wbr>.
    xml = re.sub("[\x00-\x1f\ufffe\uffff]", "\ufffd", to_mathml(node)).replace("<wbr>", "")
    return {"type": "formula", "pieces": list(map(tree, ElementTree.fromstring(xml).iter("math")))}
