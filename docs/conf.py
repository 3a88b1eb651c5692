"""The configuration of the Sphinx site, which `make docs` builds."""

from importlib.metadata import version as installed_version
from pathlib import Path

from sphinx.application import Sphinx

project = "pepit-hinv"
author = "The pepit-hinv developers"
copyright = f"2026, {author}"
release = installed_version(project)

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
]
exclude_patterns = ["_build", "_templates"]
templates_path = ["_templates"]

html_theme = "furo"
html_title = project
html_static_path = ["_static"]
html_css_files = ["site.css"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
nb_execution_mode = "off"  # the tests run the tutorial, and compare it with its stored outputs

default_role = "py:obj"  # so that `prove` in a docstring is a link
autodoc_typehints = "none"  # the docstrings give the types, in words
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
napoleon_google_docstring = False
napoleon_use_rtype = False


def copy_the_tutorial(app: Sphinx) -> None:
    """Put the notebook where the README's link to it points, as Sphinx reads only this folder."""
    docs = Path(app.srcdir)
    text = (docs.parent / "examples" / "tutorial.ipynb").read_text(encoding="utf-8")
    (docs / "examples").mkdir(exist_ok=True)
    (docs / "examples" / "tutorial.ipynb").write_text(text.replace("](../docs/", "](../"), "utf-8")


def setup(app: Sphinx) -> None:
    """Let Sphinx call the function above before it reads the pages."""
    app.connect("builder-inited", copy_the_tutorial)
