import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gearwise import GearwiseError
from gearwise.core import limits
from gearwise.core.errors import Faults
from gearwise.core.files.tables import HEAD_BYTES, detect_layout, read_table
from gearwise.core.files.text import Upload
from gearwise.core.units import parse_unit

TORQUE, NUMBER = parse_unit("N*m"), parse_unit("")
SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=300)


def table(text, encoding="utf-8", **options):
    return read_table(Upload("t.csv", text.encode(encoding)), **options)


def torques(text, **options):
    read, faults = table(text, **options), Faults()
    values = read.numbers(read.find("torque"), TORQUE, faults)
    faults.raise_any()
    return values.tolist()


FORMS = {
    "plain": "name,torque [Nm]\nÄ,1250\nB,-2.5\n",
    "german": "name;torque [Nm]\r\nÄ;1.250\r\nB;-2,5\r\n",
    "american": 'name,torque [Nm]\nÄ,"1,250"\nB,-2.5',
    "tabs": "name\ttorque [N·m]\nÄ\t1 250\nB\t–2,5\n",
    "bars": "name | torque [Nm]\nÄ | 1'250\nB | -2.5\n",
    "spaces": "name  torque [Nm]\nÄ     1250\nB     -2.5 \n",
    "sep line": "sep=;\nname;torque [Nm]\nÄ;1250\nB;-2,5\n",
    "title": "Acme, Inc.;\nEdition;2026\n;\nname;torque [Nm]\n\nÄ;1250\n;\nB;-2,5\n;\n",
    "empty columns": ",name,,torque [Nm],\n,Ä,,1250,\n,B,,-2.5,\n",
    "case": " NAME , Torque  (Nm) \nÄ , 1250\nB , -2.5\n",
    "unit row": "name,torque\n-,kNm\nÄ,1.25\nB,-0.0025\n",
    "bracketed unit row": "name,torque\n,[Nm]\nÄ,1250\nB,-2.5\n",
    "units in cells": "name,torque\nÄ,1.25 kNm\nB,-250 Ncm\n",
    "two-line header": 'name,"torque\n[Nm]"\nÄ,1250\nB,-2.5\n',
    "repeated header": "name,torque [Nm]\nÄ,1250\nname,torque [Nm]\n# page 2\nB,-2.5\n",
    "quotes": '“name”,torque [Nm]\n„Ä“,“1250”\n="B",-2.5\n',
    "trailing commas": "name,torque [Nm]\nÄ,1250,\nB,-2.5,\n",
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("known", [(), ("name", "torque")])
def test_forms(form, encoding, known):
    assert torques(FORMS[form], encoding=encoding, known=known) == pytest.approx([1250, -2.5])
    read = table(FORMS[form], encoding, known=known)
    assert read.texts(read.find("name"), Faults()) == ["Ä", "B"]


def test_lines_are_those_of_the_file():
    read = table('Title\n\nname,torque [Nm],note\nA,1,"two\nlines, 2 of them"\n\nB,2,\n')
    assert (read.header_line, read.lines) == (3, (4, 7))


@pytest.mark.parametrize("cell", ["", " ", "-", "–", "n/a", "N/A", "k.A.", "?"])
def test_unknown(cell):
    assert math.isnan(torques(f"name,torque [Nm]\nA,{cell}\nB,1")[0])


@pytest.mark.parametrize("cell", ["1.000", "1,000"])
@pytest.mark.parametrize("others", ["5;7", "0.5;0,5"])
def test_an_ambiguous_figure_names_its_cell(cell, others):
    with pytest.raises(GearwiseError, match=r"t.csv:2: column B \(torque\): .* may be 1 or 1000"):
        torques(f"name;torque [Nm];a;b\nA;{cell};{others}\n")


def test_what_settles_the_decimal_mark():
    text = "name;torque [Nm];other\nA;1.000;\n"
    assert torques(text + "B;1;1\n" * 500 + "C;1;0,5\n")[0] == 1000
    assert torques(text + "C;1;0.5\n")[0] == 1
    assert torques("decimal=comma;;\n" + text) == [1000]
    assert torques(text, decimal=".") == [1]


def test_a_column_of_texts_proves_no_decimal_mark():
    read = table("size;torque [Nm]\n2.0;1.000\n")
    assert (read.decimal, read.with_texts([read.find("size")]).decimal) == (".", None)


def test_ratios_and_single_cells():
    read = table("name,ratio\nA,10:1\nB,10:01\n")
    assert read.number(read.find("ratio"), 0, NUMBER) == 10
    with pytest.raises(GearwiseError, match=r"t.csv:3: column B"):
        read.number(read.find("ratio"), 1, NUMBER)


def test_a_first_row_of_short_names_is_no_unit_row():
    assert len(table("model,ratio\nA,1\nB,2\n")) == 2


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("", "empty"),
        ("name,torque\nA,5\n", r":1: column B \(torque\): The column has no unit"),
        ("name,torque\nA,5 Nm\nB,6\n", ":3: column B .* has no unit"),
        ("name,torque [rpm]\nA,5\n", ":1: column B .* a torque is needed"),
        ("name,torque [Nm]\n,kNm\nA,5\n", "two units"),
        ("name,torque [Nm]\nA,NaN\n", ":2: column B"),
        ("name,torque [Nm]\nA,1e999\n", "not a possible figure"),
        ("name,torque [Nm]\nA,#DIV/0!\n", "holds the error"),
        ("name;torque [Nm]\nA;01. Mai\n", ":2: column B"),
        ("name;torque [Nm]\nA;01.05.2026\n", ":2: column B"),
        ("name;torque [Nm]\nA;10-20\n", ":2: column B"),
        ("name,torque [Nm],Torque (Nm)\nA,1,2\n", "column C .* Column B has this name too"),
        ("name,torque [Nm]\nA,1\nB,2,5\n", ":3: The row has 3 cells"),
        ("name,torque [Nm],mass\nA,1,\nB,2,5,\n", ":3: The row has 4 cells"),
        ('name,torque [Nm],note\nA,1,"open\nB,2,x\n', ":2: .* quote is left open"),
    ],
)
def test_refusals(text, says):
    with pytest.raises(GearwiseError, match=says):
        torques(text)


