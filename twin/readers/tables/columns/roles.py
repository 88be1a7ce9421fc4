"""Which column holds what: as the user says, else as its header says, else as its cells show."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from itertools import groupby

from twin.readers import vocabulary
from twin.readers.tables.columns import contents
from twin.readers.tables.columns.choices import Columns
from twin.readers.tables.columns.times import choose_times, is_sheet_of_times, product_column
from twin.readers.tables.layout import Table
from twin.readers.tables.notation.headers import LINKS, TIMES, read_header
from twin.readers.tables.notation.references import References, known_share

_ATTRIBUTE = re.compile(r"attribute\s*:\s*(.+)", re.IGNORECASE | re.DOTALL)
_CLEAR_DIRECTION = 0.75


def find_columns(table: Table, given: Mapping[str, str], products: Collection[str]) -> Columns:
    """`products` are those that another sheet lists."""
    columns = Columns(table, given)
    named = [each for each in columns.free if product_column(table.headers[each].text, products)]
    columns.take("products", named)
    columns.take("applies", [e for e in columns.free if table.headers[e].text == "applies to"])
    columns.take("attributes", [each for each in columns.free if _is_attribute(table, each)])
    _choose_links(columns)
    _choose_details(columns)
    _choose_labels(columns)
    if not any(role in columns.roles for role in LINKS):
        _recognise_links(columns)
    choose_times(columns)
    return columns


def task_labels(columns: Columns) -> tuple[list[str], list[str]]:
    """Each row's id and name. Without ids, names serve if they can, and else rows are counted."""
    table, id, name = columns.table, columns.one("id"), columns.one("name")
    names = [""] * len(table.rows) if name is None else table.texts(name)
    if id is not None:
        return _plain_ids(table.texts(id)), names
    counted = [str(number) for number in range(1, len(names) + 1)]
    lists = _lists(columns)
    by_number = known_share(lists, References(counted)) > known_share(lists, References(names))
    distinct = len(set(filter(None, names))) == len(names) or columns["product"]
    return names if distinct and not by_number else counted, names


def _plain_ids(texts: list[str]) -> list[str]:
    """Some programs write every whole number with ".0", and some keyboards wide digits."""
    ids = [unicodedata.normalize("NFKC", text) if text.isdecimal() else text for text in texts]
    pointed = all(re.fullmatch(r"\d+\.0", id) for id in ids)
    return [id.removesuffix(".0") for id in ids] if pointed else ids


def attribute_name(header: str) -> str | None:
    if stated := _ATTRIBUTE.fullmatch(header):
        return stated[1]
    return vocabulary.meaning("attributes", re.sub(r"[(\[].*", "", header))


def _is_attribute(table: Table, column: int) -> bool:
    text = table.headers[column].text
    return bool(attribute_name(text)) and (":" in text or contents.holds_times(table, column))


def _lists(columns: Columns) -> list[str]:
    return [text for role in LINKS for each in columns[role] for text in columns.table.texts(each)]


def _choose_links(columns: Columns) -> None:
    """They may be spread over "Predecessor 1", "Predecessor 2" and so on."""
    table = columns.table
    for role in LINKS:
        headed = columns.headed(role, exactly=False)
        found = [each for each in headed if not table.headers[each].kinds & {*TIMES, "station"}]
        plain = [each for each in found if all(map(str.isdigit, table.headers[each].rest))]
        if plain:
            columns.take(role, plain)
        else:
            columns.take_only(role, found)


def _choose_details(columns: Columns) -> None:
    table = columns.table
    stations = [
        each
        for each in columns.headed("station")
        if each in table.filled and not table.headers[each].kinds & {*TIMES, "task", "product"}
    ]
    numbered = [each for each in stations if "name" not in table.headers[each].kinds]
    columns.take_only("station", numbered or stations)
    for each in columns.unused:
        if _groups_rows(table, each):
            columns.take("station", [each], by_content=True)
    if columns["station"]:
        columns.take_only("copies", columns.headed("copies"))
    columns.take("tools", columns.headed("tools"))
    headed = columns.headed("category", exactly=False)
    columns.take_only("category", [e for e in headed if contents.holds_categories(table, e, 0.5)])
    found = [each for each in columns.unknown if contents.holds_categories(table, each, 1)]
    columns.take_only("category", found, by_content=True)


