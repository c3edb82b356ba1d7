import pytest
from hypothesis import given
from hypothesis import strategies as st

import gearwise
from gearwise.core.jobs.shafts import parse_shaft


@pytest.mark.parametrize(
    ("text", "mm", "keyed"),
    [
        ("14 mm", 14, False),
        ("14 mm k6", 14, False),
        ("14 mm, tolerance k6", 14, False),
        ("14k6", 14, False),
        ("14 m6", 14, False),
        ("Ø22 k6", 22, False),
        ("⌀ 9,5 mm H7/js6", 9.5, False),
        ("dia. 19 MM (h6)", 19, False),
        ("0.02 m", 20, False),
        ("35 mm +0.018/+0.002", 35, False),
        ("14 mm 0/\u22120.011 mm", 14, False),
        ("14 mm h6 (0 -11 µm)", 14, False),
        ("14 mm ±0.01, no keyway", 14, False),
        ("22 mm k6, keyway 6x6x32 DIN 6885-1", 22, True),
        ("22 mm keyed", 22, True),
        ("22 mm with 6 mm keyway", 22, True),
        ("22 mm k6, keyway 6 mm P9", 22, True),
        ("22 mm, key 6 x 6 mm, k6", 22, True),
        ('1.00" +0/-.0005"', 25.4, False),
        ('1.00" +0/-.0005" with a 1/8" keyway', 25.4, True),
        ('1.00" +0/-.0005" 1/8" keyway', 25.4, True),
        ('1.000" +.000 -.001 w/ 1/4 x 1/8 keyseat', 25.4, True),
        ('.500" +/- .0005"', 12.7, False),
        ("5/8 in", 15.875, False),
        ("5/8 inch dia", 15.875, False),
        ('1 1/4"', 31.75, False),
        ("1-1/4 in.", 31.75, False),
        ("1¼″", 31.75, False),
        ("½”", 12.7, False),
    ],
)
def test_a_shaft_as_people_write_it(text, mm, keyed):
    shaft = parse_shaft(text)
    assert (shaft.diameter * 1000, shaft.keyed, shaft.text) == (pytest.approx(mm), keyed, text)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "14",
        "k6",
        "0 mm",
        "-14 mm",
        "1/0 in",
        "14 kg",
        "14 mmm",
        "14 mm banana",
        "14 mm tolerance",
        "14 mm k",
        "14 mm k66",
        "14 mm q6",
        "14 mm k6 h6",
        "14 mm or 19 mm",
        "14 mm 19 mm",
        "14 mm x 30 mm",
        "14 mm - 19 mm",
        "14-19 mm",
        "14 mm +0.01",
        "14 mm +5/+4",
        "14 mm, keyway 20 mm",
        '1" 1/4',
        "14 mm keyed, no keyway",
        "1,000 mm",
        "14 mm \x1b[31m",
        "1" * 500 + " mm",
    ],
)
def test_what_is_no_shaft_is_refused(text):
    with pytest.raises(gearwise.GearwiseError) as caught:
        gearwise.load_job({"load": {"shaft": text}})
    (fault,) = caught.value.faults
    assert fault.key == "load.shaft"
    assert fault.cure


DIAMETERS = st.one_of(
    st.integers(30, 999).map(lambda n: (f"{n / 10:g} mm", n / 10)),
    st.integers(125, 999).map(lambda n: (f'.{n}"', n * 0.0254)),
    st.tuples(st.integers(1, 4), st.integers(1, 15), st.sampled_from(" -")).map(
        lambda t: (f"{t[0]}{t[2]}{t[1]}/16 in", (t[0] + t[1] / 16) * 25.4)
    ),
)


@given(
    st.sampled_from(["", "Ø", "ø ", "⌀", "dia "]),
    DIAMETERS,
    st.sampled_from(["", " k6", " (h7)", " js6", " +0/-0.001", " ±.0005", " +.002/+.001"]),
    st.sampled_from(["", " keyed", ", keyway", " with 2 mm keyway", ', 1/16" key']),
)
def test_details_never_change_the_diameter(sign, diameter, tolerance, keyway):
    shaft = parse_shaft(f"{sign}{diameter[0]}{tolerance}{keyway}")
    assert shaft.diameter * 1000 == pytest.approx(diameter[1])
    assert shaft.keyed == bool(keyway)


PIECES = [*'0149./,-+ ±"x()', "mm", "in", "m", "k6", "keyway", "with", "Ø", "½", "DIN", "\n"]


@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_is_read_or_refused(text):
    for written in (text, f"14 mm {text}"):
        try:
            shaft = parse_shaft(written)
        except gearwise.GearwiseError:
            continue
        assert 0 < shaft.diameter < float("inf")
        assert shaft.text.isprintable()
        assert parse_shaft(shaft.text) == shaft
