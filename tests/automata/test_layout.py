import math
from itertools import combinations, pairwise

from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from twin.automata.drawing import RADIUS, text_size
from twin.automata.layout import lay_out
from twin.automata.network import Edge, Location, Network, Template
from twin.automata.xml_file import to_xml

LABELS = st.sampled_from(["", "go!", "x >= 12 && !locked && mode == 3", "x = 0,\nn++"])
POSITIONS = st.none() | st.tuples(st.integers(-3, 3), st.integers(-3, 3))


@st.composite
def templates(draw):
    count, pinned = draw(st.integers(1, 9)), draw(st.booleans())
    locations = []
    for number in range(count):
        at = draw(POSITIONS) if pinned else None
        position = at and (at[0] * 400 + 40 * number, at[1] * 100)
        locations.append(Location(str(number), f"l{number}", draw(LABELS), position=position))
    ids = st.sampled_from([location.id for location in locations])
    edges = draw(st.lists(st.builds(Edge, ids, ids, guard=LABELS, update=LABELS), max_size=20))
    return Template("P", tuple(locations), draw(ids), tuple(edges))


def graph(*pairs):
    ids = dict.fromkeys(str(end) for pair in pairs for end in pair)
    edges = tuple(Edge(str(source), str(target), sync="start!") for source, target in pairs)
    return Template("P", tuple(Location(key, key) for key in ids), next(iter(ids)), edges)


def centres(template):
    return {key: spot.centre for key, spot in lay_out(template).spots.items()}


def boxes(template):
    """The rectangle of every location and label in the written file."""
    root = etree.fromstring(to_xml(Network("", (template,), "")))
    for element in root.xpath("//location | //location/name | //label"):
        x, y = int(element.get("x")), int(element.get("y"))
        if element.tag == "location":
            yield x - RADIUS, y - RADIUS, x + RADIUS, y + RADIUS
        else:
            width, height = text_size(element.text)
            yield x, y, x + width, y + height


@given(templates())
def test_no_label_or_location_covers_another(template):
    for a, b in combinations(boxes(template), 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


@given(templates())
def test_edges_between_the_same_locations_take_different_ways(template):
    routes = lay_out(template).routes
    ways = [
        (frozenset((edge.source, edge.target)), frozenset(routes[index].nails))
        for index, edge in enumerate(template.edges)
    ]
    assert len(set(ways)) == len(ways)
    assert all(len(nails) >= 2 for ends, nails in ways if len(ends) == 1)


@given(templates())
def test_given_positions_are_kept(template):
    placed = centres(template)
    assert all(one.position in (None, placed[one.id]) for one in template.locations)


def test_a_short_chain_reads_from_left_to_right():
    points = list(centres(graph(*pairwise(range(5)))).values())
    assert points == sorted(points)
    assert len({y for _, y in points}) == 1


def test_a_long_chain_winds_through_rows():
    points = list(centres(graph(*pairwise(range(1200)))).values())
    assert max(x for x, _ in points) < 1600
    assert all(a[1] <= b[1] and math.dist(a, b) < 250 for a, b in pairwise(points))


def test_a_machine_has_idle_in_the_middle():
    spokes = [pair for n in range(6) for pair in (("idle", n), (n, "idle"))]
    operations = centres(graph(*spokes))
    hub = operations.pop("idle")
    assert sum(x < hub[0] for x, _ in operations.values()) == 3
    assert min(y for _, y in operations.values()) < hub[1] < max(y for _, y in operations.values())
