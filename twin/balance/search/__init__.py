"""The station-oriented search. It knows precedence and times alone. Importing it loads numba."""

from twin.balance.search.driver import improve

__all__ = ["improve"]
