"""An `id` typed in the grade sheet gives that row's file to a student, and several to a group."""

import re
from collections.abc import Iterator

from evt_course.grading.collecting.deliveries import Delivery, copy_name
from evt_course.grading.collecting.roster import ROUNDED, Roster
from evt_course.grading.running.state import State
from evt_course.grading.sheets import Sheet
from evt_course.students import Student, id_key


def _students(typed: str, roster: Roster) -> list[Student]:
    """Return the students with these ids, or none unless each id is one student's."""
    for ids in ([typed], re.split("[;,]", typed), re.split(r"[;,\s]", typed)):
        found = [roster.with_id(each) for each in ids if each.strip()]
        if all(len(students) == 1 for students in found):
            return list(dict.fromkeys(students[0] for students in found))
    return []


def assign_ids(
    sheet: Sheet, state: State, deliveries: list[Delivery], roster: Roster
) -> Iterator[str]:
    """Note the typed ids in the deliveries, and yield a notice for each that is not taken."""
    for row in sheet.rows:
        name, typed = row["submission"], row.get("id", "").strip()
        written = state.rows.get(name, {}).get("id", typed)
        if not typed or id_key(typed) == id_key(written):
            continue
        students = _students(typed, roster)
        ids = [student.id for student in students]
        own = [each for each in deliveries if each.name == name]
        shared = [d for d in deliveries if d.assigned and copy_name(d.name, written) == name]
        # Whoever types a new id leaves the name beside it. An older copy has the two in step.
        older = [student.name for student in students] == [row.get("student")]
        if older and any(each.assigned not in ("", *ids) for each in own):
            yield (
                f"{name} stays with the id {written}, since its row seems to be from an older "
                f"copy of the sheet. To give it to {typed}, change the id and leave the name."
            )
        elif ids and (own or shared):
            for each in own + shared:
                others = [i for i in each.assigned.splitlines() if shared and i != written]
                each.assigned = "\n".join(dict.fromkeys(others + ids))
        elif not (written and ROUNDED.fullmatch(typed)):
            yield f"The id {typed}, typed for {name}, fits no student with a file."
