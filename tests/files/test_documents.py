import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gearwise import GearwiseError
from gearwise.core.files.document import from_mapping, parse_document, read_document
from gearwise.core.files.output import replacing, write_text
from gearwise.core.files.schema import schema_faults
from gearwise.core.files.text import Upload, decode, digest, read_bytes

TEXT = """\
name = "Größe ° = [x]"  # [no.table]
note = '''
a = 1
'''
[cycle]
segments = [
  { time = "1 s" },

  { time = "2 s", speed = [1,
    2] },
]
[[moves]]
"odd.key" = 1
[[moves]]
inner.deep = 2
"""


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(encoding, end):
    assert decode(TEXT.replace("\n", end).encode(encoding)) == TEXT


@pytest.mark.parametrize(
    ("path", "line"),
    [
        (("note",), 2),
        (("cycle", "segments", 1, "time"), 9),
        (("cycle", "segments", 1, "speed", 1), 10),
        (("cycle", "absent"), 5),
        (("moves", 0, "odd.key"), 13),
        (("moves", 1, "inner", "deep"), 15),
    ],
)
def test_lines_of_keys(path, line):
    assert parse_document(TEXT).place(path)["line"] == line


def test_typeset_toml():
    assert parse_document("a = “5 Nm”\nb = −3\nc =\u00a0„x“").data == {
        "a": "5 Nm",
        "b": -3,
        "c": "x",
    }


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("a = 1\ntorque = 40 Nm", "job.toml:2: .*in quotes"),
        ("a = 1\na = 2\n", "job.toml:2: .*only once"),
        ("a = " + "[" * 40 + "]" * 40, "nested"),
        ("a = " + "[" * 5000, "nested"),
    ],
    ids=range(4),
)
def test_faulty_toml(text, says):
    with pytest.raises(GearwiseError, match=says):
        parse_document(text, "job.toml")


def test_only_a_file_has_a_folder(tmp_path):
    (tmp_path / "a.toml").write_text("a = 1")
    assert read_document(tmp_path / "a.toml").folder == tmp_path
    assert read_document(Upload(str(tmp_path / "a.toml"), b"a = 2")).folder is None


def test_a_mapping_is_copied():
    given = {"a": [1], "b": None}
    document = from_mapping(given)
    given["a"].append(2)
    assert document.data == {"a": [1]}


def test_unreadable_files(tmp_path):
    (tmp_path / "axis.toml").write_bytes(b"12345")
    for name, limit, says in [
        ("axes.toml", 9, "Did you mean 'axis.toml'"),
        ("axis.toml", 4, "larger than"),
        ("", 10**9, "cannot be read"),
    ]:
        with pytest.raises(GearwiseError, match=says):
            read_bytes(tmp_path / name, limit)
    with pytest.raises(GearwiseError, match="not a text file"):
        decode(b"\x89PNG\x00\x01\x02\x03")


def test_schema_faults_come_all_at_once():
    document = parse_document('format = 2\nid = "a"\nkind = "gearbox"\ntabel = "a.csv"', "m.toml")
    faults = {f.key: (f.line, f.cure) for f in schema_faults(document, "catalog")}
    assert faults.keys() == {"format", "tabel", "table"}
    assert faults["tabel"] == (4, "Did you mean 'table'?")


def test_the_digest_keeps_its_parts_apart():
    assert digest("ab", "c") != digest("a", "bc")
    assert digest("é") == digest("é".encode())


def test_output_is_whole_or_untouched(tmp_path):
    target = tmp_path / "out.txt"
    write_text(target, "first", overwrite=False)
    with pytest.raises(GearwiseError, match="exists already"):
        write_text(target, "second", overwrite=False)

    def interrupted():
        with replacing(target, overwrite=True) as scratch:
            scratch.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert (target.read_text(), list(tmp_path.iterdir())) == ("first", [target])
    write_text(target, "third", overwrite=True)
    assert target.read_text() == "third"


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(st.integers(0, len(TEXT)), st.integers(0, 5), st.text("[]{}=,.\"'#\n\\ a1“”−", max_size=4))
def test_damaged_toml_is_placed_or_refused(at, cut, put):
    try:
        document = parse_document(TEXT[:at] + put + TEXT[at + cut :])
    except GearwiseError:
        return
    assert all(document.place((key,))["line"] for key in document.data)
