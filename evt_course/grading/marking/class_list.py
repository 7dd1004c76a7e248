"""One script for each student: their latest attempt, or the lack of one."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime

from evt_course.authoring.exercise_set import ExerciseSet
from evt_course.grading.collecting.deliveries import Delivery, copy_name, work_in
from evt_course.grading.collecting.extract import refusal
from evt_course.grading.collecting.groups import Groups
from evt_course.grading.collecting.notebook_file import Submission
from evt_course.grading.collecting.recognition import Match, Recogniser, usernames
from evt_course.grading.collecting.roster import Roster, headed
from evt_course.grading.collecting.senders import FOLDER, Sender
from evt_course.grading.marking.recalled import RecalledScript
from evt_course.grading.marking.script import NOTHING_SENT, Script
from evt_course.students import Student, words

MOODLE_LATE = re.compile(r" - ([^-]+) late\b")
NAMED = 4  # candidates
NOT_MATCHED, MAY_HAVE_SENT = "not matched to the roster", "may have sent a file"  # as notes start


def _absence(student: Student) -> str:
    """Return what stands in a sheet in place of a file's name."""
    return f"no file ({student.id})"


def _lateness(delivery: Delivery, student: Student | None, due: datetime | None) -> str:
    if due and delivery.origin.when:
        minutes = (datetime.fromisoformat(delivery.origin.when) - due).total_seconds() // 60
        spans = zip(
            (minutes // 1440, minutes // 60 % 24, minutes % 60), ("d", "h", "min"), strict=True
        )
        return " ".join(f"{count:.0f} {unit}" for count, unit in spans if count and minutes > 0)
    row = student.row if student else {}
    told = MOODLE_LATE.search(" ".join(row[column] for column in headed(list(row), "status")))
    return told[1] if told else "yes" * delivery.origin.late


def _copies(delivery: Delivery, groups: Groups, roster: Roster) -> list[Delivery]:
    """Return a copy of a group's delivery for each member, or else the delivery itself."""
    typed = [student for each in delivery.assigned.splitlines() for student in roster.with_id(each)]
    members = groups.members(delivery.origin.sender)
    if len(typed) == 1 and not members or not (typed or members):
        return [delivery]
    names = [delivery.name, *delivery.files]
    return [
        replace(
            delivery,
            submission=replace(delivery.submission, name=copy_name(delivery.name, member.id)),
            files=[*names, *(copy_name(name, member.id) for name in names)],
            assigned=member.id,
        )
        for member in typed or members
    ]


def _matches(deliveries: list[Delivery], recogniser: Recogniser, groups: Groups) -> list[Match]:
    logins, matches = usernames(each.origin.sender for each in deliveries), []
    for each in deliveries:
        sender, typed = each.origin.sender, recogniser.roster.with_id(each.assigned)
        login = logins.get(sender, "") if len(logins) > 1 else ""
        match = Match(typed[0]) if typed else recogniser.match(sender, each.name, login)
        group_number = sender.platform == "Moodle" and groups.doubtful(sender) and not typed
        matches.append(Match(None, (*filter(None, [match.student]),)) if group_number else match)
    # To a platform these are two people, so a name that they share settles nothing.
    claims = {
        (match.student, each.origin.sender)
        for match, each in zip(matches, deliveries, strict=True)
        if each.origin.sender.platform not in ("", FOLDER)
    }
    counts = Counter(student for student, _ in claims)
    return [
        Match(None, (m.student,)) if m.student and m.by_name and counts[m.student] > 1 else m
        for m in matches
    ]


def _latest(attempts: list[Delivery], exercises: ExerciseSet) -> tuple[Delivery, str]:
    """Return the latest attempt that has a notebook to grade, and what there is to say of that."""
    dated = all(each.origin.when for each in attempts)
    numbered = all(each.origin.file for each in attempts)

    def arrival(each: Delivery) -> tuple[object, ...]:
        return each.origin.when * dated, each.origin.file * numbered, each.run

    attempts = sorted(
        attempts, key=lambda each: (arrival(each), work_in(each.submission, exercises))
    )
    sound = [each for each in attempts if not refusal(each.submission, exercises)] or attempts
    chosen, count = sound[-1], len(attempts)
    if count == 1:
        return chosen, ""
    if tied := [each.name for each in sound[:-1] if arrival(each) == arrival(chosen)]:
        return (
            chosen,
            f"chosen as the fullest, since none is known to be later; also sent {', '.join(tied)}",
        )
    when = f" ({chosen.origin.when[:16].replace('T', ' ')})" if chosen.origin.when else ""
    if arrival(chosen) == arrival(last := attempts[-1]):
        return chosen, f"the latest of {count} attempts{when}"
    fault = refusal(last.submission, exercises)
    return chosen, f"an earlier attempt{when}, since the latest of {count} is lost ({fault})"


def _unlisted(sender: Sender, login: str, listed: bool) -> Student | None:
    """Return a student as the download alone knows them. Beside a roster, they get no id."""
    if not sender.platform:
        return None
    own_id = "" if listed or sender.platform == FOLDER else login or sender.id
    return Student(own_id, sender.name or login)


def _doubt(match: Match, sender: Sender) -> str:
    names = sorted(map(str, match.candidates))
    more = f" or {len(names) - NAMED} more" if len(names) > NAMED else ""
    perhaps = f"; perhaps {' or '.join(names[:NAMED])}{more}" if names else ""
    return NOT_MATCHED + perhaps + "; for a group, type each member's id" * bool(sender.platform)


def _may_have_sent(match: Match, sender: Sender, roster: Roster) -> list[Student]:
    """Return those who may be behind a file that is not matched."""
    if sender.platform == roster.platform == "Canvas":  # its ids are sure, so this is a stranger
        return []
    namesakes = [s for s in match.candidates if {*words(s.name)} == {*words(sender.name)}]
    any_group = sender.platform not in ("", FOLDER) and not namesakes
    return roster.students if any_group or not match.candidates else [*match.candidates]


def class_list(
    deliveries: list[Delivery], exercises: ExerciseSet, recogniser: Recogniser, due: datetime | None
) -> list[Script]:
    """Return the scripts: in the roster's order, and then those that match nobody in it."""
    roster, students = recogniser.roster, recogniser.roster.students
    teams = Groups(roster, (each.origin.sender for each in deliveries))
    sent = {each.name for each in deliveries}
    deliveries = [copy for each in deliveries for copy in _copies(each, teams, roster)]
    logins = usernames(each.origin.sender for each in deliveries)
    groups: dict[object, list[Delivery]] = defaultdict(list)
    matched: dict[object, Match] = {}
    for each, match in zip(deliveries, _matches(deliveries, recogniser, teams), strict=True):
        sender = each.origin.sender
        key: object = match.student or (sender if sender.platform else each.name)
        groups[key].append(each)
        matched[key] = match
    scripts, doubted = [], dict[Student, str]()
    for key, attempts in groups.items():
        (chosen, note), match = _latest(attempts, exercises), matched[key]
        sender, book = chosen.origin.sender, chosen.submission
        script = (
            RecalledScript.of(chosen, exercises) if chosen.recalled else Script(book, exercises)
        )
        script.student = match.student or _unlisted(sender, logins.get(sender, ""), bool(students))
        named = (
            each.origin for each in attempts if each.origin.sender.platform not in ("", FOLDER)
        )
        script.origin = (
            next(named, chosen.origin) if sender.platform in ("", FOLDER) else chosen.origin
        )
        script.late = _lateness(chosen, match.student, due)
        script.earlier = [name for each in attempts for name in (each.name, *each.files)]
        script.notes += filter(None, [note, chosen.note])
        if match.student:
            script.earlier.append(_absence(match.student))
            if chosen.name not in sent:
                script.group = sender.name or chosen.files[0]
            elif teams.grouped and (
                sender.platform != "Moodle" or teams.as_member(sender.name, match.student)
            ):
                script.group = teams.of(match.student)
            if teams.doubtful(sender) and not chosen.assigned:
                script.notes.append(
                    f"its name, {sender.name}, is not the roster's, so those who sent nothing get "
                    "no mark yet. For a group, type each member's id; for a changed name, export "
                    "the roster again"
                )
                doubted |= dict.fromkeys(students, f"{MAY_HAVE_SENT} as one of {sender.name}")
        elif students:
            script.unmatched = True
            script.notes.append(_doubt(match, sender))
            suspects = _may_have_sent(match, sender, roster)
            doubted |= dict.fromkeys(suspects, f"{MAY_HAVE_SENT} that is not matched")
        scripts.append(script)
    for student in (student for student in students if student not in groups):
        script = Script(Submission(_absence(student), refusal=NOTHING_SENT), exercises)
        script.student, script.unmatched = student, student in doubted
        script.notes += [doubted[student]] if script.unmatched else []
        scripts.append(script)
    order: dict[Student | None, int] = {student: at for at, student in enumerate(students)}
    scripts.sort(key=lambda s: (order.get(s.student, len(order)), s.name.casefold(), s.name))
    return scripts
