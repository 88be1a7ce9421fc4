"""Terms and conditions, assembled into the tables that the interpreter reads."""

from bisect import bisect_right
from collections.abc import Sequence

from twin.automata.answers import ModelError
from twin.automata.engine.kernels.space import LONGEST, NONE
from twin.automata.language.formulas import Condition
from twin.automata.language.terms import Node, Op, Term


class Assembler:
    """Condition 0 always holds. `place` is where the terms being added come from."""

    def __init__(self) -> None:
        self.code: list[tuple[int, int, int]] = []
        self.constraints: list[tuple[int, ...]] = []
        self.conditions: list[tuple[int, ...]] = [(self.operand(1), 0, 0, NONE)]
        self.array_names: dict[int, str] = {}
        self.place = ""
        self._starts: list[int] = []
        self._places: list[str] = []

    def place_of(self, address: int) -> str:
        return self._places[bisect_right(self._starts, address) - 1]

    def operand(self, term: Term) -> int:
        return 2 * term if isinstance(term, int) else self.sequence([term])

    def sequence(self, terms: Sequence[Term]) -> int:
        """An operand that evaluates the terms in order."""
        if not terms:
            return 0
        start = len(self.code)
        self._starts.append(start)
        self._places.append(self.place)
        for term in terms:
            self._emit(term)
            self.code.append((Op.DROP, 0, 0))
        self.code[-1] = (Op.RETURN, 0, 0)
        return 2 * start + 1

    def condition(self, condition: Condition) -> int:
        return 0 if condition == Condition() else self.clauses([condition])[0]

    def clauses(self, conditions: Sequence[Condition]) -> tuple[int, int]:
        """The first and the end of their rows."""
        for test, bounds, deadlock in conditions:
            first = len(self.constraints)
            for bound in bounds:
                if isinstance(bound.limit, int) and abs(bound.limit) > LONGEST:
                    cause = f"A clock is compared with {abs(bound.limit)}, which exceeds 2^50."
                    raise ModelError(cause, "Use a coarser unit of time.", self.place)
                parts = (bound.when, bound.left, bound.right, bound.limit)
                self.constraints.append((*map(self.operand, parts), not bound.strict))
            wanted = NONE if deadlock is None else deadlock
            self.conditions.append((self.operand(test), first, len(self.constraints), wanted))
        return len(self.conditions) - len(conditions), len(self.conditions)

    def _emit(self, term: Term) -> None:
        if isinstance(term, int):
            self.code.append((Op.PUSH, term, 0))
        elif term.op == Op.LOAD and isinstance(term.args[0], int):
            self.code.append((Op.READ, term.args[0], 0))
        elif term.op in (Op.AND, Op.OR):
            self._emit_short_circuit(term)
        elif term.op == Op.CHOICE:
            self._emit_choice(*term.args)
        else:
            for argument in term.args:
                self._emit(argument)
            if term.op == Op.INDEX:
                self.array_names[len(self.code)] = term.name
                self.code.append((Op.INDEX, term.low, term.high))
            else:
                self.code.append((term.op, 0, 0))

    def _emit_short_circuit(self, term: Node) -> None:
        jumps = [self._emit_with_jump(part, term.op) for part in term.args[:-1]]
        self._emit(term.args[-1])
        for jump in jumps:
            self._land(jump)

    def _emit_choice(self, test: Term, then: Term, otherwise: Term) -> None:
        to_otherwise = self._emit_with_jump(test, Op.CHOICE)
        to_end = self._emit_with_jump(then, Op.JUMP)
        self._land(to_otherwise)
        self._emit(otherwise)
        self._land(to_end)

    def _emit_with_jump(self, term: Term, jump: Op) -> int:
        self._emit(term)
        self.code.append((jump, 0, 0))
        return len(self.code) - 1

    def _land(self, jump: int) -> None:
        self.code[jump] = (self.code[jump][0], len(self.code), 0)
