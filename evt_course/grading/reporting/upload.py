"""What goes back to the platform: its own sheet with the marks filled in, and a zip of feedback."""

import io
import re
import zipfile
from pathlib import Path

from evt_course.authoring.exercise_set import ExerciseSet
from evt_course.grading.collecting.groups import GROUP
from evt_course.grading.collecting.roster import PARTICIPANT, Roster, headed
from evt_course.grading.collecting.senders import brightspace_prefix
from evt_course.grading.marking.penalties import EXCUSED, is_excused
from evt_course.grading.marking.roster_column import RosterColumn
from evt_course.grading.marking.script import NOTHING_SENT, Script
from evt_course.grading.marking.standing import CAPPED, FROM_ROSTER
from evt_course.grading.sheets import Sheet
from evt_course.students import Student
from evt_helpers._core.files import write_bytes

UPLOAD = "-upload.csv"  # after the grade sheet's stem
EXCUSE = {"Canvas": "EX", "": EXCUSED}  # the others are not known to import one


class Upload:
    """The roster, with one column for this set's marks."""

    def __init__(self, roster: Roster, exercises: ExerciseSet, wanted: str = "") -> None:
        possible = sum(question.points for question in exercises.questions)
        self.roster, self._book = roster, RosterColumn(roster, exercises.id, possible, wanted)
        self.column, self.notices = self._book.column, self._book.notices
        if not roster.platform and headed(roster.sheet.columns, "sisloginid|sisuserid"):
            self.notices.append(
                "The roster has headings from Canvas, but not Canvas's own columns in their order, "
                "so the upload is a plain list. For one that Canvas imports, export the gradebook "
                "again and leave it as it is."
            )
        if self._book.scale != 1:
            self.notices.append(
                f"{roster.platform} has this set out of {self._book.most}, so the upload's marks "
                f"are scaled from {possible:g}."
            )

    def _columns(self) -> list[str]:
        """Leave out other marks and comments: being old, they might overwrite newer ones."""
        columns, platform = self.roster.sheet.columns, self.roster.platform
        if platform in ("Canvas", "Blackboard"):  # the instructor may have added the groups
            columns = [column for column in columns if not headed([column], GROUP)]
        if platform == "Canvas":
            return [*columns[: columns.index(headed(columns, "section")[0]) + 1], self.column]
        if platform == "Brightspace":  # it imports neither names nor addresses
            ids = headed(columns, "orgdefinedid|username")
            return [*ids, self.column, *headed(columns, "endoflineindicator")]
        stale = {*self._book.assignments, *headed(columns, "feedbackcomments|onlinetext")}
        kept = [c for c in columns if c not in stale - {self.column} or not platform]
        return kept if self.column in kept else [*kept, self.column]

    def _cell(self, script: Script, student: Student, sheet: Sheet) -> str:
        book, cell = self._book, self._book.cell(student)
        if script.counts_as == EXCUSED:
            return cell if is_excused(cell) else EXCUSE.get(book.platform, cell)
        if script.counts_as.endswith(FROM_ROSTER) or script.final is None:
            return cell
        points = book.possible if script.counts_as.endswith(CAPPED) else script.final
        mark = sheet.number(round(points * book.scale, 2))
        # Moodle reads numbers as it writes them, in the teacher's language.
        return mark.replace(".", ",") if book.platform == "Moodle" and "," in book.most else mark

    def write(self, scripts: list[Script], path: Path) -> None:
        """Write the sheet. A mark that is not final leaves the platform's cell as it was."""
        book, platform = self._book, self.roster.platform
        sheet = Sheet(self._columns(), [], "," if platform else self.roster.sheet.delimiter)
        if platform == "Canvas":
            most = book.most or f"{book.possible:g}"
            sheet.rows.append({sheet.columns[0]: "    Points Possible", self.column: most})
        by_student = {script.student: script for script in scripts}
        for student in self.roster.students:
            cell = self._cell(by_student[student], student, sheet)
            if cell or platform != "Canvas":  # there, a blank would wipe a mark given meanwhile
                sheet.rows.append(student.row | {self.column: cell})
        sheet.write(path, bom=platform in ("", "Moodle"), quoted=platform == "Blackboard")


def _safe(text: str) -> str:
    return re.sub(r'[\\/:*?"<>|_\s]+', " ", text).strip(". ")[:80] or "student"


def _importable(script: Script) -> str:
    """Name a page as the platform's importer expects. A group's members share one name."""
    sender, student = script.origin.sender, script.student
    if sender.platform == "Canvas" and script.origin.file:
        return f"{sender.name}_{sender.id}_{script.origin.file}_feedback.html"
    if prefix := next(filter(None, map(brightspace_prefix, [script.name, *script.earlier])), None):
        return f"{prefix}feedback.html"
    # Where students are in groups, Moodle would take a participant's number for a group's.
    own = (student.id, *student.aliases) if student and not script.group else ()
    if student and (number := next((i for i in (sender.id, *own) if PARTICIPANT in i), None)):
        name = _safe(sender.name if script.group else student.name)
        return f"{name}_{number.removeprefix(PARTICIPANT)}_assignsubmission_file_/feedback.html"
    return ""


def write_feedback_zip(
    scripts: list[Script], pages: dict[str, str], folder: Path, path: Path
) -> None:
    """Zip the pages of those whose mark is final. `pages` names them, within `folder`."""
    buffer, taken = io.BytesIO(), set()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for script in scripts:
            page, name = pages.get(script.name), _importable(script)
            if not page or script.refusal == NOTHING_SENT or script.final is None:
                continue
            if script.group and name.casefold() in taken:
                continue
            name = name or (f"{_safe(str(script.student))}.html" if script.student else page)
            archive.writestr(
                page if name.casefold() in taken else name, (folder / page).read_bytes()
            )
            taken.add(name.casefold())
    write_bytes(buffer.getvalue(), path)
