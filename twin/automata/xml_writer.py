"""From a network to the elements of a UPPAAL file, in the order that UPPAAL insists on."""

import re
from collections.abc import Iterator
from itertools import count

from lxml import etree

from twin.automata.network import Edge, Location, Network, Point, Template
from twin.automata.xml_reader import EDGE_LABELS, LOCATION_LABELS, Element

_NOT_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def element_of(network: Network) -> Element:
    root = etree.Element("nta")
    _add(root, "declaration", network.declaration)
    # In a file, ids are unique across templates.
    numbers = count()
    for template in network.templates:
        _add_template(root, template, numbers)
    _add(root, "system", network.system)
    queries = _add(root, "queries")
    for query in network.queries:
        element = _add(queries, "query")
        _add(element, "formula", query.formula)
        _add(element, "comment", query.comment)
    return root


def _add_template(root: Element, template: Template, numbers: Iterator[int]) -> None:
    element = _add(root, "template")
    _add(element, "name", template.name)
    if template.parameters:
        _add(element, "parameter", template.parameters)
    if template.declaration:
        _add(element, "declaration", template.declaration)
    ids = {location.id: f"id{next(numbers)}" for location in template.locations}
    for location in template.locations:
        _add_location(element, location, ids)
    _add(element, "init", ref=ids[template.initial])
    for edge in template.edges:
        _add_edge(element, edge, ids)


def _add_location(template: Element, location: Location, ids: dict[str, str]) -> None:
    element = _add(template, "location", at=location.position, id=ids[location.id])
    if location.name:
        _add(element, "name", location.name)
    for kind, field in LOCATION_LABELS.items():
        if text := getattr(location, field):
            _add(element, "label", text, kind=kind)
    if location.kind != "normal":
        _add(element, location.kind)


def _add_edge(template: Element, edge: Edge, ids: dict[str, str]) -> None:
    element = _add(template, "transition")
    _add(element, "source", ref=ids[edge.source])
    _add(element, "target", ref=ids[edge.target])
    for kind, field in EDGE_LABELS.items():
        if text := getattr(edge, field):
            _add(element, "label", text, kind=kind)


def _add(
    parent: Element, tag: str, text: str = "", at: Point | None = None, **attributes: str
) -> Element:
    if at is not None:
        attributes.update(x=str(at[0]), y=str(at[1]))
    element = etree.SubElement(parent, tag, attributes)
    element.text = _NOT_IN_XML.sub("\ufffd", text) or None
    return element
