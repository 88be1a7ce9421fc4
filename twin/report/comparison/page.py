"""The comparison as a page of its own, and as a notebook's output."""

from twin.model.comparison import Comparison
from twin.report.comparison import charts
from twin.report.comparison.digest import Digest
from twin.report.comparison.findings import Findings
from twin.report.page import environment


def render_html(comparison: Comparison, signature: str) -> str:
    template = environment().get_template("comparison/page.html")
    return template.render(
        comparison=comparison,
        findings=Findings(comparison),
        curve=charts.curve(comparison),
        gain_axis=charts.gain_axis(comparison),
        unit=comparison.unit,
        signature=signature,
        task_names={task.id: task.name or task.id for task in comparison.base.tasks},
        doubted=comparison.contradicted,
    )


def render_for_notebook(comparison: Comparison) -> str:
    template = environment().get_template("comparison/notebook.html")
    return template.render(comparison=comparison, digest=Digest(comparison))
