"""A line of a calculation, as the equations to typeset."""

from __future__ import annotations

from gearwise.core.formulas.notation import Node, as_text
from gearwise.views.calculation import Line


def is_by_segment(line: Line) -> bool:
    """Whether its result is a text about the segments, which ends no equation."""
    return line.result.endswith(("segment)", "segments"))


def equations(line: Line) -> list[Node]:
    """A check with names and with numbers; or a value's steps as one equation. None repeats."""
    steps = [node for node in (line.formula, line.numbers) if node]
    if line.result in ("yes", "no"):  # only a comparison of figures is worth a step
        steps = [n for n in steps if n.kind != "quantity" and "?" not in as_text(n)]
    if line.check is None and not is_by_segment(line):
        steps.append(Node("quantity", text=line.result))
    distinct = list({as_text(node).strip("'"): node for node in steps}.values())
    if line.check is not None:
        return distinct
    name = Node("name", text=line.entry.id, symbol=line.symbol)
    return [Node("==", (name, *distinct))]
