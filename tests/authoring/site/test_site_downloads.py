"""The course, and each notebook, as a built site hands them out."""

import os
import re
import shutil
import subprocess
import sys
from zipfile import ZipFile

import pytest
from small_site import LESSON

from evt_course.authoring.site.archive import ARCHIVE, FOLDER, archived, write_archive
from evt_course.checking.saved import read_book
from evt_course.course_map import read_map
from evt_course.material import ROOT
from evt_helpers._core.files import write_text

pytestmark = pytest.mark.slow

FIRST_COMMAND = re.search(r"```bash\n(.*)", (ROOT / "README.md").read_text("utf-8"))[1]


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    write_archive(ROOT, read_map(), folder / ARCHIVE)
    shutil.unpack_archive(folder / ARCHIVE, folder)
    return folder / FOLDER


def test_the_archive_has_both_packages_whole_and_all_the_material(unpacked):
    for folder in ("evt_course", "evt_helpers", "exercises", "solutions", "notebooks", "docs"):
        files = (path.relative_to(ROOT) for path in (ROOT / folder).rglob("*") if path.is_file())
        kept = [f for f in files if not any(part.startswith((".", "__pyc")) for part in f.parts)]
        kept = [f for f in kept if not f.match("*-report*.html")]  # left by a template's run
        assert kept and [f for f in kept if not (unpacked / f).is_file()] == []
    assert {p.name for p in unpacked.glob("data/*.csv")} == {
        p.name for p in ROOT.glob("data/*.csv")
    }


def test_the_unpacked_course_makes_a_workbook_from_its_own_files(unpacked, tmp_path):
    code = "from evt_course import cli; print(cli.__file__); cli.main()"
    command = [sys.executable, "-c", code, "start", str(tmp_path / "mine"), "--no-lab"]
    private = os.environ | {"JUPYTER_DATA_DIR": str(tmp_path)}
    done = subprocess.run(command, cwd=unpacked, env=private, capture_output=True, text=True)
    assert done.returncode == 0 and done.stdout.startswith(str(unpacked)), done.stderr
    assert len(list(tmp_path.glob("mine/notebooks/*.ipynb"))) == len(read_map().sittings)


def test_nothing_that_an_instructor_left_in_the_clone_is_published(unpacked):
    before = archived(unpacked, read_map())
    left = ["class.csv", "data/class.csv", "term/key.json", "my-workbook/notebooks/00_a.ipynb"]
    left += ["notebooks/prices.csv", "notebooks/16_your_own_data-Copy1.ipynb", "docs/grades.csv"]
    for name in left:
        write_text("private", unpacked / name)
    assert archived(unpacked, read_map()) == before
    for name in left:
        (unpacked / name).unlink()


def test_the_front_page_leads_to_the_archive_and_the_commands(home, page):
    page.goto(home)
    page.locator("article").get_by_role("link", name="Install the course").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the course").click()
    with ZipFile(download.value.path()) as archive:
        assert f"{FOLDER}/README.md" in archive.namelist()
    first, clone = (text.strip() for text in page.locator("article pre").all_inner_texts())
    assert first == FIRST_COMMAND and clone.endswith(f"cd {FOLDER}\n{FIRST_COMMAND}")
    assert clone.startswith(f"git clone https://github.com/OWNER/NAME {FOLDER}\n")


def test_each_page_offers_its_own_notebook(site, home, page):
    page.goto(f"{home}{LESSON}.html")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download notebook").click()
    assert f"notebooks/{download.value.suggested_filename}" == f"{LESSON}.ipynb"
    assert read_book(download.value.path())["cells"][0]["source"].startswith("# 03a")
    for folder in ("notebooks", "exercises", "solutions"):
        for html in site.glob(f"{folder}/*_*.html"):
            assert f'href="../{folder}/{html.stem}.ipynb"' in html.read_text(encoding="utf-8")


def test_each_colab_button_has_its_copy(site):
    html = "".join(path.read_text(encoding="utf-8") for path in site.glob("*/*.html"))
    opened = set(re.findall(r'https://colab\.[^"]*/blob/colab/([^"]+)', html))
    copies = {path.relative_to(site / "colab").as_posix() for path in site.glob("colab/*/*")}
    assert opened == copies and f"{LESSON}.ipynb" in copies
