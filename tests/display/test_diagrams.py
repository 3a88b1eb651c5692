from xml.etree import ElementTree

import pytest

import pepit_hinv as ph
from pepit_hinv.display import arcs


def test_the_arcs_in_a_terminal():
    assert arcs.draw(ph.Diagram([3, 4, 4]), 80) == [
        "     ╭──────╮",
        " ╭───┼──╮╭──┤",
        "1   2   3   4",
    ]


def test_the_notebook_picture_has_every_arc():
    picture = ElementTree.fromstring(ph.Diagram([3, 4, 4])._repr_svg_())
    assert picture.find("{*}path").get("d").count("A") == 3
    assert len(picture.findall("{*}circle")) == 4


@pytest.mark.parametrize(("name", "is_linear"), [("km:6", True), ("ohm:16", False)])
def test_a_heat_map_is_linear_unless_its_entries_differ_in_size(name, is_linear):
    (image,) = ph.plots.plot_matrix(name).images
    assert (image.norm(image.norm.vmax / 2) == pytest.approx(0.75)) == is_linear
