import pytest
from hypothesis import given
from hypothesis import strategies as st

from twin.automata.answers import ModelError
from twin.automata.network import Query
from twin.automata.query_file import read_queries, to_query_file

SAVED = """//This file was generated

/*
A heading
*/
//NO_QUERY

E<> P.done // at last
/*
Tür zu
*/
A[] n / 2 < 3 /* or less */&& \\
  n >= 0
P.busy --> P.done"""


def read(folder, data):
    path = folder / "model.q"
    path.write_bytes(data)
    return read_queries(path)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_a_saved_file_gives_its_formulas(tmp_path, encoding, newline):
    queries = read(tmp_path, SAVED.replace("\n", newline).encode(encoding))
    assert [" ".join(query.formula.split()) for query in queries] == [
        "E<> P.done",
        "A[] n / 2 < 3 && n >= 0",
        "P.busy --> P.done",
    ]
    assert queries[0].comment == queries[2].comment == ""


def test_written_queries_are_read_back(tmp_path):
    queries = (Query("E<> P.done", "Tür zu\nSecond line"), Query("sup{P.done}: x"))
    assert read(tmp_path, to_query_file(queries).encode()) == queries


def test_a_formula_of_several_lines_stays_one_query(tmp_path):
    text = to_query_file([Query("E<> a // first\n && b")])
    assert read(tmp_path, text.encode()) == (Query("E<> a && b"),)


@given(st.lists(st.text('*/\\\n\r\0" E<>') | st.text(), min_size=1))
def test_no_comment_adds_or_hides_a_formula(tmp_path_factory, comments):
    queries = [Query(f"E<> n == {number}", text) for number, text in enumerate(comments)]
    found = read(tmp_path_factory.getbasetemp(), to_query_file(queries).encode())
    assert [query.formula for query in found] == [query.formula for query in queries]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"E<> a\n/* open\nE<> b", "model.q, line 2: A comment is never closed"),
        (b"PK\3\4\0\0", "not a text file"),
        (b"// E<> a", "holds no query"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, data, message):
    with pytest.raises(ModelError, match=message):
        read(tmp_path, data)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ModelError, match=r"absent\.q: The file cannot be read"):
        read_queries(tmp_path / "absent.q")
