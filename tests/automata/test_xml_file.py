from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from tests.data import PUBLIC, needs_public
from twin.automata.answers import ModelError
from twin.automata.files import MAX_BYTES
from twin.automata.network import Edge, Location, Network, Query, Template
from twin.automata.xml_file import from_xml, read_model_queries, read_network, to_xml

MODEL = """<nta>
<declaration>chan go; // Tür</declaration>
<template><name> P </name><parameter>int &amp;n</parameter><declaration>clock x;</declaration>
<location id="a" x="-8" y="0"><name>idle</name><label kind="invariant">x &lt;= 2</label></location>
<location id="b" color="#ff0000"><label kind="testcodeEnter">n++;</label><committed/></location>
<init ref="a"/>
<transition><source ref="a"/><target ref="b"/><label kind="guard">x <!-- so -->== 2</label>
<label kind="synchronisation">go!</label><nail x="1" y="2"/></transition>
</template>
<system>system P;</system>
<queries><query><formula/><comment>Heading</comment></query>
<query><formula>E&lt;&gt; P.idle
</formula><comment>Why</comment></query></queries>
</nta>"""


def changed(old, new):
    assert old in MODEL
    return MODEL.replace(old, new, 1).encode()


def transition(source, target, **labels):
    inner = "".join(f'<label kind="{kind}">{text}</label>' for kind, text in labels.items())
    return f'<transition><source ref="{source}"/><target ref="{target}"/>{inner}</transition>'


def with_branchpoint(*transitions):
    return changed("</template>", f'<branchpoint id="p"/>{"".join(transitions)}</template>')


def meaning(network):
    """A network apart from its ids and positions, which a file is free to choose."""
    templates = []
    for template in network.templates:
        ids = {location.id: str(number) for number, location in enumerate(template.locations)}
        locations = [replace(one, id=ids[one.id], position=None) for one in template.locations]
        edges = [replace(e, source=ids[e.source], target=ids[e.target]) for e in template.edges]
        templates.append(
            replace(template, locations=locations, edges=edges, initial=ids[template.initial])
        )
    return replace(network, templates=templates)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_a_model_is_read(encoding):
    locations = (
        Location("a", "idle", "x <= 2", position=(-8, 0)),
        Location("b", kind="committed"),
    )
    edges = (Edge("a", "b", guard="x == 2", sync="go!"),)
    data = f'<?xml version="1.0" encoding="{encoding}"?>{MODEL}'.encode(encoding)
    assert from_xml(data) == Network(
        "chan go; // Tür",
        (Template("P", locations, "a", edges, "int &n", "clock x;"),),
        "system P;",
        (Query("E<> P.idle", "Why"),),
    )


def test_instantiations_of_old_files_come_before_the_system():
    network = from_xml(changed("<system>", "<instantiation>Q = P();</instantiation><system>"))
    assert network.system == "Q = P();\nsystem P;"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("&lt;= 2", "<= 2", "line 4: This is not well-formed XML"),
        (MODEL, "", "line 1: This is not well-formed XML"),
        (MODEL, "<html/>", "line 1: This is no UPPAAL model"),
        (MODEL, "<nta/>", "no <template>"),
        (MODEL, "<nta>" * 5000 + "</nta>" * 5000, "not well-formed"),
        ("<system>", "<lsc/><system>", "line 10: Live sequence charts"),
        ("<system>", "<system/><system>", "line 10: <nta> has a second <system>"),
        ("<system>system P;</system>", "", "has no <system>"),
        ('<init ref="a"/>', "", "line 3: <template> has no <init>"),
        ('<init ref="a"/>', "<init/>", "line 6: <init> lacks the attribute 'ref'"),
        ('<target ref="b"/>', '<target ref="c"/>', "line 7: <target> names 'c'"),
        ('id="b"', 'id="a"', "line 5: The id 'a' is used twice"),
        ("<committed/>", "<committed/><urgent/>", "line 5: .* both urgent and committed"),
        ("<committed/>", "<comitted/>", "line 5: <comitted> does not belong"),
        ("<committed/>", "x == 3", "line 5: The text 'x == 3' stands outside"),
        ("synchronisation", "guard", "line 8: .* two labels of kind 'guard'"),
        ("synchronisation", "sync", "line 8: Labels of kind 'sync'"),
        ("go!", "go<b/>!", "line 8: <label> holds more than text"),
        ("<nta>", '<!DOCTYPE nta [<!ENTITY n "2">]><nta>', "entities are not supported"),
    ],
    ids=lambda text: text[:24],
)
def test_faults_are_named_with_their_line(old, new, message):
    with pytest.raises(ModelError, match=message):
        from_xml(changed(old, new))


