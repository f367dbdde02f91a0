"""Sphinx's settings for the website. build_site.py gathers the pages, and passes the version."""

import importlib
import re
import sys
from pathlib import Path
from typing import Any
from unittest import mock

project = "DexelMorphology"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx_copybutton"]

myst_heading_anchors = 4
myst_enable_extensions = ["html_image"]
# Otherwise the two hyphens of an option would become a dash.
smartquotes = False

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_copy_source = False
copybutton_exclude = ".linenos, .gp, .go"

autodoc_member_order = "bysource"
default_role = "literal"
add_module_names = False
toc_object_entries_show_parents = "hide"
python_maximum_signature_line_length = 90

# The docstrings are all in the package's Python files. With a stand-in for its compiled part, the site needs no build.
sys.path.insert(0, str(Path(__file__).parents[2] / "Wrapping/Python"))
sys.dont_write_bytecode = True
sys.modules["dexelmorph._core"] = mock.MagicMock(__file__="_core")
with mock.patch("importlib.metadata.version"):
    package = importlib.import_module("dexelmorph")
# The reference lists the functions before the classes.
package.__all__.sort(key=lambda name: name[0].isupper())


def mark_up_docstring(app: Any, what: str, name: str, item: Any, options: Any, lines: list[str]) -> None:
    """Turns the plain text of a docstring into reStructuredText, in place.

    A line of the form "name: description" becomes an item of a definition list, and "See dexelmorph.name" a link.
    """
    text = re.sub(r"^([a-z]\w*(?:, \w+)*): ", r"``\1``\n    ", "\n".join(lines), flags=re.MULTILINE)
    text = re.sub(r"(?<=See )dexelmorph\.\w+", r":py:obj:`\g<0>`", text)
    lines[:] = text.split("\n")


def setup(app: Any) -> None:
    """Sphinx calls this when it starts."""
    app.connect("autodoc-process-docstring", mark_up_docstring)
