"""What the commands of the studies share: how a table and its notes are printed."""

from collections.abc import Iterable

import pandas as pd

import pepit_hinv
from pepit_hinv.cli import output
from pepit_hinv.cli.options import Format
from pepit_hinv.display import brief, pages
from pepit_hinv.display.contents import Contents
from pepit_hinv.display.labels import Sentence
from pepit_hinv.methods.method import Method

UNRANKED = "No method is proved better than another."


def print_study(table: pd.DataFrame, style: Format, unranked: str | None = None) -> None:
    """Print the table, and its notes on standard error. `unranked` stands in for no ranking."""
    page = pages.page(Contents(table))
    if style == Format.TEXT:
        _print_page(page, unranked)
    else:
        print(pepit_hinv.export(table, style), end="")
    for note in page.notes:
        output.message(note)


def print_other_notes(methods: Iterable[Method], table: pd.DataFrame) -> None:
    """Print on standard error those notes of the methods that no row of the table repeats."""
    repeated = set(table["note"].dropna())
    for name, note in dict.fromkeys((m.name, note) for m in methods for note in m.notes):
        if not any(note in row_note for row_note in repeated):
            output.message(f"{name}: {note}")


def _print_page(page: pages.Page, unranked: str | None) -> None:
    for sentence in page.caption:
        print(_text(sentence))
    for panel in page.panels:
        print()
        if panel.title:
            print(brief.name(panel.title))
        headings = [brief.name(str(heading)) for heading in panel.headings]
        output.print_table(headings, ([brief.name(cell) for cell in row] for row in panel.rows))
    closing = [_text(sentence) for sentence in page.rankings]
    if unranked and not page.ranks_methods:
        closing.append(unranked)
    if closing:
        print("", *closing, sep="\n")


def _text(sentence: Sentence) -> str:
    return "".join(map(str, sentence))
