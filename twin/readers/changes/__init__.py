"""The variants of a what-if: changes to a document, each built as a scenario of its own.

A `plans.Plan` comes from the file, from a grid of `values`, or from one of the `studies`. `edits`
applies its changes at their `paths`, and `variants` builds and explains the outcome.
"""

from twin.readers.changes.plans import Plan, grid, listed
from twin.readers.changes.variants import Base

__all__ = ["Base", "Plan", "grid", "listed"]
