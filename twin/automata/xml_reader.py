"""From the elements of a UPPAAL file to a network. What cannot be carried over is refused."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from lxml import etree

from twin.automata.answers import ModelError
from twin.automata.network import Edge, Location, LocationKind, Network, Point, Query, Template

Element = etree._Element

LOCATION_LABELS = {"invariant": "invariant", "comments": "comment"}
EDGE_LABELS = {
    "select": "select",
    "guard": "guard",
    "synchronisation": "sync",
    "assignment": "update",
    "comments": "comment",
}
MAX_BRANCHES = 10_000

# Test code is for generated tests. Rates and weights say how likely a run is, not whether it
# exists, and so matter only to statistical queries, which are refused as such.
_OTHER_LOCATION_LABELS = ("testcodeEnter", "testcodeExit", "exponentialrate")
_OTHER_EDGE_LABELS = ("testcode", "probability")
_UNSUPPORTED = {"lsc": "Live sequence charts (LSC)", "imports": "Imported libraries"}
_USE_UPPAAL = "Check this model with UPPAAL (--engine uppaal)."
_REPAIR = "Repair the file, or save it again from UPPAAL's editor."


def network_of(root: Element) -> Network:
    if root.tag != "nta":
        raise _fault(root, f"This is no UPPAAL model: it starts with <{root.tag}>, not <nta>.")
    _allow(root, ("declaration", "template", "instantiation", "system", "queries"))
    templates = tuple(_template(element) for element in root.findall("template"))
    if not templates:
        raise _fault(root, "The model has no <template>.")
    system = (_child_text(root, "instantiation"), _text(_required(root, "system")))
    return Network(
        declaration=_child_text(root, "declaration"),
        templates=templates,
        system="\n".join(filter(None, system)),
        queries=queries_of(root),
    )


def queries_of(root: Element) -> tuple[Query, ...]:
    """Rows without a formula are headings in UPPAAL's editor, and no queries."""
    rows = (
        Query(_child_text(query, "formula").strip(), _child_text(query, "comment").strip())
        for query in root.findall("queries/query")
    )
    return tuple(row for row in rows if row.formula)


def _template(element: Element) -> Template:
    _allow(
        element,
        ("name", "parameter", "declaration", "location", "branchpoint", "init", "transition"),
    )
    locations = tuple(_location(child) for child in element.findall("location"))
    nodes = _ids([*element.findall("location"), *element.findall("branchpoint")])
    location_ids = {location.id for location in locations}
    transitions = [_transition(child, nodes) for child in element.findall("transition")]
    return Template(
        name=_text(_required(element, "name")).strip(),
        locations=locations,
        initial=_reference(element, "init", location_ids),
        edges=_join_branches(transitions, nodes - location_ids),
        parameters=_child_text(element, "parameter"),
        declaration=_child_text(element, "declaration"),
    )


def _ids(nodes: Iterable[Element]) -> set[str]:
    ids: set[str] = set()
    for node in nodes:
        if (node_id := _attribute(node, "id")) in ids:
            raise _fault(node, f"The id {node_id!r} is used twice.")
        ids.add(node_id)
    return ids


def _location(element: Element) -> Location:
    _allow(element, ("name", "label", "urgent", "committed"))
    labels = _labels(element, (*LOCATION_LABELS, *_OTHER_LOCATION_LABELS))
    return Location(
        id=_attribute(element, "id"),
        name=_child_text(element, "name").strip(),
        kind=_kind(element),
        position=_position(element),
        **{field: labels.get(kind, "") for kind, field in LOCATION_LABELS.items()},
    )


def _kind(location: Element) -> LocationKind:
    urgent, committed = (location.find(tag) is not None for tag in ("urgent", "committed"))
    if urgent and committed:
        raise _fault(location, "A location is both urgent and committed.", "Keep one of the two.")
    return "urgent" if urgent else "committed" if committed else "normal"


def _position(element: Element) -> Point | None:
    x, y = element.get("x", ""), element.get("y", "")
    drawn = all(re.fullmatch(r"-?[0-9]{1,9}", number) for number in (x, y))
    return (int(x), int(y)) if drawn else None


@dataclass(frozen=True)
class _Transition:
    edge: Edge
    weight: str
    element: Element


def _transition(element: Element, nodes: Collection[str]) -> _Transition:
    _allow(element, ("source", "target", "label", "nail"))
    labels = _labels(element, (*EDGE_LABELS, *_OTHER_EDGE_LABELS))
    edge = Edge(
        source=_reference(element, "source", nodes),
        target=_reference(element, "target", nodes),
        **{field: labels.get(kind, "") for kind, field in EDGE_LABELS.items()},
    )
    return _Transition(edge, labels.get("probability", "").strip(), element)


