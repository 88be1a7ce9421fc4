"""The CP-SAT back end. It handles every condition. Importing it loads OR-Tools."""

from twin.balance.cpsat.assignment_model import AssignmentModel
from twin.balance.cpsat.rounds import improve
from twin.balance.cpsat.running import Answer, solve_model

__all__ = ["Answer", "AssignmentModel", "improve", "solve_model"]
