"""Declarations and parameters: each adds names to a scope."""

from math import prod

from twin.automata.answers import ModelError
from twin.automata.language.expressions import Resolver, as_constant
from twin.automata.language.operators import Value, as_term, read
from twin.automata.language.symbols import Scope, Type, Variable
from twin.automata.language.syntax import Syntax


def declare(statement: Syntax, scope: Scope) -> None:
    if statement.data not in ("variables", "typedef"):
        raise ModelError("Processes are set up in the wrong place.", "Move this to the system.")
    resolver = Resolver(scope)
    base = resolver.type(statement.children[0])
    for declarator in statement.children[1:]:
        name, sizes, initial = declarator.children
        type_ = resolver.array_type(base, sizes)
        if initial is None and statement.data == "typedef":
            scope.define(name, type_)
        elif initial is None and type_.const:
            raise ModelError(f"The constant `{name}` has no value.", "Give it one.")
        elif initial is None:
            _create(name, type_, [0] * prod(map(len, type_.shape)), scope)
        elif statement.data == "typedef" or type_.kind in ("clock", "chan"):
            raise ModelError(f"`{name}` cannot have an initial value.", "Remove it.")
        else:
            _create(name, type_, _initial_values(name, initial, type_.shape, resolver), scope)


def parameter_type(parameter: Syntax, scope: Scope) -> Type:
    base, _, _, sizes = parameter.children
    resolver = Resolver(scope)
    return resolver.array_type(resolver.type(base), sizes)


def bind(parameter: Syntax, argument: Value, scope: Scope) -> None:
    _, by_reference, name, _ = parameter.children
    type_ = parameter_type(parameter, scope)
    is_variable = isinstance(argument, Variable) and not argument.in_table
    if by_reference and (is_variable or not type_.const):
        scope.define(name, _alias(name, type_, argument))
    elif type_.kind in ("clock", "chan"):
        raise ModelError(f"`{name}` must be passed by reference.", f"Write &{name}.")
    else:
        _create(name, type_, _constants(name, argument, type_.shape, scope), scope)


def _alias(name: str, wanted: Type, argument: Value) -> Variable:
    if isinstance(argument, Variable):
        given = argument.type
        if (
            (given.kind, given.shape, given.broadcast)
            == (wanted.kind, wanted.shape, wanted.broadcast)
            and given.const <= wanted.const
            and given.urgent >= wanted.urgent
        ):
            address = as_constant(argument.address)
            return argument._replace(type=given._replace(const=wanted.const), address=address)
    raise ModelError(f"The argument for `{name}` has another type.", "Make the two types agree.")


def _initial_values(
    name: str, initial: Syntax, shape: tuple[range, ...], resolver: Resolver
) -> list[int]:
    if initial.data != "list":
        return _constants(name, resolver.value(initial), shape, resolver.scope)
    if not shape or len(initial.children) != len(shape[0]):
        raise _wrong_shape(name)
    return [
        value
        for part in initial.children
        for value in _initial_values(name, part, shape[1:], resolver)
    ]


def _constants(name: str, value: Value, shape: tuple[range, ...], scope: Scope) -> list[int]:
    if not shape:
        return [as_constant(as_term(read(value, scope.memory)))]
    if not (isinstance(value, Variable) and value.in_table and value.type.shape == shape):
        raise _wrong_shape(name)
    start = as_constant(value.address)
    return scope.memory.constants[start : start + prod(map(len, shape))]


def _wrong_shape(name: str) -> ModelError:
    return ModelError(f"The values do not fit `{name}`.", "Give one constant for each element.")


def _create(name: str, type_: Type, values: list[int], scope: Scope) -> None:
    if type_.kind == "bool":
        values = [int(value != 0) for value in values]
    if type_.bounded or not type_.const:
        for value in values:
            if not type_.low <= value <= type_.high:
                raise ModelError(
                    f"`{name}` starts at {value}, outside its range [{type_.low},{type_.high}].",
                    "Change the value or the range.",
                )
    if type_.const and not type_.shape:
        scope.define(name, values[0])
    else:
        full_name = f"{scope.owner}.{name}" if scope.owner else str(name)
        scope.define(name, scope.memory.allocate(full_name, type_, values))
