import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from twin.automata.names import MAX_LENGTH, RESERVED, Names, comment


@pytest.mark.parametrize(
    ("text", "prefix", "name"),
    [
        ("Load housing", "", "Load_housing"),
        ("Fräse 2", "m", "m_Frase_2"),
        ("Fräse 2", "m_", "m_Frase_2"),
        ("Größe", "", "Grosse"),
        ("Сварка", "", "Svarka"),
        ("010", "", "n010"),
        ("1.10", "task", "task_1_10"),
        ("?!", "", "unnamed"),
        ("select", "", "select_2"),
        ("sup", "", "sup_2"),
        ("A", "", "A_2"),
        ("round", "", "round_2"),
        ("PI", "M", "M_PI_3"),
    ],
)
def test_names_stay_readable(text, prefix, name):
    assert Names().fresh(text, prefix) == name


def test_names_that_are_taken_get_a_number():
    names = Names(["lock"])
    given_out = [names.fresh(text) for text in ("lock", "a b", "a-b", "a_b_2")]
    assert given_out == ["lock_2", "a_b", "a_b_2", "a_b_2_2"]


@given(st.lists(st.text() | st.sampled_from([*sorted(RESERVED), "x" * 99])), st.text(max_size=3))
def test_any_texts_give_distinct_legal_names(texts, prefix):
    names = Names()
    given_out = [names.fresh(text, prefix) for text in texts * 2]
    assert len(set(given_out)) == len(given_out)
    assert RESERVED.isdisjoint(given_out)
    assert all(re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) for name in given_out)
    assert all(len(name) <= MAX_LENGTH for name in given_out)


def test_a_comment_keeps_plain_text():
    assert comment("Fräse <2> & 备注\r\nnext") == "Fräse <2> & 备注 next"


@given(st.text("*/\\ \t\n\r\0\x1b\u2028a") | st.text())
def test_nothing_breaks_out_of_a_comment(text):
    line = comment(text)
    assert line.isprintable()
    assert "*/" not in line
    assert not line.rstrip().endswith("\\")
