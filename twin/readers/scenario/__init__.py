"""Scenario files, in two steps: text to a `Document`, and a document to a `Scenario`."""

from pathlib import Path

from twin.model.scenario import Scenario
from twin.readers.scenario.build import build_scenario
from twin.readers.scenario.document import load_document


def read_yaml(path: Path) -> Scenario:
    """JSON is read here too, being a part of YAML 1.2."""
    return build_scenario(load_document(path))
