import pytest

from tests.data import PUBLIC, public_rows
from twin.automata.answers import ModelError
from twin.automata.checker import verify
from twin.automata.xml_file import read_network

REFUSED = {
    "train-gate.xml": "User functions",
    "interrupt.xml": "User functions",
    "fischer_symmetry.xml": "Scalar sets",
}
TABLE = "uppaal/models/expected.csv"


def check(row):
    return verify(read_network(PUBLIC / "uppaal/models" / row["file"]), [row["query"]], traces=True)


@pytest.mark.parametrize("row", public_rows(TABLE, lambda row: row["file"] not in REFUSED))
def test_answers_are_those_on_record(row):
    assert check(row)[0].satisfied == {"true": True, "false": False}[row["expected"]]


@pytest.mark.parametrize("row", public_rows(TABLE, lambda row: row["file"] in REFUSED))
def test_the_rest_is_refused_by_name(row):
    with pytest.raises(ModelError, match=REFUSED[row["file"]]):
        check(row)
