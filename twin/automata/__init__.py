"""Timed automata in general. Nothing here knows of assembly lines."""
