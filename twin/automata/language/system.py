"""A network's templates, instantiated as its system declaration says."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from twin.automata.answers import ModelError
from twin.automata.language.declarations import bind, declare, parameter_type
from twin.automata.language.expressions import Resolver, process_name, values_of
from twin.automata.language.operators import Value
from twin.automata.language.processes import Process, build_process
from twin.automata.language.symbols import Memory, Scope, predeclared, refuse_above
from twin.automata.language.syntax import Syntax, located, parse
from twin.automata.language.terms import Node, Op, binary
from twin.automata.network import Network, Template

MOST_PROCESSES = 10_000


class System(NamedTuple):
    """A state has the memory's cells, then each process's location. `scope` serves queries."""

    memory: Memory
    processes: tuple[Process, ...]
    scope: Scope


class _Recipe(NamedTuple):
    """A template, or an instantiation of another recipe with some arguments."""

    parameters: Sequence[Syntax]
    scope: Scope
    base: "Template | _Recipe"
    arguments: Sequence[Syntax] = ()


def build_system(network: Network, checkpoint: Callable[[], None]) -> System:
    """`checkpoint` is called before each process, and may raise to end the work."""
    shared = predeclared().inner()
    with located("global declarations"):
        for statement in parse(network.declaration, "declarations").children:
            declare(statement, shared)
    recipes: dict[str, _Recipe] = {}
    for template in network.templates:
        with located(f"template {template.name}, parameters"):
            parameters = parse(template.parameters, "parameters").children
            _register(template.name, _Recipe(parameters, shared, template), recipes)
    scope = shared.inner()
    instances, processes = [], []
    with located("system declarations"):
        for listed in _read_system(network.system, scope, recipes):
            recipe = _find(listed, recipes)
            for name, arguments in _expansions(listed, recipe):
                checkpoint()
                template, local = _instantiate(name, recipe, arguments)
                scope.define(name, local)
                instances.append((template, local))
                processes.append(build_process(template, local))
                refuse_above(len(processes), MOST_PROCESSES, "processes")
    for cell, (template, local) in enumerate(instances, start=len(scope.memory.cells)):
        _name_locations(template, local, cell)
    return System(scope.memory, tuple(processes), scope)


def _read_system(text: str, scope: Scope, recipes: dict[str, _Recipe]) -> list[str]:
    lines = []
    for statement in parse(text, "declarations").children:
        if statement.data == "system":
            lines.append([str(name) for name in statement.children])
        elif statement.data == "instance":
            name, free, base, arguments = statement.children
            parameters = free.children if free else ()
            recipe = _Recipe(parameters, scope, _find(base, recipes), arguments.children)
            _register(name, recipe, recipes)
        else:
            declare(statement, scope)
    if len(lines) != 1:
        raise ModelError("One list of processes is needed.", "End with `system A, B;`.")
    return lines[0]


def _register(name: str, recipe: _Recipe, recipes: dict[str, _Recipe]) -> None:
    if recipes.setdefault(name, recipe) is not recipe:
        raise ModelError(f"Two templates or processes are called `{name}`.", "Rename one.")


def _find(name: str, recipes: dict[str, _Recipe]) -> _Recipe:
    if name not in recipes:
        raise ModelError(f"There is no template or process `{name}`.", "Correct the name.")
    return recipes[name]


def _expansions(name: str, recipe: _Recipe) -> Iterator[tuple[str, tuple[int, ...]]]:
    """A process for each value of the parameters that are still free."""
    with located(f"system declarations, free parameters of {name}"):
        ranges = [values_of(parameter_type(each, recipe.scope)) for each in recipe.parameters]
    refuse_above(prod(map(len, ranges)), MOST_PROCESSES, "processes")
    for values in product(*ranges):
        yield process_name(name, values) if values else name, values


def _instantiate(name: str, recipe: _Recipe, arguments: Sequence[Value]) -> tuple[Template, Scope]:
    scope = recipe.scope.inner(owner=name)
    with located(f"system declarations, arguments of {name}"):
        if len(arguments) != len(recipe.parameters):
            raise ModelError(
                f"There are {len(arguments)} arguments for {len(recipe.parameters)} parameters.",
                "Give one for each.",
            )
        for parameter, argument in zip(recipe.parameters, arguments, strict=True):
            bind(parameter, argument, scope)
        if isinstance(recipe.base, _Recipe):
            passed = [Resolver(scope).value(argument) for argument in recipe.arguments]
            return _instantiate(name, recipe.base, passed)
    with located(f"template {recipe.base.name}, declarations"):
        for statement in parse(recipe.base.declaration, "declarations").children:
            declare(statement, scope)
    return recipe.base, scope


def _name_locations(template: Template, scope: Scope, cell: int) -> None:
    current = Node(Op.LOAD, (cell,), 0, len(template.locations) - 1)
    with located(f"template {template.name}"):
        for number, location in enumerate(template.locations):
            if location.name:
                scope.define(location.name, binary(Op.EQ, current, number))
