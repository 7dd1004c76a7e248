"""Sphinx's settings. `build.py` points Sphinx at this folder."""

import inspect
import re
from typing import Any

import evt_helpers
from evt_course.authoring.site.outline import TITLE

MARKS = re.compile(r"``.+?``|:\w+:`.+?`|`([\w.]+)`|\|")
SYMBOL = re.compile(r"^( *[A-Za-z])\.(?= |$)")  # "u. Give this, or…" does not start a list

project = html_title = TITLE
author = copyright = ""
language = "en"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "sphinxcontrib.katex",
]
exclude_patterns = ["extra"]
templates_path = ["theme"]

nb_execution_mode = "off"
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_labels = False  # or a bracket after a formula is taken for its label
myst_heading_anchors = 4
myst_all_links_external = True  # links.py has rewritten them, and checks them afterwards
highlight_language = "none"
katex_css_path = "katex/katex.min.css"  # the extension brings the scripts, but not this
copybutton_selector = "div.cell_input pre, :not(.output) > div.highlight > pre"
copybutton_prompt_text = r">>> |\.\.\. "
copybutton_prompt_is_regexp = True

default_role = "py:obj"
add_module_names = False
autodoc_typehints = "none"  # the docstrings give the types, in words
autosummary_generate = False
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]  # which allows two names on a line
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "navbar_persistent": [],  # or the page has two menu buttons, and the visible one is dead
    "home_page_in_toc": False,
    "use_download_button": False,
    "use_fullscreen_button": False,
    "show_prev_next": False,  # it would pass the sets by: each page ends on the map's next step
    "toc_title": "On this page",
    "search_bar_text": "Search the course",
    "footer_content_items": ["extra-footer.html"],
    "extra_footer": "The course is under the MIT licence. The data have their own terms.",
}
html_context = {"default_mode": "auto"}
html_static_path = ["static"]
html_favicon = "static/icon.svg"
html_css_files = ["site.css"]
html_js_files = [(name, {"defer": "defer"}) for name in ("words.js", "page.js", "slider.js")]
html_additional_pages = {"search": "search.html"}
html_copy_source = False
html_domain_indices = False


def _as_plain_text(app: Any, what: str, name: str, obj: Any, _: Any, lines: list[str]) -> None:
    """Read a docstring as it is written: `name` links only to a public name, and |x| is maths."""
    parameters = inspect.signature(obj).parameters if inspect.isfunction(obj) else {}
    public = set(dir(evt_helpers)) - set(parameters)

    def mended(found: re.Match[str]) -> str:
        if found[0] == "|":
            return r"\|"
        return f"`{found[0]}`" if found[1] and found[1] not in public else found[0]

    example = False
    for place, line in enumerate(lines):
        example = bool(line.strip()) and (example or line.lstrip().startswith(">>>"))
        if not example:
            lines[place] = MARKS.sub(mended, line).replace(" ... ", " … ")  # no end of a sentence
            lines[place] = SYMBOL.sub(r"\1\\.", lines[place])
    if what in ("property", "attribute") and lines:
        lines[0] = f": {lines[0]}"  # or napoleon takes the words before a colon for a type


def setup(app: Any) -> None:
    """Add our hooks. `search.py` takes the place of Sphinx's search."""
    app.connect("builder-inited", lambda app: setattr(app.builder, "search", False))
    app.connect("autodoc-process-docstring", _as_plain_text, priority=400)  # before napoleon