def test_an_entity_does_not_bring_in_another_file(tmp_path):
    other = tmp_path / "other.txt"
    other.write_text("int n;", encoding="utf-8")
    doctype = f'<!DOCTYPE nta [<!ENTITY other SYSTEM "{other.as_uri()}">]>'.encode()
    with pytest.raises(ModelError, match="line 2: XML entities"):
        from_xml(doctype + changed("chan go;", "&other;"))


def test_an_oversized_file_is_refused(tmp_path):
    path = tmp_path / "big.xml"
    path.write_bytes(MODEL.encode().ljust(MAX_BYTES + 1))
    with pytest.raises(ModelError, match=r"big\.xml: .* limit of 16 MB"):
        read_network(path)


def test_a_refused_model_still_gives_its_queries(tmp_path):
    path = tmp_path / "chart.xml"
    path.write_bytes(changed("<system>", "<lsc/><system>"))
    with pytest.raises(ModelError, match=r"chart\.xml, line 10"):
        read_network(path)
    assert read_model_queries(path) == (Query("E<> P.idle", "Why"),)


def test_each_way_through_a_branchpoint_is_an_edge():
    data = with_branchpoint(
        transition("b", "p", guard="n == 0", assignment="n = 1"),
        transition("p", "a", probability="0.2", assignment="n++"),
        transition("p", "b"),
    )
    assert from_xml(data).templates[0].edges[1:] == (
        Edge("b", "a", guard="n == 0", update="n = 1\n, n++"),
        Edge("b", "b", guard="n == 0", update="n = 1"),
    )


@pytest.mark.parametrize(
    "branch",
    [
        "",
        transition("p", "p"),
        transition("p", "a", probability="0.0"),
        transition("p", "a", probability="n"),
        transition("p", "a", guard="n == 1"),
        transition("p", "a", synchronisation="go?"),
        transition("p", "a", assignment="n = 1"),
    ],
)
def test_a_branchpoint_that_is_more_than_a_choice_is_refused(branch):
    with pytest.raises(ModelError, match=r"line 9: .*[Bb]ranchpoint"):
        from_xml(with_branchpoint(transition("b", "p", synchronisation="go!"), branch))


@needs_public
def test_public_models_survive_a_round_trip():
    paths = list((PUBLIC / "uppaal" / "models").glob("*.xml"))
    assert paths
    for path in paths:
        network = read_network(path)
        assert meaning(from_xml(to_xml(network))) == meaning(network), path.name


def filled_with(text):
    location = Location("only", "idle", text, "urgent", text)
    edge = Edge("only", "only", text, text, text, text, text)
    template = Template("P", (location,), "only", (edge,), text, text)
    return Network(text, (template, template), text, (Query("E<> true", text.strip()),))


@given(st.text("<>&\"']\r\n\t ü备😀a"))
def test_labels_survive_a_round_trip(text):
    assert meaning(from_xml(to_xml(filled_with(text)))) == meaning(filled_with(text))


def test_characters_that_xml_cannot_hold_are_marked():
    network = from_xml(to_xml(filled_with("a\0\x1b\ud800\uffffb")))
    assert network.declaration == "a\ufffd\ufffd\ufffd\ufffdb"


def test_elements_are_written_in_uppaals_order_with_distinct_ids():
    root = etree.fromstring(to_xml(filled_with("text")))

    def parts(path):
        return " ".join(child.get("kind", child.tag) for child in root.find(path))

    assert parts(".") == "declaration template template system queries"
    assert parts("template") == "name parameter declaration location init transition"
    assert parts("template/location") == "name invariant comments urgent"
    assert parts("template/transition").startswith(
        "source target select guard synchronisation assignment comments nail"
    )
    assert root.xpath("//location/@id") == ["id0", "id1"]


def test_a_model_without_queries_has_no_element_for_them():
    assert b"<queries" not in to_xml(replace(filled_with("text"), queries=()))
