"""The marker's pages, and each student's feedback. All work offline, without scripts."""

import re
from collections.abc import Iterable
from pathlib import Path

from evt_course.grading.collecting.extract import digest
from evt_course.grading.marking.rendering import render
from evt_course.grading.marking.script import Script
from evt_course.grading.reporting.summary import Summary
from evt_helpers._core.files import write_text


def page_names(submissions: Iterable[str]) -> dict[str, str]:
    """Return a path for each page, like the submission's own, that any file system can hold."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    for name in submissions:
        parts = re.sub(r'[\\:*?"<>|]', "_", name.removesuffix(".ipynb")).split("/")
        path = "/".join(p.encode()[:150].decode(errors="ignore").strip(". ") or "_" for p in parts)
        if path.casefold() in taken or len(path.encode()) > 500:
            path = f"{path[:100]}-{digest(name)}"
        taken.add(path.casefold())
        names[name] = f"{path}.html"
    return names


def write_pages(scripts: list[Script], folder: Path, before: Iterable[str] = ()) -> dict[str, str]:
    """Write the pages, and return the names of those in `feedback/`, by submission.

    The pages of the submissions that were there `before` are removed, and no other file.
    """
    exercises, names = scripts[0].exercises, page_names(script.name for script in scripts)

    def write(template: str, path: Path, **values: object) -> None:
        write_text(render(template, exercises, **values), path)

    for name in page_names(before).values():
        for part in ("feedback", "notebooks"):
            (folder / part / name).unlink(missing_ok=True)
    write("answers.html", folder / "answers.html", scripts=scripts, names=names)
    write("summary.html", folder / "summary.html", summary=Summary(scripts))
    for script in scripts:
        if script.submission.cells:
            write("notebook.html", folder / "notebooks" / names[script.name], script=script)
        if not script.pending:
            write("feedback.html", folder / "feedback" / names[script.name], script=script)
    return {script.name: names[script.name] for script in scripts if not script.pending}