def _groups_rows(table: Table, column: int) -> bool:
    """Operators, or names like "WS1", each with one run of rows."""
    texts = list(filter(None, table.texts(column)))
    runs = [text for text, _ in groupby(texts)]
    if not 1 < len(runs) == len(set(runs)) < len(table.rows):
        return False
    if vocabulary.meaning("hints", table.headers[column].text) == "operator":
        return not contents.holds_times(table, column) or runs[:3] == ["1", "2", "3"]
    return all(read_header(text).is_station for text in runs)


def _choose_labels(columns: Columns) -> None:
    table = columns.table
    _choose_product_rows(columns)
    ids, lists = _id_candidates(columns), _lists(columns)
    if len(ids) > 1 and lists:
        ids = [max(ids, key=lambda each: _fit(lists, table.texts(each)))]
    columns.take("id", ids[:1])
    names = columns.headed("name") + columns.headed("task")
    names.sort(key=lambda each: each not in table.filled or contents.holds_codes(table, each))
    columns.take("name", names[:1])
    unknown = [each for each in columns.unknown if table.headers[each].role not in TIMES]
    found = [each for each in unknown if _could_be_id(columns, each)]
    if columns["name"] and not lists:
        found = [each for each in found if _is_referred_to(columns, each)]
    columns.take("id", found[:1], by_content=True)
    found = [e for e in unknown if e in columns.free and contents.holds_names(table, e)]
    columns.take("name", [e for e in found if not contents.holds_times(table, e)][:1], True)


def _fit(lists: list[str], ids: list[str]) -> tuple[float, int]:
    """A listed 7 may be the task OP7, but is rather the task 7."""
    references = References(ids)
    exact = sum(word in references.ids for text in lists for word in references.words(text))
    return known_share(lists, references), exact


def _id_candidates(columns: Columns) -> list[int]:
    """The likeliest first. A bare "No." may only count the rows."""
    table = columns.table
    numbers = columns.headed("number")
    of_task = [each for each in numbers if "task" in table.headers[each].kinds]
    tasks = [each for each in columns.headed("task") if contents.holds_codes(table, each)]
    if columns.headed("name"):
        tasks += [each for each in columns.headed("task") if contents.holds_labels(table, each)]
    figures = [each for each in tasks if contents.holds_times(table, each)]
    counters = [e for e in numbers + columns.headed("sequence") if contents.holds_labels(table, e)]
    ranked = dict.fromkeys([*columns.headed("id"), *of_task, *figures, *counters, *tasks])
    return [each for each in ranked if contents.mostly(bool, table.texts(each), 0.5)]


def _could_be_id(columns: Columns, column: int) -> bool:
    """The last column of figures is needed for the time."""
    table, lists = columns.table, _lists(columns)
    if not contents.holds_ids(table, column):
        return False
    if any(lists) and known_share(lists, References(table.texts(column))) < 0.5:
        return False
    others = [each for each in columns.unused + columns["time"] if each != column]
    return any(contents.holds_times(table, each) for each in others)


def _is_referred_to(columns: Columns, column: int) -> bool:
    ids = columns.table.texts(column)
    references, others = References(ids), (each for each in columns.unknown if each != column)
    return any(contents.holds_tasks(columns.table, each, ids, references) for each in others)


def _choose_product_rows(columns: Columns) -> None:
    """A table may give each task a row for each product."""
    table = columns.table
    labels = columns["id"] + columns.headed("id", "task", "name", "number")
    for column in columns.headed("product"):
        products = table.texts(column)
        for texts in map(table.texts, labels):
            if len(set(texts)) < len(set(zip(texts, products, strict=True))) == len(texts):
                columns.take("product", [column])


def _recognise_links(columns: Columns) -> None:
    """Rows mostly stand in the order of work, which tells predecessors from successors."""
    table = columns.table
    ids, names = task_labels(columns)
    references = References(ids, names)
    unknown = [each for each in columns.unknown if table.headers[each].role not in TIMES]
    if is_sheet_of_times(table) and not columns.headed(*TIMES):
        unknown = [each for each in unknown if not contents.holds_times(table, each)]
    found = [each for each in unknown if contents.holds_tasks(table, each, ids, references)]
    shares = {each: contents.backward_share(table, each, ids, references) for each in found}
    before = [each for each in found if shares[each] >= _CLEAR_DIRECTION]
    behind = [each for each in found if 1 - shares[each] >= _CLEAR_DIRECTION]
    if found and not before and not behind:
        raise table.error(
            f"{table.label(found[0])} seems to list tasks, but may be predecessors or successors.",
            "Say which with --column predecessors=HEADER or --column successors=HEADER, "
            "or give --column predecessors=- for neither.",
        )
    columns.take_only("predecessors", before, by_content=True)
    columns.take_only("successors", behind, by_content=True)
