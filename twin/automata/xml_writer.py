"""From a network to the elements of a UPPAAL file, in the order that UPPAAL insists on."""

import re
from collections.abc import Iterator
from itertools import count

from lxml import etree

from twin.automata.drawing import Route, Spot, text_size
from twin.automata.layout import lay_out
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
    # UPPAAL's parser fails on an empty <queries/>.
    if network.queries:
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
    drawing = lay_out(template)
    for location in template.locations:
        _add_location(element, location, ids, drawing.spots[location.id])
    _add(element, "init", ref=ids[template.initial])
    for index, edge in enumerate(template.edges):
        _add_edge(element, edge, ids, drawing.routes[index])


def _add_location(template: Element, location: Location, ids: dict[str, str], spot: Spot) -> None:
    element = _add(template, "location", at=spot.centre, id=ids[location.id])
    if location.name:
        _add(element, "name", location.name, spot.labels)
    _add_labels(element, location, LOCATION_LABELS, _below(location.name, spot.labels))
    if location.kind != "normal":
        _add(element, location.kind)


def _add_edge(template: Element, edge: Edge, ids: dict[str, str], route: Route) -> None:
    element = _add(template, "transition")
    _add(element, "source", ref=ids[edge.source])
    _add(element, "target", ref=ids[edge.target])
    _add_labels(element, edge, EDGE_LABELS, route.labels)
    for nail in route.nails:
        _add(element, "nail", at=nail)


def _add_labels(element: Element, part: Location | Edge, fields: dict[str, str], at: Point) -> None:
    for kind, field in fields.items():
        if text := getattr(part, field):
            _add(element, "label", text, at, kind=kind)
            at = _below(text, at)


def _below(text: str, corner: Point) -> Point:
    return corner[0], corner[1] + text_size(text)[1]


def _add(
    parent: Element, tag: str, text: str = "", at: Point | None = None, **attributes: str
) -> Element:
    if at is not None:
        attributes.update(x=str(at[0]), y=str(at[1]))
    element = etree.SubElement(parent, tag, attributes)
    element.text = _NOT_IN_XML.sub("\ufffd", text) or None
    return element