def _join_branches(transitions: list[_Transition], branchpoints: set[str]) -> tuple[Edge, ...]:
    """An edge into a branchpoint and a branch out of it are one move, and become one edge."""
    branches = defaultdict(list)
    for transition in transitions:
        if transition.edge.source in branchpoints:
            _check_branch(transition, branchpoints)
            branches[transition.edge.source].append(transition)
    edges, joined = [], 0
    for entry in transitions:
        if entry.edge.target in branchpoints:
            onward = branches[entry.edge.target]
            joined += len(onward)
            if not onward:
                raise _fault(entry.element, "No edge leaves this edge's branchpoint.")
            if joined > MAX_BRANCHES:
                raise _refusal(entry.element, f"More than {MAX_BRANCHES} ways through branchpoints")
            edges += [_joined(entry.edge, branch) for branch in onward]
        elif entry.edge.source not in branchpoints:
            edges.append(entry.edge)
    return tuple(edges)


def _check_branch(branch: _Transition, branchpoints: set[str]) -> None:
    if branch.edge.target in branchpoints:
        raise _refusal(branch.element, "Chains of branchpoints")
    if branch.edge.guard.strip() or branch.edge.select.strip():
        raise _refusal(branch.element, "Guards and selections after a branchpoint")
    if branch.weight and not re.fullmatch(r"(?=.*[1-9])[0-9]+(\.[0-9]+)?", branch.weight):
        raise _refusal(branch.element, "Branchpoints whose probabilities may be zero")


def _joined(entry: Edge, branch: _Transition) -> Edge:
    first, second = entry, branch.edge
    for one, other in ((first, second), (second, first)):
        # In which order UPPAAL would run such halves and their partner's update is not documented.
        if one.sync.strip() and (other.sync.strip() or other.update.strip()):
            raise _refusal(
                branch.element, "Branchpoints that part a synchronisation from another or an update"
            )
    return replace(
        first,
        target=second.target,
        sync=first.sync.strip() or second.sync,
        # The line break ends a // comment.
        update="\n, ".join(edge.update for edge in (first, second) if edge.update.strip()),
    )


def _labels(element: Element, kinds: Collection[str]) -> dict[str, str]:
    labels: dict[str, str] = {}
    for label in element.findall("label"):
        kind = _attribute(label, "kind")
        if kind not in kinds:
            raise _refusal(label, f"Labels of kind {kind!r} on a {element.tag}")
        if kind in labels:
            raise _fault(label, f"The {element.tag} has two labels of kind {kind!r}.", "Join them.")
        labels[kind] = _text(label)
    return labels


def _allow(element: Element, tags: Collection[str]) -> None:
    for child in element:
        if child.tag in _UNSUPPORTED:
            raise _refusal(child, _UNSUPPORTED[child.tag])
        if child.tag not in tags:
            raise _fault(child, f"<{child.tag}> does not belong in <{element.tag}>.")
    for holder, text in [(element, element.text), *((child, child.tail) for child in element)]:
        if text and text.strip():
            raise _fault(holder, f"The text {text.strip()[:30]!r} stands outside any label.")


def _optional(parent: Element, tag: str) -> Element | None:
    found = parent.findall(tag)
    if len(found) > 1:
        raise _fault(found[1], f"<{parent.tag}> has a second <{tag}>.")
    return found[0] if found else None


def _required(parent: Element, tag: str) -> Element:
    if (child := _optional(parent, tag)) is None:
        raise _fault(parent, f"<{parent.tag}> has no <{tag}>.")
    return child


def _child_text(parent: Element, tag: str) -> str:
    child = _optional(parent, tag)
    return "" if child is None else _text(child)


def _text(element: Element) -> str:
    if len(element):
        raise _fault(element[0], f"<{element.tag}> holds more than text.", "Write < as &lt;.")
    return element.text or ""


def _attribute(element: Element, name: str) -> str:
    if (value := element.get(name)) is None:
        raise _fault(element, f"<{element.tag}> lacks the attribute {name!r}.")
    return value


def _reference(parent: Element, tag: str, ids: Collection[str]) -> str:
    child = _required(parent, tag)
    if (reference := _attribute(child, "ref")) not in ids:
        raise _fault(child, f"<{tag}> names {reference!r}, which is no location of its template.")
    return reference


def _fault(element: Element, cause: str, remedy: str = _REPAIR) -> ModelError:
    return ModelError(cause, remedy, f"line {element.sourceline}")


def _refusal(element: Element, feature: str) -> ModelError:
    return _fault(element, f"{feature} are not supported.", _USE_UPPAAL)
