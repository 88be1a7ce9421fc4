"""The HTML page: `templates/page.html` lists its sections, and `charts` lays out their charts."""

import hashlib
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from twin.model.results import Result
from twin.report import advice, headline, running, standing, wording
from twin.report.charts import estimates, gantt, states, waterfall, yamazumi


def render_html(result: Result) -> str:
    """One document that needs no other file, no network and no JavaScript."""
    template = environment().get_template("page.html")
    return template.render(
        result=result,
        unit=result.unit,
        signature=signature(result),
        stations=result.stations or (),
        task_names={task.id: task.name or task.id for task in result.tasks},
        doubted=bool(standing.contradictions(result)),
    )


def signature(result: Result) -> str:
    """Stands in a page's head, and tells the reports of one line from every other file."""
    name = result.name.encode("utf-8", "backslashreplace")
    return f"twin report {hashlib.sha256(name).hexdigest()[:16]}"


@cache
def environment() -> Environment:
    templates = Environment(
        loader=PackageLoader("twin.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_finalize,
    )
    templates.globals.update(
        advice=advice,
        headline=headline,
        standing=standing,
        say=wording,
        estimates=estimates,
        gantt=gantt,
        running=running,
        states=states,
        waterfall=waterfall,
        yamazumi=yamazumi,
    )
    templates.filters["station_standing"] = standing.station_standing
    return templates


def _finalize(value: object) -> object:
    """Text loses its control codes; what is already markup passes. A bare float is a position."""
    if isinstance(value, float):
        return f"{round(value, 2):g}"
    return wording.printable(value) if type(value) is str else value
