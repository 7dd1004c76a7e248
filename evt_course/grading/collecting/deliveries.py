"""Sort a download's files into deliveries: what one student sent at one time."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from evt_course.authoring.exercise_set import ExerciseSet
from evt_course.grading.collecting.extract import digest, own_cells, refusal
from evt_course.grading.collecting.groups import Groups
from evt_course.grading.collecting.notebook_file import Submission
from evt_course.grading.collecting.originality import is_published_solution
from evt_course.grading.collecting.recognition import Recogniser
from evt_course.grading.collecting.senders import FOLDER, Origin, Sender, origins
from evt_course.grading.collecting.submissions import BARE_FOLDER

WORKBOOK_PARTS = {"exercises", "notebooks", "my-workbook"}

Files = dict[str, Submission | None]  # by path; None for what is no notebook


@dataclass
class Delivery:
    """One attempt, with the notebook in it that is to be graded."""

    submission: Submission
    origin: Origin = Origin()
    files: list[str] = field(default_factory=list)  # all that it has stood for
    note: str = ""
    place: str = ""  # a hash of where it was found
    run: int = 0  # in which it was first seen
    assigned: str = ""  # the id that the instructor has typed for it; a group's have a line each
    recalled: dict[str, Any] | None = None  # what a sheet says of it, if the notebook is not kept

    @property
    def name(self) -> str:
        """The path of its notebook."""
        return self.submission.name

    @property
    def content(self) -> str:
        """A hash of all that is graded."""
        cells = self.submission.cells
        return digest(self.submission.refusal, *(p for c in cells for p in (c.source, *c.pictures)))


def copy_name(name: str, member: str) -> str:
    """Return the name under which a group's file is graded for the member with this id."""
    return f"{name} ({member})"


def _shipped(book: Submission, exercises: ExerciseSet) -> bool:
    """Tell whether this is the solution that every workbook holds."""
    folder = PurePosixPath(book.name).parent.name
    return folder == "solutions" and is_published_solution(book, exercises)


def work_in(book: Submission, exercises: ExerciseSet) -> int:
    """Count the cells of this set that a student has written or changed."""
    lost = refusal(book, exercises) or _shipped(book, exercises)
    return 0 if lost else len(own_cells(book, exercises))


def _reason(path: str) -> str:
    if path.endswith("_link.html"):
        return "a link"
    if path.endswith(("_text.html", "onlinetext.html")):
        return "text typed on the platform"
    return f"a {suffix} file" if (suffix := PurePosixPath(path).suffix.lower()) else "a file"


def _delivery(files: Files, told: dict[str, Origin], exercises: ExerciseSet) -> Delivery:
    """Choose the notebook of this set that has most work in it."""
    books = [book for book in files.values() if book and book.refusal != BARE_FOLDER]
    if not books:
        bare = next(filter(None, files.values()), None)
        path = max(files, key=lambda name: (not name.endswith(".txt"), told[name].file))
        others = [name for name in files if not files[name]]
        sent = ", ".join(dict.fromkeys(map(_reason, others)))
        if told[path].sender.platform == "Blackboard":  # it adds a receipt to every attempt
            sent = _reason(path).replace("a .txt file", "text")
        if told[path].sender.platform == FOLDER and bare:
            return Delivery(bare, told[path], list(files), f"it holds {', '.join(others[:3])}")
        return Delivery(Submission(path, refusal=f"no notebook: only {sent}"), told[path], [*files])
    work = {book.name: work_in(book, exercises) for book in books}

    def merit(book: Submission) -> tuple[int, ...]:
        stamped, fault = book.set_id == exercises.id, refusal(book, exercises)
        done, file = work[book.name], told[book.name].file
        own = bool(done) and not is_published_solution(book, exercises)
        kept = not _shipped(book, exercises)
        return not fault, kept, stamped and own, done, not fault.startswith("wrong set"), file

    chosen = max(books, key=merit)
    rivals = [b.name for b in books if work[b.name] and b.cells != chosen.cells]
    note = f"chosen as the fullest; also sent {', '.join(rivals)}" if rivals else ""
    names = [name for name in files if files[name]]
    return Delivery(chosen, told[chosen.name], names, note)


class _Folders:
    """Tell a student's own folder from one that holds several students' work."""

    def __init__(self, exercises: ExerciseSet, recogniser: Recogniser) -> None:
        self.exercises, self.recogniser = exercises, recogniser

    def _worked(self, files: Files) -> int:
        books = (book for book in files.values() if book and work_in(book, self.exercises))
        return len({Delivery(book).content for book in books})

    def _surely_one(self, folder: str, files: Files) -> bool:
        if self.recogniser.in_name(PurePosixPath(folder).name):
            return True
        inside = [path.removeprefix(f"{folder}/").split("/") for path in files if files[path]]
        workbook = WORKBOOK_PARTS & {parts[0] for parts in inside if len(parts) > 1}
        return len(inside) == 1 or (len(workbook) > 0 and self._worked(files) <= 1 + len(workbook))

    def split(self, files: Files, above: str = "") -> Iterator[tuple[str, Files]]:
        """Yield each student's folder with its files, and each loose file with no folder."""
        folders: dict[str, Files] = defaultdict(dict)
        for path, book in files.items():
            child, slash, _ = path.removeprefix(above).partition("/")
            packed = book and (book.refusal == BARE_FOLDER or child.lower().endswith(".zip"))
            if slash or packed:
                folders[above + child][path] = book
            else:
                yield "", {path: book}
        folders = {folder: inside for folder, inside in folders.items() if any(inside.values())}
        sure = {folder for folder in folders if self._surely_one(folder, folders[folder])}
        for folder, inside in folders.items():
            like_the_rest = 2 * len(sure) >= len(folders) and self._worked(inside) <= 1
            if folder in sure or like_the_rest:
                yield folder, inside
            else:
                yield from self.split(inside, f"{folder}/")


def _one_workbook(files: Files) -> bool:
    return len(WORKBOOK_PARTS & {path.partition("/")[0] for path in files}) > 1


def deliveries(
    found: list[Submission], others: list[str], exercises: ExerciseSet, recogniser: Recogniser
) -> tuple[list[Delivery], list[str]]:
    """Return the deliveries, and the files that belong to none."""
    files: Files = dict.fromkeys(others) | {book.name: book for book in found}
    told, groups = origins(list(files)), defaultdict[object, Files](dict)
    Groups(recogniser.roster, (origin.sender for origin in told.values())).check()
    for path, origin in told.items():
        groups[origin.sender, origin.attempt][path] = files.pop(path)
    # A folder that only wraps a platform's files is no student.
    files = {p: b for p, b in files.items() if not any(t.startswith(f"{p}/") for t in told)}
    split = [("", files)] if _one_workbook(files) else _Folders(exercises, recogniser).split(files)
    for folder, inside in split:
        path, name = next(iter(inside)), PurePosixPath(folder).name.removesuffix(".zip")
        if any(inside.values()) or recogniser.in_name(PurePosixPath(path).stem):
            groups[path] = inside
            told |= dict.fromkeys(
                inside, Origin(Sender(FOLDER, folder, name) if name else Sender())
            )
    made = [_delivery(group, told, exercises) for group in groups.values()]
    return made, [path for path in others if path not in told]
