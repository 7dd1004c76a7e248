"""The pages of the library's reference: one for each folder, which autodoc fills in."""

import inspect
import re
from importlib import import_module

from bs4 import Tag

import evt_helpers as evt

REFERENCE = "docs/reference.html"
TOPICS = {
    "samples": "Data and simulation",
    "_reading": "Files and downloads",
    "tails": "Tails",
    "timeseries": "Time series",
    "joint": "Several series",
    "reports": "Reports and scenarios",
    "plots": "Plots",
    "_core": "Tests and warnings",
}


def _folder(name: str) -> str:
    return getattr(evt, name).__module__.split(".")[1]


def link_entries(reference: Tag) -> None:
    """Link each name in the first column of the reference's tables to its full entry."""
    for code in reference.select("td:first-child code:not(a *)"):
        if (name := re.split(r"[.(]", code.get_text())[0]) in dir(evt):
            entry = f"../library/{_folder(name).strip('_')}.html#evt_helpers.{name}"
            code.wrap(Tag(name="a", attrs={"href": entry}))


def _page(folder: str, names: list[str]) -> str:
    title = TOPICS.get(folder, folder.capitalize())
    summary = (import_module(f"evt_helpers.{folder}").__doc__ or "").partition("\n")[0]
    lines = [title, "=" * len(title), "", summary, "", ".. currentmodule:: evt_helpers", ""]
    lines += [".. autosummary::", "   :signatures: none", "", *(f"   {n}" for n in names), ""]
    for name in names:
        if inspect.isclass(getattr(evt, name)):
            lines += [f".. autoclass:: {name}", "   :members:"]
            lines += ["   :inherited-members: object, tuple, BaseException", ""]
        else:
            lines += [f".. autofunction:: {name}", ""]
    return "\n".join(lines)


def library_pages() -> dict[str, str]:
    """Return the text of each page, by its file's name. Functions come before classes."""
    names: dict[str, list[str]] = {folder: [] for folder in TOPICS}
    for name in sorted(dir(evt), key=lambda name: (name[0].isupper(), name)):
        names.setdefault(_folder(name), []).append(name)
    return {f"library/{f.strip('_')}.rst": _page(f, some) for f, some in names.items() if some}
