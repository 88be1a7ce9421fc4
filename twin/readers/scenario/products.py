"""The keys `products` and `mix`, and the same settings given as options."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Tag

from twin.model.products import Mix
from twin.model.scenario import Scenario
from twin.model.tasks import Task
from twin.readers import limits
from twin.readers.faults import (
    FaultError,
    listing,
    located,
    quote,
    require_distinct,
    require_known,
    with_paths,
)
from twin.readers.numbers import Numbers
from twin.readers.scenario.values import POSITIVE, Amount, Id, Items, Section, one_of

Basis = Literal["mean", "peak"]
Order = Literal["level", "random"]

ProductsEntry = Annotated[
    Annotated[dict[Id, Annotated[Amount, POSITIVE]], Tag("<shares>")]
    | Annotated[Items[Id], Tag("<names>")],
    Discriminator(lambda value: "<shares>" if isinstance(value, dict) else "<names>"),
]


def _sequence_form(value: Any) -> str:
    return "<given>" if isinstance(value, list) else "<rule>"


class MixEntry(Section):
    balance: Annotated[Basis, one_of("balance", "mean", "peak")] = "mean"
    sequence: Annotated[
        Annotated[Annotated[Order, one_of("sequence", "level", "random")], Tag("<rule>")]
        | Annotated[Items[Id], Tag("<given>")],
        Discriminator(_sequence_form),
    ] = "level"


def build_mix(products: ProductsEntry | None, entry: MixEntry) -> Mix | None:
    if not products:
        if entry.given():
            raise FaultError("There are no products to mix.", "List 'products'.", ("mix",))
        return None
    if len(products) > limits.PRODUCTS:
        cause = f"There are more products than the limit of {limits.PRODUCTS}."
        raise FaultError(cause, "Group similar ones into families.", ("products",))
    require_distinct("product", with_paths(list(products), ("products",)), "Name it once.")
    amounts = list(products.values()) if isinstance(products, dict) else None
    sequence = tuple(entry.sequence) if isinstance(entry.sequence, list) else entry.sequence
    return _mix(tuple(products), amounts, entry.balance, sequence)


def with_mix(
    scenario: Scenario,
    shares: Mapping[str, float | str] | None,
    basis: Basis | None,
    sequence: str | Sequence[str] | None,
) -> Scenario:
    """Each setting that is given replaces the file's. A sequence alone also sets the shares."""
    old = scenario.mix
    with located(scenario.source):
        if old is None:
            raise FaultError(
                "There are no products, so --mix, --balance-on and --sequence cannot apply.",
                "Leave them out, or give the tasks a time for each product.",
            )
        order = old.sequence if sequence is None else _sequence(sequence)
        amounts = _amounts(shares, old.products) if shares else None
        if amounts is None and not isinstance(order, tuple):
            amounts = list(old.shares)
        mix = _mix(old.products, amounts, basis or old.basis, order)
    tasks = {task.id: loaded(task, mix) for task in scenario.tasks}
    proposal = tuple(
        replace(station, mix=mix, tasks=tuple(tasks[task.id] for task in station.tasks))
        for station in scenario.proposal
    )
    note = "The mix given as an option replaces the one that was read."
    return replace(
        scenario,
        tasks=tuple(tasks.values()),
        proposal=proposal,
        default_station=replace(scenario.default_station, mix=mix),
        notes=scenario.notes + (note,) * (mix.shares != old.shares),
    )


def loaded(task: Task, mix: Mix) -> Task:
    """With the time that the mix makes of its variants' times."""
    times = [variant.time if variant else Fraction(0) for variant in task.variants]
    return replace(task, time=mix.load(times)) if times else task


def _mix(
    products: tuple[str, ...],
    amounts: Sequence[Fraction] | None,
    basis: Basis,
    sequence: Order | tuple[str, ...],
) -> Mix:
    shares = _shares(amounts or [1] * len(products))
    if isinstance(sequence, tuple):
        counted = _shares(_counts(sequence, products))
        if amounts and counted != shares:
            raise FaultError(
                f"The sequence makes the shares {_spell(products, counted)}, "
                f"but they are given as {_spell(products, shares)}.",
                "Change the sequence, or list the products without shares.",
                ("mix", "sequence"),
            )
        shares = counted
    return Mix(products, shares, basis, sequence)


def _shares(amounts: Sequence[Fraction | int]) -> tuple[Fraction, ...]:
    total = sum(amounts)
    return tuple(Fraction(amount) / total for amount in amounts)


def _counts(sequence: Sequence[str], products: Sequence[str]) -> list[int]:
    for name, path in with_paths(sequence, ("mix", "sequence")):
        require_known("product", name, products, path)
    counts = Counter(sequence)
    if missing := [name for name in products if name not in counts]:
        cause = f"The sequence leaves out {listing(missing)}."
        raise FaultError(cause, "Name every product in it.", ("mix", "sequence"))
    return [counts[name] for name in products]


def _spell(products: Sequence[str], shares: Sequence[Fraction]) -> str:
    return ", ".join(f"{quote(name)} {share}" for name, share in zip(products, shares, strict=True))


def _sequence(given: str | Sequence[str]) -> Order | tuple[str, ...]:
    if not isinstance(given, str):
        return tuple(given)
    rules: dict[str, Order] = {"level": "level", "random": "random"}
    return rules.get(given.strip().casefold()) or tuple(map(str.strip, given.split(",")))


def _amounts(shares: Mapping[str, float | str], products: Sequence[str]) -> list[Fraction]:
    for name in shares:
        require_known("product", name, products)
    amounts = {name: Numbers().number(str(value).rstrip(" %")) for name, value in shares.items()}
    if missing := [name for name in products if not amounts.get(name)]:
        cause = f"The mix has no share for {listing(missing)}."
        raise FaultError(cause, "Give every product more than 0, as in --mix A=3 --mix B=1.")
    return [amounts[name] for name in products]


def mix_entries(mix: Mix) -> dict[str, Any]:
    """The two keys that state the mix, with its shares as whole numbers."""
    whole = math.lcm(*(share.denominator for share in mix.shares))
    amounts = {name: share * whole for name, share in zip(mix.products, mix.shares, strict=True)}
    order = mix.sequence if isinstance(mix.sequence, str) else list(mix.sequence)
    return {"products": amounts, "mix": {"balance": mix.basis, "sequence": order}}
