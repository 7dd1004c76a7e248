"""An invented class, as each platform exports it, and ways to grade it without running its code."""

import io
import re
import zipfile

from classroom import SET, Classroom, dumps, read_rows, solved, write_rows

from evt_course.checking.verdict import Verdict
from evt_course.grading import batch
from evt_course.grading.running.autograde import Outcome

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Set 01 (501),Set 99 (502),Current Score
,,,,,Manual Posting,,
    Points Possible,,,,,20.00,12.00,(read only)
"Alpha, Ann",101,0070001,aalpha,Tails,18.00,,90
"Béta, Zoë",102,0070002,zbeta,Tails,,,
"Gamma, Cy",103,0070003,cgamma,Tails,,,
"Delta, Di",104,0070004,ddelta,Tails,,EX,
"=Eps, Ed",105,0070005,eeps,Tails,,,
"Student, Test",999,,5f3c9a,Tails,,,
"""
MOODLE = """\
\ufeffIdentifier,"Full name","Email address",Status,Grade,"Maximum Grade","Grade can be changed",\
"Last modified (submission)","Last modified (grade)","Feedback comments"
"Participant 11","Ann Alpha",ann@example.org,"Submitted for grading",,100.00,Yes,\
"Friday, 9 October 2026, 4:10 PM",-,
"Participant 12","Zoë Béta",zoe@example.org,"Submitted for grading - 1 day 2 hours late",,100.00,\
Yes,"Saturday, 10 October 2026, 7:00 PM",-,
"Participant 13","Cy Gamma",cy@example.org,"No submission",,100.00,Yes,-,-,
"""
BLACKBOARD = """\
"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Last Access"\t\
"Set 99 [Total Pts: 12 Score] |4401"\t"Quiz [Total Pts: 5 Score] |4402"
"Alpha"\t"Ann"\t"a_alpha"\t"70001"\t"2026-10-09 10:00:00"\t"Needs Grading"\t"4.00"
"Béta"\t"Zoë"\t"zbeta"\t""\t"2026-10-09 10:00:00"\t""\t""
"""
BRIGHTSPACE = """\
OrgDefinedId,Username,Last Name,First Name,Set 99 Points Grade <Numeric MaxPoints:12>,\
End-of-Line Indicator
#0070001,#aalpha,Alpha,Ann,,#
#0070002,#zbeta,Béta,Zoë,,#
"""

PLAIN = "id,name\n70001,Ann Alpha\n70002,Zoë Béta\n70003,Cy Gamma\n70004,Cy Delta\n"


def classroom(folder, monkeypatch):
    """The code earns its 10 points, less those of each question that it says to lose."""

    def autograde(cells, *_):
        lost = re.findall(r"# lose (q\d)", "\n".join(cell.source for cell in cells))
        verdicts = {q.name: Verdict(q.name, "passed") for q in SET.autograded}
        return Outcome(verdicts | {q: Verdict(q, "failed", f"Mind {q}.") for q in lost})

    monkeypatch.setattr(batch, "autograde", autograde)
    monkeypatch.setattr(batch, "prove", lambda *_: None)
    return Classroom(folder)


def losing(*questions, answer=""):
    """Without a written answer, nothing is left to mark."""
    return solved(answer, before=[f"# lose {question}" for question in questions])


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, book in members.items():
            archive.writestr(name, dumps(book))
    return buffer.getvalue()


def run(room, files, roster="", encoding="utf-8", **options):
    for name, content in files.items():
        room.hand_in(name, content)
    if roster:
        options["roster"] = room.out.with_name("roster.csv")
        options["roster"].write_text(roster, encoding=encoding)
    return room.grade(**options)


def table(path, *columns):
    return [tuple(row[column] for column in columns) for row in read_rows(path)]


def upload(room):
    return room.out.with_name("grades-upload.csv")


def zipped_feedback(room):
    return sorted(zipfile.ZipFile(room.out.with_name("grades-feedback.zip")).namelist())


def edit(room, student, **cells):
    rows = [r | dict.fromkeys(cells, "") | r for r in read_rows(room.out)]
    write_rows(room.out, [row | cells if row["student"] == student else row for row in rows])


def uploaded(room, column="Set 99 (502)"):
    return [cell for (cell,) in table(upload(room), column)][column.endswith(")") :]


def said(capsys):
    return " ".join("".join(capsys.readouterr()).split())
