"""`evt-course site`: lay the material out for Sphinx, build, check the links, move it to DIR."""

import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from evt_course.authoring import notebook
from evt_course.authoring.site import outline
from evt_course.authoring.site.address import Address
from evt_course.authoring.site.archive import ARCHIVE, FOLDER, write_archive
from evt_course.authoring.site.book import BOOK, print_book
from evt_course.authoring.site.colab import colab_copy
from evt_course.authoring.site.finish import finish_pages
from evt_course.authoring.site.library import library_pages
from evt_course.authoring.site.links import Links, dead_links
from evt_course.authoring.site.pages import add_sliders, notebook_page, render
from evt_course.authoring.site.sliders import all_sliders
from evt_course.course_map import CONTENTS, CourseMap, read_map
from evt_course.material import ROOT, CourseError
from evt_helpers._core.files import write_bytes, write_text

RECORD = ".evt-site"  # lists what a build put in DIR, which is all that the next one removes
README_TITLE = "# About the course"  # its own is the front page's


def _stage_notebooks(
    course: CourseMap, books: dict[str, NotebookNode], links: Links, source: Path
) -> None:
    extra = source / "extra"
    extra.mkdir(parents=True)
    write_archive(links.root, course, extra / ARCHIVE)
    for chapter in course.chapters:
        for name in outline.pages(chapter):
            notebook.write(notebook_page(books[name], name, chapter, course, links), source / name)
            write_bytes((links.root / name).read_bytes(), extra / name)
            if links.address:
                copy = colab_copy(books[name], name, links, links.address)
                notebook.write(copy, extra / "colab" / name)


def _stage_pages(course: CourseMap, links: Links, source: Path, pdf: bool) -> None:
    manual, library = outline.manual(links.root), library_pages()
    texts = {n: links.rewrite((links.root / n).read_text(encoding="utf-8"), n) for n in manual}
    texts["README.md"] = re.sub(r"\A# .*", README_TITLE, texts["README.md"])
    values = {
        "course": course,
        "first": {chapter.number: chapter.sittings[0] for chapter in course.chapters},
        "sets": [each for chapter in course.chapters for each in chapter.sets],
        "back": outline.BACK_OF_THE_BOOK,
        "library": library,
        "library_manual": outline.LIBRARY,
        "about": [
            n for n in manual if n not in (CONTENTS, *outline.BACK_OF_THE_BOOK, *outline.LIBRARY)
        ],
        "address": links.address,
        "book": BOOK if pdf else "",
    }
    texts["index.md"] = render("front.md", **values)
    size = math.ceil((source / "extra" / ARCHIVE).stat().st_size / 1e6)
    texts["install.md"] = render(
        "install.md", archive=ARCHIVE, folder=FOLDER, megabytes=size, **values
    )
    texts["library/index.md"] = render("library.md", **values)
    for kind in ("exercises", "solutions"):
        texts[f"{kind}/index.md"] = render("sets.md", kind=kind, **values)
    for name, text in (texts | library).items():
        write_text(text, source / name)
    for picture in links.root.glob("docs/*.png"):
        write_bytes(picture.read_bytes(), source / "docs" / picture.name)


def _run_sphinx(source: Path, site: Path) -> None:
    command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", "--no-color"]
    command += ["--jobs", "auto", "--conf-dir", str(Path(__file__).parent)]
    command += ["--doctree-dir", str(site.with_name("doctrees")), str(source), str(site)]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise CourseError("Sphinx found faults:\n" + done.stderr.replace(f"{source}{os.sep}", ""))
    shutil.copytree(source / "extra", site, dirs_exist_ok=True)


def _build_pages(books: dict[str, NotebookNode], source: Path, site: Path) -> None:
    """Draw the sliders while Sphinx runs, since it keeps only one core busy."""
    with ThreadPoolExecutor(1) as pool:
        pages = pool.submit(_run_sphinx, source, site)
        drawn = all_sliders({n: b for n, b in books.items() if not n.startswith("exercises/")})
        pages.result()
    for name, sliders in drawn.items():
        add_sliders(books[name], name, sliders, site)


def _written_before(folder: Path) -> list[Path]:
    """Return what the last build put in a folder. Refuse a folder that is someone else's."""
    entries = list(folder.iterdir()) if folder.exists() else []
    if entries and not (folder / RECORD).is_file():
        raise CourseError(f"{folder} holds other files. Give a new or an empty folder.")
    names = (folder / RECORD).read_text(encoding="utf-8").splitlines() if entries else []
    return [entry for entry in entries if entry.name in names]


def replace_site(site: Path, folder: Path) -> None:
    """Put a built site in the place of the last one, leaving any other files there alone."""
    for entry in _written_before(folder):
        shutil.rmtree(entry) if entry.is_dir() else entry.unlink()
    write_text("\n".join(sorted(entry.name for entry in site.iterdir())), folder / RECORD)
    shutil.copytree(site, folder, dirs_exist_ok=True)


def build_site(
    folder: Path, address: Address | None = None, pdf: bool = False, root: Path = ROOT
) -> None:
    """Build the site. Any warning or dead link is an error, and leaves `folder` as it was."""
    if not (root / "README.md").is_file() or not (root / "solutions").is_dir():
        raise CourseError("The site is built in a clone of the repository.")
    _written_before(folder)
    course = read_map(root)
    notebooks = [name for chapter in course.chapters for name in outline.pages(chapter)]
    links = Links(root, frozenset(notebooks + outline.manual(root)), address)
    books = {name: nbformat.read(root / name, 4) for name in notebooks}
    with tempfile.TemporaryDirectory() as scratch:
        source, site = Path(scratch).resolve() / "source", Path(scratch).resolve() / "site"
        _stage_notebooks(course, books, links, source)
        _stage_pages(course, links, source, pdf)
        print("Building the pages", flush=True)
        _build_pages(books, source, site)
        finish_pages(site, course)
        if dead := [link for link in dead_links(site) if not link.endswith(BOOK)]:
            raise CourseError("These links lead nowhere:\n" + "\n".join(dead))
        if pdf:
            print("Printing the book", flush=True)
            print_book(site, course, address)
        replace_site(site, folder)
    print(f"The site is in {folder}. Open index.html there.")
