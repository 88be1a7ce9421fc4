"""What a name can stand for, and where variables, clocks and channels get their addresses."""

from dataclasses import dataclass, field
from itertools import product
from typing import Literal, NamedTuple, TypeAlias

from twin.automata.answers import ModelError
from twin.automata.language.terms import Term

Kind = Literal["int", "bool", "clock", "chan"]
MOST_ELEMENTS = 100_000
MOST_CLOCKS = 1000


class Type(NamedTuple):
    """`bounded` is False for a plain `int`. `shape` has the valid indices of each dimension."""

    kind: Kind
    low: int = 0
    high: int = 0
    bounded: bool = False
    shape: tuple[range, ...] = ()
    const: bool = False
    urgent: bool = False
    broadcast: bool = False


class Variable(NamedTuple):
    """A variable, clock or channel, an array or an element. Constant arrays lie in a table."""

    name: str
    type: Type
    address: Term
    in_table: bool = False


class Cell(NamedTuple):
    name: str
    low: int
    high: int
    initial: int


class Channel(NamedTuple):
    name: str
    urgent: bool
    broadcast: bool


@dataclass
class Memory:
    """An address is an index into one of these lists."""

    cells: list[Cell] = field(default_factory=list)
    constants: list[int] = field(default_factory=list)
    clocks: list[str] = field(default_factory=lambda: ["0"])
    channels: list[Channel] = field(default_factory=list)

    def allocate(self, name: str, type_: Type, values: list[int]) -> Variable:
        if type_.const:
            self.constants += values
            narrowed = type_._replace(low=min(values), high=max(values))
            return Variable(name, narrowed, len(self.constants) - len(values), in_table=True)
        names = [name + "".join(f"[{i}]" for i in index) for index in product(*type_.shape)]
        if type_.kind == "clock":
            self.clocks += names
            end = len(self.clocks)
        elif type_.kind == "chan":
            self.channels += [Channel(each, type_.urgent, type_.broadcast) for each in names]
            end = len(self.channels)
        else:
            pairs = zip(names, values, strict=True)
            self.cells += [Cell(each, type_.low, type_.high, value) for each, value in pairs]
            end = len(self.cells)
        refuse_above(len(self.clocks) - 1, MOST_CLOCKS, "clocks")
        refuse_above(end, MOST_ELEMENTS, "variables or channels")
        return Variable(name, type_, end - len(names))


@dataclass
class Scope:
    """`owner` is the process to which the names belong."""

    memory: Memory
    parent: "Scope | None" = None
    owner: str = ""
    names: dict[str, "Symbol"] = field(default_factory=dict)

    def inner(self, names: dict[str, "Symbol"] | None = None, owner: str = "") -> "Scope":
        return Scope(self.memory, self, owner, names or {})

    def define(self, name: str, symbol: "Symbol") -> None:
        if name in self.names:
            raise ModelError(f"`{name}` is declared twice.", "Rename one of the two.")
        self.names[name] = symbol

    def find(self, name: str) -> "Symbol | None":
        scope: Scope | None = self
        while scope is not None:
            if name in scope.names:
                return scope.names[name]
            scope = scope.parent
        return None


Symbol: TypeAlias = Term | Type | Variable | Scope
"""In a query, a process stands for its scope, and a location for the test that it is occupied."""


def refuse_above(count: int, most: int, what: str) -> None:
    if count > most:
        raise ModelError(f"There are more than {most:,} {what}.", "Make the model smaller.")


def predeclared() -> Scope:
    scope = Scope(Memory())
    for bits in (8, 16, 32):
        low, high = -(2 ** (bits - 1)), 2 ** (bits - 1) - 1
        scope.names[f"INT{bits}_MIN"], scope.names[f"INT{bits}_MAX"] = low, high
        scope.names[f"int{bits}_t"] = Type("int", low, high, bounded=True)
        if bits < 32:
            scope.names[f"UINT{bits}_MAX"] = 2**bits - 1
            scope.names[f"uint{bits}_t"] = Type("int", 0, 2**bits - 1, bounded=True)
    return scope
