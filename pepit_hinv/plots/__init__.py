"""Matplotlib figures, all of which can be read in greyscale.

Each ``plot_`` function draws on the axes ``ax``, or on a new figure, and returns the axes. A legend
goes under the axes if the figure has a layout engine, as a new one has. `save` writes a figure for
a paper, and `Math` is a label that holds mathematics.
"""

from pepit_hinv.display.labels import Math
from pepit_hinv.plots.canvas import save
from pepit_hinv.plots.curves import plot_residuals, plot_tradeoff
from pepit_hinv.plots.instance import plot_worst_case
from pepit_hinv.plots.rates import plot_rates
from pepit_hinv.plots.robustness import plot_robustness
from pepit_hinv.plots.structure import plot_diagram, plot_gallery, plot_matrix
from pepit_hinv.plots.tuning import plot_tuning

__all__ = [
    "Math",
    "plot_diagram",
    "plot_gallery",
    "plot_matrix",
    "plot_rates",
    "plot_residuals",
    "plot_robustness",
    "plot_tradeoff",
    "plot_tuning",
    "plot_worst_case",
    "save",
]
