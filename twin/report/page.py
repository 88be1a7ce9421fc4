"""The HTML page: `templates/page.html` lists its sections, and `charts` lays out their charts."""

import hashlib
import re
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from twin.model.results import Result
from twin.report import wording, work_sheets
from twin.report.charts import estimates, fit, gantt, precedence, states, value, waterfall, yamazumi
from twin.report.charts.axis import Axis
from twin.report.findings import (
    advice,
    calibration,
    efficiency,
    headline,
    remarks,
    review,
    running,
    standing,
)


def render_html(result: Result) -> str:
    """One document that needs no other file, no network and no JavaScript."""
    return _render("page.html", result)


def render_for_notebook(result: Result) -> str:
    return _render("notebook.html", result)


def _render(template: str, result: Result) -> str:
    return (
        environment()
        .get_template(template)
        .render(
            result=result,
            unit=result.unit,
            signature=signature(result),
            stations=result.stations or (),
            task_names={task.id: task.name or task.id for task in result.tasks},
            tasks={task.id: task for task in result.tasks},
            doubted=bool(standing.contradictions(result)),
        )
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
        calibration=calibration,
        efficiency=efficiency,
        fit=fit,
        headline=headline,
        remarks=remarks,
        review=review,
        work_sheets=work_sheets,
        Axis=Axis,
        precedence=precedence,
        value=value,
        standing=standing,
        say=wording,
        estimates=estimates,
        gantt=gantt,
        running=running,
        states=states,
        waterfall=waterfall,
        yamazumi=yamazumi,
    )
    templates.filters["prose"] = _prose
    templates.filters["station_standing"] = standing.station_standing
    return templates


def _prose(text: str) -> Markup:
    """Keeps a text's lines, a number with its unit, and our commands and options as code."""
    lines = (escape(wording.printable(line)) for line in wording.lines(text))
    html = re.sub(r"(?<=\d) (?=%|(s|min|h|tmu|parts/h)\b)", "\u00a0", "<br>".join(lines))
    html = re.sub(r"(?<![\w-])--[a-z][a-z-]{2,20}\b", r'<code class="word">\g<0></code>', html)
    return Markup(re.sub(r"`(twin [a-z]+)`", r"<code>\1</code>", html))


def _finalize(value: object) -> object:
    """Text loses its control codes; what is already markup passes. A bare float is a position."""
    if isinstance(value, float):
        return f"{round(value, 2):g}"
    return wording.printable(value) if type(value) is str else value
