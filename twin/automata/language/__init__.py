"""From UPPAAL's source text to a flat system of processes, and to questions about it."""
