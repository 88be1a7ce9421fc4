"""UPPAAL's model files (.xml)."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from lxml import etree

from twin.automata.answers import ModelError
from twin.automata.files import check_size, read_bytes
from twin.automata.network import Network, Query
from twin.automata.xml_reader import Element, network_of, queries_of
from twin.automata.xml_writer import element_of

_DOCTYPE = (
    "<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN'"
    " 'http://www.it.uu.se/research/group/darts/uppaal/flat-1_2.dtd'>"
)
_Part = TypeVar("_Part")


def read_network(path: Path) -> Network:
    return _read(path, network_of)


def read_model_queries(path: Path) -> tuple[Query, ...]:
    """The queries alone, even of a model that `read_network` refuses."""
    return _read(path, queries_of)


def from_xml(data: bytes) -> Network:
    check_size(data, None)
    return network_of(_parse(data))


def to_xml(network: Network) -> bytes:
    """Characters that XML cannot hold, such as most control characters, become U+FFFD."""
    return etree.tostring(
        element_of(network),
        encoding="utf-8",
        xml_declaration=True,
        doctype=_DOCTYPE,
        pretty_print=True,
    )


def _read(path: Path, part_of: Callable[[Element], _Part]) -> _Part:
    data = read_bytes(path)
    try:
        return part_of(_parse(data))
    except ModelError as error:
        raise ModelError(error.cause, error.remedy, f"{path}, {error.place}") from None


def _parse(data: bytes) -> Element:
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        reason = re.sub(r",? line \d+, column \d+$", "", " ".join(error.msg.split()))
        raise ModelError(
            f"This is not well-formed XML ({reason}).",
            "Save the model from UPPAAL as .xml; in a label, write < as &lt; and & as &amp;.",
            f"line {error.lineno or 1}",
        ) from None
    _refuse_entities(root)
    return root


def _refuse_entities(root: Element) -> None:
    used = next(root.iter(etree.Entity), None)
    declarations = root.getroottree().docinfo.internalDTD
    declared = declarations is not None and declarations.entities()  # type: ignore[attr-defined]
    if used is not None or declared:
        raise ModelError(
            "XML entities are not supported.",
            "Write their text out in full.",
            f"line {1 if used is None else used.sourceline}",
        )
