"""Tell a group's file from one student's, and find the group's members.

Canvas gives a group's file the group's name and one member's id. Moodle gives it the group's own
number, where a participant's would stand. So an id alone does not say whose work it is.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from evt_course.grading.collecting.roster import Roster, headed
from evt_course.grading.collecting.senders import ANONYMOUS, FOLDER, Sender
from evt_course.material import CourseError
from evt_course.students import Student, plain, words

GROUP = "(group|team)s?(name)?"  # a heading, as `plain` spells it
GROUP_WORD = re.compile(r"team|group|grup|groep|equip")


def _key(name: str) -> str:
    """Return a group's name as it is compared. Moodle's folders spell & as `amp;`."""
    return plain(name.replace("amp;", ""))


def _bears(name: str, student: Student) -> bool:
    """Tell whether a name in a download may be this student's, even if part of it has changed."""
    joined, own = plain(name), words(student.name)
    if GROUP_WORD.search(joined) and not GROUP_WORD.search("".join(own)):
        return False
    ends = any(joined.startswith(word) or joined.endswith(word) for word in own if len(word) > 1)
    return ends or joined == "".join(own) or bool({*own} & {*words(name)})


class Groups:
    """The senders that a platform has named, against the roster's students and their groups."""

    def __init__(self, roster: Roster, senders: Iterable[Sender]) -> None:
        self._roster = roster
        self._senders = [s for s in dict.fromkeys(senders) if s.platform not in ("", FOLDER)]
        self._names = Counter(_key(sender.name) for sender in self._senders)
        self.column = self._column()
        self._members: dict[str, list[Student]] = defaultdict(list)
        for student in roster.students:
            self._members[_key(self.of(student))].append(student)
        self._numbered = [s for s in self._senders if self._numbered_as(s)]
        self._misfits = [s for s in self._numbered if not self.members(s) and not self._fits(s)]

    def _column(self) -> str:
        """Find the column of groups. In another language, Moodle's has the folders' names in it."""
        columns, students = self._roster.sheet.columns, self._roster.students
        held = (
            column
            for column in columns[2:] * (self._roster.platform == "Moodle")
            if len({s.row[column] for s in students}) < len(students)  # not one of names
            if any(key and key in self._names for key in (_key(s.row[column]) for s in students))
        )
        return next(iter(headed(columns, GROUP)), "") or next(held, "")

    def of(self, student: Student) -> str:
        """Return the name of a student's group, if the roster gives one."""
        return student.row.get(self.column, "")

    def _numbered_as(self, sender: Sender) -> Student | None:
        """Return the student whom the platform's own sheet gives a sender's number."""
        numbered = sender.platform == self._roster.platform in ("Canvas", "Moodle")
        return next(iter(self._roster.with_id(sender.id)), None) if numbered else None

    def members(self, sender: Sender) -> list[Student]:
        """Return the students in the group that a sender is named after, if there is one."""
        names = [sender.name] if sender.platform not in ("", FOLDER) else []
        if sender.platform == "Blackboard":  # the assignment's name stands in front
            tails = [sender.id[at + 1 :] for at, sign in enumerate(sender.id) if sign == "_"]
            names = [] if any(map(self._roster.with_id, tails)) else tails
        found = (self._members.get(key) for key in map(_key, names) if key)
        members = next(filter(None, found), None) or []
        if sender.platform == "Canvas" and (one := self._numbered_as(sender)):
            names = [self.of(one)]
        elif len(set(map(self.of, members))) == 1:
            return members
        return [s for s in members if self.of(s) in names]  # as of groups "1.1" and "11"

    def as_member(self, name: str, student: Student) -> bool:
        """Tell whether a folder is named as older Moodles name a member's: "Team A-Ann Alpha"."""
        fronts = {_key(name[:at]) for at, sign in enumerate(name) if sign == "-"}
        return _key(self.of(student)) in fronts - {""}

    def _fits(self, sender: Sender) -> bool:
        if not (student := self._numbered_as(sender)):
            return False
        if self.as_member(name := sender.name, student):
            return True
        label = plain(re.sub(r"\d+$", "", next(iter(student.row.values()))))
        hidden = plain(name) in ("participant", label) or self._names[_key(name)] > 1
        nameless = student.name == student.id and not self.column
        return _bears(name, student) or nameless or (hidden and sender.platform == "Moodle")

    def doubtful(self, sender: Sender) -> bool:
        """Tell whether a sender that has a student's number may be a group all the same."""
        # Canvas mixes groups with students who are in none. A Moodle download has one kind only.
        most = 2 * len(self._misfits) > len(self._numbered)
        return sender in self._misfits and (sender.platform == "Canvas" or most or self.grouped)

    @property
    def grouped(self) -> bool:
        """Whether this is the worksheet of a group assignment in Moodle."""
        return self._roster.platform == "Moodle" and bool(self.column)

    def check(self) -> None:
        """Refuse a download whose marks cannot be given to the students who earned them."""
        students = self._roster.students
        unknown = (s for s in self._senders if students and not self._roster.with_id(s.id))
        if any((sender.platform, sender.name) == ("Canvas", ANONYMOUS) for sender in unknown):
            raise CourseError(
                "Canvas has hidden the students' names in this download, so no mark could be "
                "uploaded. Turn off the assignment's anonymous grading, and download it again."
            )
        misfits = self._misfits
        if len(misfits) > max(1, len(self._senders) / 2) and len(students) > len(self._senders):
            remedy = {
                "Canvas": "Add a column headed Group to the roster, with each student's group as "
                "Canvas names it.",
                "Moodle": "Give this assignment's own worksheet as --roster: it names the groups.",
            }
            raise CourseError(
                f"This seems to be a group assignment: {len(misfits)} of its files have names such "
                f"as {misfits[0].name!r}, and the roster does not say who is in those groups. "
                f"{remedy[self._roster.platform]}"
            )
