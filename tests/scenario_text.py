"""Scenarios written out in a test."""

import textwrap


def write_scenario(folder, text, name="line.yaml"):
    path = folder / name
    path.write_text("format: 1\n" + textwrap.dedent(text), encoding="utf-8")
    return path
