"""A study's table laid out for a reader, whether on a terminal or in LaTeX."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from pepit_hinv.display import brief, labels, rankings
from pepit_hinv.display.contents import BOUNDS, Contents, Result, Row
from pepit_hinv.display.labels import Sentence, Symbol
from pepit_hinv.display.record import QUESTION_COLUMNS, RATES, exact_text, exact_value
from pepit_hinv.measures import RESIDUAL

#: One line of a panel: the text under each column that it has something for.
Line: TypeAlias = dict[str, str]

#: The cell of a value that is missing.
_BLANK = "–"
_HEADINGS = {
    "N": labels.N,
    "gamma": labels.GAMMA,
    "epsilon": labels.EPSILON,
    "optimal_rate": labels.TAU,
    "rho": Symbol("ρ", r"$\rho$"),
    "ratio": Symbol("÷ τ", r"$\div\,\tau$"),
    "lower": Symbol("proved ≥", r"proved $\ge$"),
    "upper": Symbol("proved ≤", r"proved $\le$"),
}
#: The columns that say what kind of method a row has. They get a panel of their own.
_CHARACTER = ("verdict", "rho", "checkpoints", "optimal_rate")
#: These are empty in any other measure.
_OF_THE_RESIDUAL = ("rho", "checkpoints")
_METHODS_SIDE_BY_SIDE = 4
_FEWEST_DIGITS = 8
_MOST_CHECKPOINTS = 6


class Panel(NamedTuple):
    """A table that is meant to fit the width of a page."""

    headings: list[str | Symbol]
    rows: list[list[str]]
    title: str = ""


class Page(NamedTuple):
    """The caption states what the rows share, and explains the headings. Notes are asides."""

    caption: list[Sentence]
    panels: list[Panel]
    ranks_methods: bool
    rankings: list[Sentence]
    notes: list[str]


def page(table: Contents) -> Page:
    """Return the layout of a table of `compare`, `rates` or `load_sweep`, or of a part of one."""
    ranks = rankings.ranks_to_print(table)
    digits = _digits_of_bounds(table)
    lines = [_lines(own, digits, ranks) for own in table.results]
    stated = _stated_columns(table)
    columns = [column for column in table.plain_columns if column not in stated]
    if table.shared.measure not in (None, RESIDUAL):
        columns = [column for column in columns if column not in _OF_THE_RESIDUAL]
    extras = _extra_columns(table, ranks)

    mixes_questions = set(QUESTION_COLUMNS).intersection(columns)  # as when joined
    if table.has_rates and not mixes_questions:
        panels = _rates([own[0] for own in lines], extras)
    else:
        panels = _listing(table, lines, columns, extras)
    sentences = rankings.sentences(table, ranks)
    caption = _caption(table, stated, extras)
    return Page(caption, panels, bool(ranks or sentences), sentences, _notes(table))


def _stated_columns(table: Contents) -> list[str]:
    """The columns that have one value in all the rows, which the caption states for them."""
    shared = table.shared._asdict()
    return [key for key, value in shared.items() if value is not None and key in table.columns]


def _extra_columns(table: Contents, ranks: dict[Result, int]) -> list[str]:
    """Those of least, lower, upper and rank that have something to show."""
    results = table.all_results
    extras = []
    # At ε = 0 the least worst case is τ, which has a column already.
    telling = [r for r in results if r.setting.epsilon != 0 or "optimal_rate" not in r.row]
    if any(result.values.get("least") is not None for result in telling):
        extras.append("least")
    for key in BOUNDS:
        if any(result.values.get(key) is not None for result in results):
            extras.append(key)
    if ranks:
        extras.append("rank")
    return extras


def _caption(table: Contents, stated: list[str], extras: list[str]) -> list[Sentence]:
    shared = table.shared
    setting: Sentence = []
    for key, value in (("gamma", shared.gamma), ("epsilon", shared.epsilon)):
        if value is not None and key in stated:
            setting += [_HEADINGS[key], f" = {exact_text(value)}, "]
    caption = []
    if stated:
        caption.append([*setting, Symbol("R", "$R$"), " = 1."])
    if shared.measure is not None:
        caption[0].append(f" The measure is {shared.measure.words}, squared.")
    if "optimal_rate" in table.columns:
        rate: Sentence = [labels.TAU, " is the optimal rate for the row's ", labels.N]
        caption.append([*rate, ", at ", labels.EPSILON, " = 0."])
    if "least" in extras:
        caption.append(["Least is the smallest worst case that any method can have."])
    if "rank" in extras:
        same = labels.N if table.study == RATES else labels.EPSILON
        caption.append(["A smaller rank is proved better, at the same ", same, "."])
    return caption


def _notes(table: Contents) -> list[str]:
    noted = [row for row in table.rows if row.get("note") is not None]
    if not table.has_rates:
        return [f"{row['method']}: {row['note']}" for row in noted]
    sizes = defaultdict(set)
    for row in noted:
        sizes[row["method"], row["note"]].add(int(row["N"]))
    return [f"{name} at N={rankings.spans(own)}: {note}" for (name, note), own in sizes.items()]


def _digits_of_bounds(table: Contents) -> dict[Fraction | None, int]:
    """For each ε, the digits that it takes for bounds that are apart to look apart."""
    needed: dict[Fraction | None, int] = defaultdict(lambda: _FEWEST_DIGITS)
    for rivals in table.rivals():
        epsilon = rivals[0].setting.epsilon
        for lower, upper in itertools.product(_known(rivals, "lower"), _known(rivals, "upper")):
            while upper < lower and not _look_apart(upper, lower, needed[epsilon]):
                needed[epsilon] += 1
    return needed


def _known(results: Sequence[Result], key: str) -> list[Any]:
    return [result.values[key] for result in results if result.values.get(key) is not None]


def _look_apart(upper: Fraction, lower: Fraction, digits: int) -> bool:
    printed_upper = Decimal(brief.bound(upper, up=True, digits=digits))
    printed_lower = Decimal(brief.bound(lower, up=False, digits=digits))
    return printed_upper < printed_lower


def _lines(
    results: list[Result], digits: dict[Fraction | None, int], ranks: dict[Result, int]
) -> list[Line]:
    """A line for each of one row's results. Only the first has the row's other columns."""
    row = results[0].row
    lines = []
    for result in results:
        epsilon = result.setting.epsilon
        values: Row = {"epsilon": epsilon, **result.values, "rank": ranks.get(result)}
        if epsilon == 0:
            values.setdefault("least", row.get("optimal_rate"))
        if result is results[0]:
            values |= row
        lines.append({key: _cell(key, value, digits[epsilon]) for key, value in values.items()})
    return lines


def _cell(key: str, value: Any, digits: int) -> str:
    """A value as a short text. A bound is rounded outwards, so that it stays true."""
    if value is None or (isinstance(value, list) and not value):
        return _BLANK
    if key in BOUNDS:
        return brief.bound(value, up=key == "upper", digits=digits)
    exact = exact_value(value) if key in ("gamma", "epsilon") else None
    if exact is not None:
        return exact_text(exact)
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, list) and key == "checkpoints":
        return brief.listing(value, most=_MOST_CHECKPOINTS)
    if isinstance(value, list):
        return "; ".join(map(str, value))
    return labels.as_label(value)


def _heading(column: str) -> str | Symbol:
    return _HEADINGS.get(column) or str(column).replace("_", " ")


def _panel(lines: Sequence[Line], columns: Sequence[str], title: str = "") -> Panel:
    rows = [[line.get(column, "") for column in columns] for line in lines]
    return Panel([_heading(column) for column in columns], rows, title)


def _listing(
    table: Contents, lines: list[list[Line]], columns: list[str], extras: list[str]
) -> list[Panel]:
    """The worst cases, with a line for each ε under each method; then what kind each method is."""
    elsewhere = {"method", "better_than", "note", "least", *BOUNDS, *_CHARACTER, *extras}
    shown = [column for column in columns if column not in elsewhere]
    has_plain_lines = bool(set(shown) - {"N"}) or any(own[0].values for own in table.results)

    ranks_at_unstated_epsilon = "rank" in extras and "epsilon" not in table.columns
    if any(len(own) > 1 for own in lines) or ranks_at_unstated_epsilon:
        shown.append("epsilon")
    asked = [column for column in ("N", *QUESTION_COLUMNS) if column in shown]
    shown = asked + [column for column in shown if column not in asked]
    if "worst_case" not in shown and any("worst_case" in r.values for r in table.all_results):
        shown.append("worst_case")
    shown += extras

    worst_cases = []
    for first, *further in lines:
        if has_plain_lines or not further:
            worst_cases += [first, *further]
        else:  # the method's name moves down to its first ε
            worst_cases += [first | further[0], *further[1:]]

    panels = []
    if shown:
        panels.append(_panel(worst_cases, ["method", *shown]))
    character = [column for column in columns if column in _CHARACTER]
    if character:
        # In a joined table a method may have several rows, which these columns tell apart.
        varying = [column for column in QUESTION_COLUMNS if column in columns]
        if varying and "N" in columns:
            varying.insert(0, "N")
        panels.append(_panel([own[0] for own in lines], ["method", *varying, *character]))
    return panels


def _rates(lines: list[Line], extras: list[str]) -> list[Panel]:
    """A line for each N. The methods stand side by side, unless they have proofs to show."""
    series: dict[str, dict[str, Line]] = {}
    for line in lines:
        series.setdefault(line["method"], {})[line["N"]] = line
    of_size = ["N", "optimal_rate"]
    if "least" in extras:
        of_size.append("least")
    of_proofs = [column for column in extras if column != "least"]
    if of_proofs:
        columns = [*of_size, "worst_case", *of_proofs]
        return [_panel(list(own.values()), columns, name) for name, own in series.items()]

    names = list(series)
    panels = []
    for first in range(0, len(names), _METHODS_SIDE_BY_SIDE):
        group = names[first : first + _METHODS_SIDE_BY_SIDE]
        by_size = {N: line for name in group for N, line in series[name].items()}
        rows = []
        for N in sorted(by_size, key=int):
            values = [series[name].get(N, {}).get("worst_case", "") for name in group]
            rows.append([by_size[N][column] for column in of_size] + values)
        panels.append(Panel([*map(_heading, of_size), *group], rows))
    return panels
