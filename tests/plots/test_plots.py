import io
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import pepit_hinv as ph
from pepit_hinv import measures, plots
from pepit_hinv.methods.method import scheme_of


@pytest.fixture
def ax():
    figure = Figure()
    yield figure.add_subplot()
    figure.savefig(io.BytesIO(), dpi=30)


def test_a_diagram_has_its_arcs_weights_and_checkpoints(ax):
    assert plots.plot_diagram(ph.vertex([3, 4, 4]).renamed(r"$\nothing$"), ax) is ax
    arcs, _, checkpoints = ax.collections
    assert [(s[0, 0], s[-1, 0]) for s in arcs.get_segments()] == [(1, 3), (2, 4), (3, 4)]
    assert list(arcs.get_linewidths()) == sorted(arcs.get_linewidths())
    assert [text.get_text() for text in ax.texts] == ["7/18", "2/3", "7/3"]
    assert checkpoints.get_offsets()[:, 0].tolist() == [1, 4]


def test_negative_certificates_are_red(ax):
    colours = plots.plot_diagram("dual:vertex:3,4,4", ax).collections[0].get_colors()
    assert sum(red > blue for red, _, blue, _ in colours) == 2


@pytest.mark.parametrize("name", ["fsdm:8", "km:3,alpha=0"])
def test_a_heat_map_is_h_with_its_zeros_masked(name, ax):
    shown, H = plots.plot_matrix(name, ax).images[0].get_array(), ph.get_method(name).H
    assert np.array_equal(shown.filled(0), H)
    assert np.array_equal(shown.mask, H == 0)


def test_a_gallery(ax):
    plots.plot_gallery(4, ax)
    assert len(ax.collections) == 6
    assert ax.texts[3].get_text() == "3,4,4\nρ = 61/18"


def test_robustness(ax):
    table = ph.compare(["ohm:4", "km:4"], epsilons=[0, 0.01, 0.1])
    dots, sharp, linear, km_dots, *_ = plots.plot_robustness(table, ax).lines
    assert dots.get_ydata() == pytest.approx(np.interp([0.01, 0.1], *sharp.get_data()), rel=1e-3)
    assert linear.get_ydata() == pytest.approx(0.25 + 3 * linear.get_xdata())
    assert km_dots.get_label() == "km:4,alpha=1/2"


def test_tradeoff(ax):
    basic, crossing = (c.get_offsets() for c in plots.plot_tradeoff(4, ax).collections)
    assert sorted(basic[:, 1]) == pytest.approx([3, 7 / 2, 35 / 9, 9 / 2, 5])
    assert crossing.tolist() == [pytest.approx([2.07, 61 / 18])]


@pytest.mark.parametrize(("epsilon", "marks"), [(0, [16, 1]), (1, [(2 + 20**0.5) ** 2 / 16])])
def test_residuals_with_their_guarantees(epsilon, marks, ax):
    run = ph.run("dual-ohm:4", ph.operators.signed_shift, np.ones(4))
    curve, rings, *_ = plots.plot_residuals([run], ax, R=2, epsilon=epsilon).lines
    assert np.array_equal(curve.get_ydata(), run.residuals)
    assert rings.get_ydata() == pytest.approx(marks)


def test_without_axes_each_makes_its_own_figure():
    drawn = [plots.plot_diagram(ph.Diagram([])), plots.plot_matrix("ohm:1"), plots.plot_gallery(1)]
    assert len({ax.figure for ax in drawn}) == 3


@pytest.mark.parametrize(
    ("plot", "argument"),
    [
        (plots.plot_diagram, "km:4"),
        (plots.plot_gallery, 9),
        (plots.plot_tradeoff, 12),
        (plots.plot_robustness, ["ohm:4"]),
        (plots.plot_rates, ["ohm:N"]),
        (plots.plot_worst_case, "ohm:4"),
        (plots.plot_residuals, {"a": "ohm:4"}),
        (plots.plot_residuals, None),
    ],
)
def test_what_cannot_be_drawn(plot, argument):
    with pytest.raises(ph.InputError):
        plot(argument)


