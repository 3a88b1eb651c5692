"""The configuration of the Sphinx site, which `make docs` builds."""

from importlib.metadata import version as installed_version
from pathlib import Path

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

import pepit_hinv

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
napoleon_google_docstring = False
napoleon_preprocess_types = True
napoleon_use_rtype = False

PUBLIC = {
    f"{module.__name__}.{name}".removeprefix("pepit_hinv.")
    for module in (pepit_hinv, pepit_hinv.operators, pepit_hinv.plots, pepit_hinv.theory)
    for name in module.__all__
}


def copy_the_tutorial(app: Sphinx) -> None:
    """Put the notebook where the README's link to it points, as Sphinx reads only this folder."""
    docs = Path(app.srcdir)
    text = (docs.parent / "examples" / "tutorial.ipynb").read_text(encoding="utf-8")
    (docs / "examples").mkdir(exist_ok=True)
    (docs / "examples" / "tutorial.ipynb").write_text(text.replace("](../docs/", "](../"), "utf-8")


def link_public_names(app: Sphinx, page: nodes.document) -> None:
    """Link each `prove` in a Markdown page to its reference, so that the Markdown stays plain."""
    if app.env.docname.startswith("reference/"):
        return
    for code in list(page.findall(nodes.literal)):
        name = code.astext().removeprefix("ph.")
        is_linked = isinstance(code.parent, nodes.reference | pending_xref)
        if name in PUBLIC and not is_linked:
            target = f"pepit_hinv.{name}"
            link = pending_xref(
                "", code.deepcopy(), refdomain="py", reftype="obj", reftarget=target
            )
            code.replace_self(link)


def hide_private_arguments(app: Sphinx, *about: object) -> tuple[str, None] | None:
    """Show no signature for a class that only the package makes, such as `Proof`."""
    *_, signature, _ = about
    return ("", None) if ", _" in str(signature) else None


def setup(app: Sphinx) -> None:
    """Tell Sphinx when to call the functions above."""
    app.connect("doctree-read", link_public_names)
    app.connect("autodoc-process-signature", hide_private_arguments)
    app.connect("builder-inited", copy_the_tutorial)
