"""One module per chart works out its marks; the template of the same name draws them as SVG.

Positions along a time axis are percentages, so a chart fits any width while its text keeps its
size.
"""
