"""Short ways to write a network in a test."""

from twin.automata.checker import verify
from twin.automata.network import Edge, Location, Network, Template


def template(name, edges=(), *, invariants=None, committed="", urgent="", **fields):
    """It starts in the location `a`. The others are those that the edges name."""
    names = dict.fromkeys(["a", *(end for edge in edges for end in (edge.source, edge.target))])
    kinds = dict.fromkeys(committed.split(), "committed") | dict.fromkeys(urgent.split(), "urgent")
    locations = tuple(
        Location(each, each, (invariants or {}).get(each, ""), kinds.get(each, "normal"))
        for each in names
    )
    return Template(name, locations, "a", tuple(edges), **fields)


def network(declaration, *templates, system=None):
    listed = ", ".join(each.name for each in templates)
    return Network(declaration, templates, system or f"system {listed};")


def one_edge(declaration, **labels):
    """The process P, with an edge from a to b."""
    return network(declaration, template("P", [Edge("a", "b", **labels)]))


def answer(model, formula, **options):
    return verify(model, [formula], traces=True, **options)[0]


def holds(model, formula):
    return answer(model, formula).satisfied