def test_equal_points_differ_in_shape_and_size_and_ranks_are_proved(ax):
    table = ph.compare(["ohm:4", "dual-ohm:4", "vertex:4,4,4", "km:4"], epsilons=[0.01, 1])
    lines = plots.plot_robustness(table, ax).lines
    dots = [line for line in lines if line.get_label() in set(table["method"])]
    assert len({d.get_marker() for d in dots}) == len({d.get_markersize() for d in dots}) == 4
    assert {d.get_markerfacecolor() for d in dots} == {"none"}
    (strip,) = ax.child_axes
    assert [line.get_ydata()[0] for line in strip.lines] == [3, 1, 1, 4]


def test_without_proofs_there_are_no_ranks_and_for_contractions_no_sharp_bound(ax):
    table = ph.compare(["ohm:3,gamma=1/2", "dual-ohm:3,gamma=1/2"], prove=False)
    _, linear, *_ = plots.plot_robustness(table, ax).lines
    slope = 10 / 49 + 15 / 14 + 3 / 7  # the weights of the proof
    assert linear.get_ydata() == pytest.approx(9 / 196 + slope * linear.get_xdata())
    assert ax.child_axes == []
    assert ax.get_legend_handles_labels()[1][2:] == ["linear bound", "least of any method"]


def test_rates(ax):
    ohm, km, optimal, bounds = plots.plot_rates(
        ph.rates(["ohm:N", "km:3"], 4, prove=True), ax
    ).lines
    assert optimal.get_ydata() == pytest.approx([4, 1, 4 / 9, 1 / 4])
    assert km.get_ydata() == pytest.approx([4, 1, 16 / 27])
    assert (ax.get_xscale(), ax.get_yscale(), len(bounds.get_ydata())) == ("log", "log", 14)
    assert ohm.get_marker() != km.get_marker()


@pytest.mark.parametrize(("name", "epsilon"), [("ohm:1", 0), ("km:4", 0), ("km:8", 0.01)])
def test_a_worst_case(name, epsilon, ax):
    found = ph.worst_case(name, epsilon=epsilon)
    points, images = (line.get_xydata() for line in plots.plot_worst_case(found, ax).lines[:2])
    assert sum((points[-1] - images[-1]) ** 2) == pytest.approx(found.value, rel=0.2)
    assert len(points) == found.N


def test_the_rate_is_that_of_the_class_and_a_restarted_run_has_none(ax):
    T, y0 = ph.operators.contraction(0.5), np.ones(2)
    restarted = ph.run("ohm:20", T, y0, restart=True)
    assert restarted.restarts
    runs = [ph.run("ohm:3,gamma=1/2", T, y0), restarted]
    _, rings, _, rate, _ = plots.plot_residuals(runs, ax, R=2).lines
    for line in (rings, rate):
        assert line.get_ydata() == pytest.approx([9, 1, 9 / 49])


def test_a_legend_is_under_its_axes():
    ax = plots.plot_residuals(ph.run("ohm:4", ph.operators.signed_shift, np.ones(4)), R=2)
    ax.figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert 0 <= legend.y0 < legend.y1 <= ax.xaxis.label.get_window_extent().y0


@pytest.mark.parametrize(
    "name", ["fsdm:8,gamma=1/100", "vertex:3,5,4,7,8,8,10,9,10,gamma=1/10", "ohm:40,gamma=1/100"]
)
def test_only_a_zero_is_grey_and_the_bars_labels_stand_apart(name, ax):
    (image,) = plots.plot_matrix(name, ax).images
    assert np.array_equal(image.get_array().mask, scheme_of(ph.get_method(name)).rationals == 0)
    assert np.diff(image.norm(image.colorbar.get_ticks())).min() > 0.08


def test_a_proved_bound_has_a_marker_where_the_sdp_has_no_value(ax):
    table = ph.compare(["ohm:4"], max_iters=2)
    assert table["epsilon=0.01"].isna().all()
    dots = plots.plot_robustness(table, ax).lines[0]
    assert dots.get_ydata() == pytest.approx([(1 + 1.24**0.5) ** 2 / 16])


def test_a_choice_of_columns_gets_no_bound_of_another_class(ax):
    table = ph.compare(["ohm:3,gamma=1/2"], prove=False)
    table = table.drop(columns=["gamma", "least at epsilon=0.01"])
    assert plots.plot_robustness(table, ax).get_legend_handles_labels()[1][1:] == ["linear bound"]
    table.attrs = {}
    assert len(plots.plot_robustness(table, Figure().gca()).lines) == 1


