"""Set 16: find whose case each script is to be graded on. The sender counts, not the notebook."""

import re
from collections import Counter

from nbformat import NotebookNode

from evt_course.cases.answer_sheet import described
from evt_course.cases.key import Key
from evt_course.cases.notebooks import label, label_in, personal_set
from evt_course.grading.collecting.recognition import Recogniser
from evt_course.grading.collecting.roster import Roster
from evt_course.grading.collecting.senders import Sender
from evt_course.grading.marking.script import Script
from evt_course.material import CourseError
from evt_course.students import Student

NO_CASE = "no case: the key knows neither this student nor this notebook"


def _sender(script: Script, known: Recogniser) -> Student | None:
    """Return who sent a script, as the key has them. Its roster may have had other ids."""
    if student := script.student:
        found = known.match(Sender("key", student.id, student.name), script.name).student
        return found or (None if student.id else known.in_name(student.name))
    return known.in_name(script.name.rpartition("/")[2].removeprefix("16_case_"))


def _label(script: Script) -> str | None:
    """Return the label of a personal notebook, which no comment or spacing may hide or feign."""
    cells = script.submission.cells
    return label_in(NotebookNode(c, source=re.sub(r"#.*|[\s\\]", "", c.source)) for c in cells)


def give_cases(scripts: list[Script], key: Key | None) -> None:
    """Give each script the data and the answer sheet of its student, and flag what is odd."""
    scripts = [script for script in scripts if not script.refusal]
    if key is None:
        if own := next((s for s in scripts if _label(s) is not None), None):
            raise CourseError(f"{own.name} is a personal case. Give --key the release's key.json.")
        return
    known, labels = Recogniser(Roster(list(key.sheets))), {label(s): s for s in key.sheets}
    owners = []
    for script in scripts:
        made_for = labels.get(_label(script) or "")
        if not (owner := _sender(script, known) or made_for):
            script.refusal, script.unmatched = NO_CASE, True
            script.notes.append(NO_CASE)
            continue
        sheet, flags = key.sheets[owner], [script.flag]
        script.exercises = personal_set(script.exercises, key.losses(owner), sheet)
        script.truth = f"The case of {owner}:\n\n{described(sheet)}"
        if made_for != owner:
            whose = f"the notebook made for {made_for}" if made_for else "no notebook of this key"
            flags.append(f"sent {whose}, and is graded on the case of {owner}")
        elif script.student and not _sender(script, known):
            flags.append(f"is not in the key, and is graded on the case of {owner}")
        owners.append((script, owner, flags))
    counts = Counter(owner for _, owner, _ in owners)
    for script, owner, flags in owners:
        flags += [f"is one of {counts[owner]} on the case of {owner}"] * (counts[owner] > 1)
        script.flag = "; ".join(filter(None, flags))