def test_a_fault_down_a_column_is_counted():
    with pytest.raises(GearwiseError, match="90 more") as caught:
        torques("name,torque [Nm]\n" + "A,5 kg\n" * 100)
    assert [fault.line for fault in caught.value.faults] == list(range(2, 13))


def test_ragged_rows_can_be_left_to_the_caller():
    faults = Faults()
    read = table("a,b,c\n1,2,3\n1,2,3,4\n1,2\n", row_faults=faults)
    assert (read.lines, [f.line for f in faults]) == ((2, 4), [3])
    assert (read.columns[2], read.warnings[0].line) == (("3", ""), 4)


def test_limits(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 5)
    assert len(table("a,b\n" + "1,2\n" * 5)) == 5
    for text in ("a,b\n" + "1,2\n" * 6, "\n" * 51, "a," * limits.TABLE_COLUMNS + "a"):
        with pytest.raises(GearwiseError, match="limit"):
            table(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_the_layout_shows_in_the_head(encoding):
    text = 'Scope 2\r\n\r\nTime;"FB([Axis1] ä)"\r\nms;rpm\r\n' + "1;2,5\r\n" * 60_000
    layout = detect_layout(text.encode(encoding)[: HEAD_BYTES + 1])
    heading = layout.heading
    assert (layout.encoding, layout.delimiter) == (encoding, ";")
    assert (heading.line, heading.last_line) == (3, 4)
    assert [(h.name, h.unit) for h in heading.headers] == [("Time", "ms"), ("FB([Axis1] ä)", "rpm")]


def test_the_unit_is_in_the_last_brackets():
    read = table('Time[ms],"FB([Axis1] Speed)[rpm]",Torque (T2N),ratio [:1]\n1,2,3,4\n')
    assert [(h.name, h.unit) for h in read.headers] == [
        ("Time", "ms"),
        ("FB([Axis1] Speed)", "rpm"),
        ("Torque (T2N)", None),
        ("ratio", ""),
    ]


PIECES = [*',;\t\n\r" .-[]()#%', "1", "000", "Nm", "torque", "sep=", "decimal=comma", "ä", "\0"]


@SEEDED
@given(
    st.lists(st.sampled_from(PIECES), max_size=30).map(lambda p: "".join(p).encode()) | st.binary()
)
def test_any_content_is_read_or_refused(content):
    try:
        layout = detect_layout(content, ["torque"])
        read = read_table(Upload("t", content), known=["torque"])
    except GearwiseError:
        return
    assert layout.heading.line == read.header_line
    for header in read.headers:
        faults = Faults()
        assert len(read.numbers(header, NUMBER, faults)) == len(read.texts(header, faults))
        assert all(fault.file and fault.line and fault.key for fault in faults)


@SEEDED
@given(
    st.lists(st.integers(0, 10**7), min_size=1, max_size=5),
    st.integers(0, 4),
    st.sampled_from([",.", ".,"]),
)
def test_a_figure_is_never_misread(wholes, places, marks):
    figures = [whole / 10**places for whole in wholes]
    cells = [f"{f:,.{places}f}".translate(str.maketrans(",.", marks)) for f in figures]
    read, faults = table("name;torque [Nm]\n" + "".join(f"A;{c}\n" for c in cells)), Faults()
    values = read.numbers(read.find("torque"), TORQUE, faults)
    refused = {fault.line for fault in faults if "ambiguous" in fault.message}
    for line, value, figure in zip(read.lines, values, figures, strict=True):
        assert value == figure or line in refused