def test_a_dict_labels_its_runs(ax):
    run = ph.run("ohm:4", ph.operators.signed_shift, np.ones(4))
    labels = plots.plot_residuals({"a": run, 2: run}, ax).get_legend_handles_labels()[1]
    assert labels == ["a", "2"]


def test_both_plots_show_the_least_and_name_the_measure(ax):
    least = pytest.approx(0.2691491886)
    for plot, table in [
        (plots.plot_robustness, ph.compare(["km:4"], prove=False)),
        (plots.plot_rates, ph.rates(["km:N"], 4, epsilon=0.01)),
    ]:
        lines = {line.get_label(): line for line in plot(table, Figure().gca()).lines}
        assert lines["least of any method"].get_ydata()[-1] == least
    plots.plot_robustness(ph.compare(["ohm:3"], prove=False, measure="distance"), ax)
    assert ax.get_ylabel() == "worst case of ‖y − y⋆‖², for R = 1"
    assert ax.get_legend_handles_labels()[1] == ["ohm:3"]


def test_many_methods_get_a_row_each_with_the_best_first(ax):
    # With two evaluations, α = 1/2 is optimal, and a shorter step is worse.
    methods = {f"{k}/20": ph.km(2, f"{k}/20") for k in range(4, 11)}
    plots.plot_robustness(ph.compare(methods, [1e-4]), ax)
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert names == ["least of any method", *reversed(methods)]
    assert ax.yaxis_inverted()
    assert [text.get_text() for text in ax.texts if text.get_text().isdigit()] == list("1234567")
    assert list(ax.lines[0].get_xdata()) == sorted(ax.lines[0].get_xdata())


@pytest.mark.parametrize("measure", ["residual", "distance", "best"])
def test_the_bold_arrow_is_what_is_measured(measure, ax):
    # On the line or in the plane nothing is projected, and the last residual is not the least.
    found = ph.worst_case(ph.Method([["1/2"], [0, 3]]), gamma="1/2", measure=measure)
    assert found.dimension <= 2
    plots.plot_worst_case(found, ax)
    bold = [text for text in ax.texts if text.arrow_patch and text.arrow_patch.get_lw() == 2]
    lengths = [sum(np.subtract(arrow.xy, arrow.xyann) ** 2) for arrow in bold]
    assert lengths == pytest.approx([found.value] * max(len(bold), 1), rel=1e-4)
    assert measures.named(measure).formula in ax.get_title()


def test_only_a_math_label_is_typeset(ax):
    labels = [plots.Math(r"$\alpha$, \$1"), r"$\beta$"]
    plots.plot_rates(ph.rates(dict.fromkeys(labels, "ohm:N"), 2), ax)
    assert ax.get_legend_handles_labels()[1][:2] == [r"$\alpha$, \$1", r"\$\beta\$"]
    with pytest.raises(ph.InputError, match="cannot typeset"):
        plots.plot_rates(ph.rates({plots.Math(r"$\nothing$"): "ohm:N"}, 1), Figure().gca())


@pytest.mark.parametrize(("name", "type_3"), [("a.pdf", b"/Type3"), ("a.eps", b"/FontType 3")])
def test_a_saved_figure_has_no_type_3_fonts(name, type_3, ax):
    ax.figure.savefig(name)
    assert type_3 in Path(name).read_bytes()
    plots.save(ax, name)
    assert type_3 not in Path(name).read_bytes()
    assert matplotlib.rcParams["pdf.fonttype"] == matplotlib.rcParams["ps.fonttype"] == 3


def test_what_cannot_be_saved(ax):
    for picture, name in [(ax, "a.doc"), (ax, "missing/a.pdf"), ("a.pdf", ax)]:
        with pytest.raises(ph.InputError):
            plots.save(picture, name)


def test_the_least_of_each_size_is_labelled_with_it():
    def labels(methods):
        table = ph.compare(methods, prove=False)
        return sorted(text.get_text() for text in ph.plots.plot_robustness(table).texts)

    assert labels(["ohm:3", "km:2"]) == ["N = 2", "N = 3"]
    assert labels(["ohm:3", "km:3"]) == []
