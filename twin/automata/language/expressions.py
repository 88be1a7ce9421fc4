"""Syntax trees of expressions and types, resolved in a scope."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import prod
from typing import Any

from twin.automata.answers import ModelError
from twin.automata.language import operators, terms
from twin.automata.language.formulas import Deadlock, Formula, join, negate
from twin.automata.language.operators import ClockSum, Value, as_formula, as_term
from twin.automata.language.symbols import MOST_ELEMENTS, Scope, Type, refuse_above
from twin.automata.language.syntax import Syntax, unsupported
from twin.automata.language.terms import LARGEST, Node, Op, Term

_LONGEST_ROW = 500
_BASIC_TYPES = {
    "int": Type("int", -32768, 32767),
    "bool": Type("bool", 0, 1, bounded=True),
    "clock": Type("clock"),
    "chan": Type("chan"),
}


def process_name(template: str, arguments: Iterable[int]) -> str:
    return f"{template}({','.join(map(str, arguments))})"


@dataclass
class Resolver:
    """`assignments` collects those met in an update. Elsewhere it is None: they are refused."""

    scope: Scope
    assignments: list[Term] | None = None
    copies: int = field(default=1, kw_only=True)

    def value(self, tree: Syntax) -> Value:
        """Each rule of the grammar has a method of its name."""
        result: Value = getattr(self, "_" + tree.data)(*tree.children)
        return result

    def read(self, tree: Syntax) -> Formula | ClockSum:
        return operators.read(self.value(tree), self.scope.memory)

    def formula(self, tree: Syntax) -> Formula:
        return as_formula(self.read(tree))

    def term(self, tree: Syntax) -> Term:
        return as_term(self.read(tree))

    def constant(self, tree: Syntax) -> int:
        return as_constant(self.term(tree))

    def type(self, tree: Syntax) -> Type:
        *prefixes, base = tree.children
        if not isinstance(base, str):
            found = self._range(*base.children)
        else:
            named = _BASIC_TYPES.get(base) or self._name(base)
            if not isinstance(named, Type):
                raise ModelError(f"`{base}` is not a type.", "Declare it with typedef.")
            found = named
        for prefix in prefixes:
            if found.kind not in (("int", "bool") if prefix == "const" else ("chan",)):
                raise ModelError(f"`{prefix}` does not go with `{found.kind}`.", "Remove it.")
            flag: dict[str, Any] = {prefix: True}
            found = found._replace(**flag)
        return found

    def array_type(self, base: Type, sizes: Syntax) -> Type:
        shape = (*map(self._indices, sizes.children), *base.shape)
        refuse_above(prod(map(len, shape)), MOST_ELEMENTS, "elements in an array")
        return base._replace(shape=shape)

    def _indices(self, size: Syntax) -> range:
        value = self.value(size)
        if isinstance(value, Type):
            return values_of(value)
        count = as_constant(as_term(operators.read(value, self.scope.memory)))
        if count < 1:
            raise ModelError(f"An array has the size {count}.", "Give it at least one element.")
        return range(count)

    def _range(self, _keyword: str, first: Syntax, last: Syntax) -> Type:
        low, high = self.constant(first), self.constant(last)
        if low > high:
            raise ModelError(f"The range [{low},{high}] is empty.", "Correct its bounds.")
        return Type("int", low, high, bounded=True)

    def _number(self, digits: str) -> Value:
        if int(digits) > LARGEST:
            raise ModelError(f"The number {digits} exceeds 2^61.", "Use a coarser unit.")
        return int(digits)

    def _true(self) -> Value:
        return 1

    def _false(self) -> Value:
        return 0

    def _deadlock(self) -> Value:
        return Deadlock(True)

    def _name(self, name: str) -> Value:
        symbol = self.scope.find(name)
        if symbol is None:
            raise ModelError(f"`{name}` is not declared.", "Declare it, or correct the name.")
        return symbol

    def _call(self, name: str, _arguments: Syntax) -> Value:
        raise unsupported(f"`{name}(...)`: function calls")

    def _member(self, owner: Syntax, name: str) -> Value:
        if owner.data == "call":
            template, arguments = owner.children
            process = self._name(process_name(template, map(self.constant, arguments.children)))
        else:
            process = self.value(owner)
        if not isinstance(process, Scope):
            raise ModelError(f"`.{name}` does not follow a process.", "Correct the name.")
        if name not in process.names:
            raise ModelError(
                f"`{process.owner}` has no location or variable `{name}`.", "Correct the name."
            )
        return process.names[name]

    def _element(self, array: Syntax, index: Syntax) -> Value:
        return operators.element(self.value(array), self.term(index))

    def _binary(self, first: Syntax, *links: tuple[str, Syntax]) -> Value:
        refuse_above(len(links), _LONGEST_ROW, "operators in a row")
        result = self.read(first)
        for symbol, operand in links:
            result = operators.apply(str(symbol), result, self.read(operand))
        return result

    def _unary(self, symbol: str, operand: Syntax) -> Value:
        if symbol in ("!", "not"):
            return negate(self.formula(operand))
        return operators.apply(symbol, 0, self.read(operand))

    def _both(self, *parts: Syntax) -> Value:
        return join(Op.AND, map(self.formula, parts))

    def _either(self, first: Syntax, *links: tuple[str, Syntax]) -> Value:
        options = [self.formula(first)]
        for symbol, tree in links:
            if symbol == "xor":
                left, right = as_term(join(Op.OR, options)), terms.truth(self.term(tree))
                options = [terms.binary(Op.NE, left, right)]
            elif symbol == "imply":
                options = [negate(join(Op.OR, options)), self.formula(tree)]
            else:
                options.append(self.formula(tree))
        return join(Op.OR, options)

    def _choice(self, test: Syntax, then: Syntax, otherwise: Syntax) -> Value:
        return terms.choice(self.term(test), self.term(then), self.term(otherwise))

    def _quantified(self, keyword: str, binding: Syntax, body: Syntax) -> Value:
        name, type_ = binding.children
        values = values_of(self.type(type_))
        copies = self.copies * len(values)
        refuse_above(copies, MOST_ELEMENTS, "cases in a quantifier")
        parts = [
            Resolver(self.scope.inner({name: value}), self.assignments, copies=copies).formula(body)
            for value in values
        ]
        if keyword == "sum":
            return terms.total([as_term(part) for part in parts])
        return join(Op.AND if keyword == "forall" else Op.OR, parts)

    def _assignment(self, target: Syntax, symbol: str, source: Syntax) -> Value:
        return self._assign(target, symbol.rstrip(":="), self.term(source))

    def _step_before(self, symbol: str, target: Syntax) -> Value:
        return self._assign(target, symbol[0], 1)

    def _step_after(self, target: Syntax, symbol: str) -> Value:
        undo = Op.SUB if symbol == "++" else Op.ADD
        return terms.binary(undo, self._assign(target, symbol[0], 1), 1)

    def _assign(self, target: Syntax, symbol: str, value: Term) -> Term:
        if self.assignments is None:
            raise ModelError("An assignment can stand only in an update.", "To compare, write ==.")
        self.assignments.append(operators.assign(self.value(target), symbol, value))
        return self.assignments[-1]


def as_constant(term: Term) -> int:
    if isinstance(term, Node):
        raise ModelError(
            "A constant is needed here.",
            "Use no variable, bad index, division by zero or result beyond 2^61.",
        )
    return term


def values_of(type_: Type) -> range:
    if not type_.bounded or type_.shape:
        raise ModelError("A bounded integer type is needed here.", "Write int[low,high].")
    return range(type_.low, type_.high + 1)
