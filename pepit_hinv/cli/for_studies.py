"""What the commands of the studies share: how a table is printed."""

import pandas as pd

import pepit_hinv
from pepit_hinv.cli import output
from pepit_hinv.cli.options import Format
from pepit_hinv.display import brief, pages

UNRANKED = "No method is proved better than another."


def print_study(table: pd.DataFrame, style: Format, unranked: str = "") -> None:
    """The table, and its notes on standard error. `unranked` is said if no ranking is proved."""
    page = pages.page(table)
    if style == Format.TEXT:
        setting = ", ".join(f"{symbol} = {value}" for symbol, value in page.setting)
        print(f"{setting}, R = 1. τ is the optimal rate for the row's N, at ε = 0.")
        for headings, rows, title in page.panels:
            print(f"\n{brief.name(title)}" if title else "")
            output.print_table([*map(brief.name, headings)], ([*map(brief.name, r)] for r in rows))
        claims = [f"{claim} {scope}." for claim, scope in page.rankings]
        if claims or unranked:
            print("", *claims or [unranked], sep="\n")
    else:
        print(pepit_hinv.export(table, style), end="")
    for note in page.notes:
        output.message(note)
