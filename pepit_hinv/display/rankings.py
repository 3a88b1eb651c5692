"""What a table's `better_than` says, as sentences that name the class in which they are true."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from pepit_hinv.display import tables

#: A table with one of these is from `compare`, whose plain columns are for ε = 0.
_OF_COMPARE = {"verdict", "ratio", "rho", "checkpoints"}


class Ranking(NamedTuple):
    """One sentence. The claim has users' names, and the scope has our symbols, each as a word."""

    claim: str
    scope: str


def rankings(table: pd.DataFrame) -> list[Ranking]:
    """The table has been through `tables.with_class`."""
    found = _against_size(table) if "epsilon" in table else _against_epsilon(table)
    return [
        Ranking(f"{name} is proved better than {_listed(beaten)}", scope)
        for name, beaten, scope in found
    ]


def _against_epsilon(table: pd.DataFrame) -> Iterator[tuple[str, Sequence[str], str]]:
    perturbed = tables.perturbations(table.columns)
    is_comparison = perturbed or _OF_COMPARE & {*table.columns} or "gamma" in table.attrs
    columns = {"0" if is_comparison else "": "better_than"}
    for epsilon, keys in perturbed.items():
        if "better_than" in keys:
            columns[tables.exact_text(epsilon)] = keys["better_than"]
    found = defaultdict(list)
    for row in tables.records(table):
        for text, column in columns.items():
            if beaten := _names(row.get(column)):
                found[row["method"], beaten, _text(row.get("gamma"))].append(text)
    for (name, beaten, gamma), epsilons in found.items():
        yield name, beaten, _in_class(gamma, ", ".join(dict.fromkeys(epsilons)))


def _against_size(table: pd.DataFrame) -> Iterator[tuple[str, Sequence[str], str]]:
    sizes: dict[tuple[str, str, str], set[Any]] = defaultdict(set)
    for row in tables.records(table):
        setting = _in_class(_text(row.get("gamma")), _text(row["epsilon"]))
        for other in _names(row.get("better_than")):
            sizes[row["method"], other, setting].add(row.get("N"))
    found = defaultdict(list)
    for (name, other, setting), own in sizes.items():
        span = "some N" if None in own else f"N = {_spans(sorted(map(int, own)))}"
        found[name, f"for {span} {setting}"].append(other)
    for (name, scope), beaten in found.items():
        yield name, beaten, scope


def _names(cell: Any) -> tuple[str, ...]:
    """A table that was read back from CSV has a text in place of the list."""
    return (cell,) if isinstance(cell, str) else tuple(cell or ())


def _text(value: Any) -> str:
    return "" if value is None else tables.class_text(value)


def _in_class(gamma: str, epsilons: str) -> str:
    """What the table has lost is said to be lost, as silence would mean γ = 1."""
    if not epsilons:
        return "in a class that this table does not record"
    if not gamma:
        return f"at ε = {epsilons}, for a γ that this table does not record"
    return "at " + f"γ = {gamma} and " * (gamma != "1") + f"ε = {epsilons}"


def _spans(sizes: list[int]) -> str:
    """Three or more in a row are given by their ends.

    >>> _spans([1, 3, 4, 5, 8, 9])
    '1, 3 to 5, 8 and 9'
    """
    parts = []
    for _, group in itertools.groupby(enumerate(sizes), lambda pair: pair[1] - pair[0]):
        run = [str(size) for _, size in group]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return _listed(parts)


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
