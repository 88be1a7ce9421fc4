"""The CP-SAT back end. It handles every condition. Importing it loads OR-Tools."""

from twin.balance.cpsat.rounds import improve

__all__ = ["improve"]
