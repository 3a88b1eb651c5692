from xml.etree import ElementTree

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
