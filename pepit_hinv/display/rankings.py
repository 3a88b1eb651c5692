"""What a table's `better_than` says: as ranks, or as sentences that name their class."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from pepit_hinv.display import labels
from pepit_hinv.display.contents import Contents, RecordedQuestion, Result
from pepit_hinv.display.labels import Sentence
from pepit_hinv.display.record import RATES, exact_text
from pepit_hinv.measures import RESIDUAL
from pepit_hinv.question import Measure

#: Among more methods than this, ranks replace the sentences, whose length grows as the square.
_MOST_FOR_SENTENCES = 5


def ranks(rivals: Sequence[Result]) -> dict[Result, int]:
    """Return ranks from 1, such that a method is proved better than just those of a larger rank.

    A method has no rank if it has no proof, or if its bounds overlap those of two methods of which
    one is proved better than the other.
    """
    beaten = {result.method: set(result.better_than) for result in rivals}
    if len(beaten) < len(rivals):  # in joined tables, a name may stand for two results
        return {}

    def has_place(name: str) -> bool:
        tied = {
            other for other in beaten if other not in beaten[name] and name not in beaten[other]
        }
        return not any(beaten[other] & tied for other in tied)

    ranked = [result for result in rivals if _has_proof(result) and has_place(result.method)]
    return {
        result: 1 + sum(result.method in beaten[other.method] for other in ranked)
        for result in ranked
    }


def _has_proof(result: Result) -> bool:
    if "better_than" not in result.values:
        return False
    return "upper" not in result.values or result.values["upper"] is not None


def ranks_to_print(table: Contents) -> dict[Result, int]:
    """Return the ranks that a table of many methods shows in a column, and for others none.

    A table that has lost its class, its measure or its N keeps its sentences, which say so.
    """
    groups = table.rivals()
    results = table.all_results
    is_long = any(len(group) > _MOST_FOR_SENTENCES for group in groups)
    is_recorded = all(None not in result.setting for result in results)
    if table.study == RATES and "N" not in table.columns:
        is_recorded = False
    if not (is_long and is_recorded and any(result.better_than for result in results)):
        return {}
    return {result: rank for group in groups for result, rank in ranks(group).items()}


def sentences(table: Contents, printed_ranks: dict[Result, int]) -> list[Sentence]:
    """Return a sentence for each part of the ranking that the printed ranks do not show."""
    unsaid = {result: result.better_than for result in table.all_results}
    for group in table.rivals():
        ranked = [result for result in group if result in printed_ranks]
        names = {result.method for result in ranked}
        for result in ranked:
            unsaid[result] = [name for name in unsaid[result] if name not in names]
    implied = RESIDUAL if table.shared.measure == RESIDUAL else None
    if table.study == RATES:
        return _for_each_size(unsaid, implied)
    return _for_each_epsilon(unsaid, implied)


def _for_each_epsilon(unsaid: dict[Result, list[str]], implied: Measure | None) -> list[Sentence]:
    """One sentence covers all the values of ε at which a method beats the same others."""
    epsilons = defaultdict(list)
    for result, beaten in unsaid.items():
        if beaten:
            any_epsilon = result.setting._replace(epsilon=None)
            epsilons[result.method, tuple(beaten), any_epsilon].append(result.setting.epsilon)
    return [
        [*_claim(name, beaten), *_scope(setting, values, implied), "."]
        for (name, beaten, setting), values in epsilons.items()
    ]


def _for_each_size(unsaid: dict[Result, list[str]], implied: Measure | None) -> list[Sentence]:
    """One sentence covers all the methods that a method beats at the same values of N."""
    sizes = defaultdict(set)
    for result, beaten in unsaid.items():
        for other in beaten:
            sizes[result.method, other, result.setting].add(result.row.get("N"))
    others = defaultdict(list)
    for (name, other, setting), values in sizes.items():
        others[name, frozenset(values), setting].append(other)
    return [
        [*_claim(name, beaten), *_sizes(values), *_scope(setting, [setting.epsilon], implied), "."]
        for (name, values, setting), beaten in others.items()
    ]


def _claim(name: object, beaten: Sequence[object]) -> Sentence:
    others = _listed([labels.as_label(other) for other in beaten])
    return [labels.as_label(name), " is proved better than ", *others]


def _sizes(sizes: frozenset[Any]) -> Sentence:
    if None in sizes:
        return [" for some ", labels.N]
    return [" for ", labels.N, f" = {spans(map(int, sizes))}"]


def _scope(
    setting: RecordedQuestion, epsilons: Iterable[Fraction | None], implied: Measure | None
) -> Sentence:
    """What the table has lost is said to be lost, as silence would mean γ = 1.

    The measure is named unless it is `implied`, as the residual is in a table of nothing else.
    """
    texts = [exact_text(epsilon) for epsilon in dict.fromkeys(epsilons) if epsilon is not None]
    if not texts:
        return [" in a class that this table does not record"]
    at_epsilon: Sentence = [labels.EPSILON, f" = {', '.join(texts)}"]
    scope: Sentence
    if setting.gamma is None:
        scope = [" at ", *at_epsilon, ", for a ", labels.GAMMA, " that this table does not record"]
    elif setting.gamma == 1:
        scope = [" at ", *at_epsilon]
    else:
        scope = [" at ", labels.GAMMA, f" = {exact_text(setting.gamma)} and ", *at_epsilon]

    if setting.measure is None and setting.gamma is not None:
        scope.append(", in a measure that this table does not record")
    elif setting.measure is not None and setting.measure != implied:
        scope.append(f", in {setting.measure.words}")
    return scope


def spans(sizes: Iterable[int]) -> str:
    """Return the sizes in order, with three or more in a row given by their ends.

    >>> spans([1, 3, 4, 5, 8, 9])
    '1, 3 to 5, 8 and 9'
    """
    parts = []
    # Within a run of consecutive sizes, a size and its position differ by a constant.
    for _, group in itertools.groupby(enumerate(sorted(sizes)), lambda pair: pair[1] - pair[0]):
        run = [str(size) for _, size in group]
        if len(run) > 2:
            parts.append(f"{run[0]} to {run[-1]}")
        else:
            parts.extend(run)
    return "".join(_listed(parts))


def _listed(words: Sequence[str]) -> list[str]:
    """The words with commas between them, and "and" before the last."""
    pieces = [words[0]]
    for word in words[1:-1]:
        pieces += [", ", word]
    if len(words) > 1:
        pieces += [" and ", words[-1]]
    return pieces
