"""The figures that a measurement is given as text."""

from __future__ import annotations

from gearwise.core.errors import Faults, input_error, quoted
from gearwise.core.units import parse_quantity, parse_ratio, parse_unit


def read_torque(text: str, option: str, positive: bool = False) -> float:
    """A torque in SI. A fault names the `option` that gave it."""

    faults, figure = Faults(), 0.0
    with faults.caught(key=option):
        figure = parse_quantity(text, parse_unit("N*m"))
        if positive and figure <= 0:
            raise input_error(f"{quoted(text)} is not possible here.", "It must be above zero.")
    faults.raise_any()
    return figure


def read_ratio(text: str | float) -> float:
    """The magnitude of a ratio."""

    faults, figure = Faults(), 0.0
    with faults.caught(key="--ratio"):
        figure = abs(parse_ratio(text))
        if figure == 0:
            raise input_error(f"{quoted(text)} is not possible here.", "It must not be zero.")
    faults.raise_any()
    return figure
