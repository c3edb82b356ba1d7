import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gearwise import GearwiseError
from gearwise.core.units import format_quantity, parse_ratio, parse_unit, read_quantity
from gearwise.core.units.quantities import decimal_mark_shown

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=300)
PIECES = [
    *"0139.,-−/^*() '\"%°²⁻e:×",
    *("10", "999", "000", "Nm", "lb", "in", "min", "degC", "kg", "rpm", "per", "**", "1/3"),
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=10).map("".join) | st.text(max_size=12)


@SEEDED
@given(TEXTS)
def test_a_unit_is_usable_or_refused(text):
    try:
        unit = parse_unit(text)
    except GearwiseError:
        return
    assert 0 < unit.scale < math.inf
    assert str(unit.dimension)


@SEEDED
@given(TEXTS, st.sampled_from([None, "", "N*m", "rpm", "degC", "arcmin"]))
def test_a_quantity_is_finite_or_refused(text, expect):
    assert decimal_mark_shown(text) in (None, ".", ",")
    try:
        value, unit = read_quantity("1" + text, None if expect is None else parse_unit(expect))
    except GearwiseError:
        return
    assert math.isfinite(value)
    assert format_quantity(value, unit)


@SEEDED
@given(TEXTS)
def test_a_ratio_is_finite_or_refused(text):
    try:
        ratio = parse_ratio(text)
    except GearwiseError:
        return
    assert math.isfinite(ratio)


@SEEDED
@given(st.integers(-(10**11), 10**11), st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]))
def test_grouped_figures_read_back(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert read_quantity(f"{text} Nm")[0] == pytest.approx(cents / 100, rel=1e-14)
