"""Matplotlib figures. Each function draws on `ax`, or on a new figure, and returns the axes."""

from pepit_hinv.display.labels import Math
from pepit_hinv.plots.canvas import save
from pepit_hinv.plots.curves import plot_residuals, plot_tradeoff
from pepit_hinv.plots.instance import plot_worst_case
from pepit_hinv.plots.structure import plot_diagram, plot_gallery, plot_matrix
from pepit_hinv.plots.studies import plot_rates, plot_robustness

__all__ = [
    "Math",
    "plot_diagram",
    "plot_gallery",
    "plot_matrix",
    "plot_rates",
    "plot_residuals",
    "plot_robustness",
    "plot_tradeoff",
    "plot_worst_case",
    "save",
]
