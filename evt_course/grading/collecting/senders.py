"""Who sent a file, and when, as far as a platform's name for it tells."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime

from evt_course.grading.collecting.roster import PARTICIPANT

FOLDER = "folder"  # in place of a platform: the student's own folder, repository or zip
ANONYMOUS = "anon"  # Canvas's name for everyone, in anonymous grading
WORD = r"[\w\x80-\U0010ffff]"  # Canvas keeps the combining marks that \w leaves out
SENT = r"(?:(?P<file>[1-9]\d*)_(?P<title>.+)|(?:link|text)\.html)"
CANVAS = re.compile(
    rf"(?P<name>\d{{1,3}}|\d*+{WORD}+?)(?P<late>_(?:LATE|late))?_(?P<id>[1-9]\d*)_{SENT}"
)
CANVAS_HIDDEN = re.compile(rf"(?P<late>LATE_)?(?P<name>{ANONYMOUS})_(?P<id>[^\W_]{{5}})_{SENT}")
MOODLE = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_.+")
BLACKBOARD = re.compile(r"(?P<id>.+?_.+?)_attempt_(?P<when>\d{4}(?:-\d\d){5})(?:_.+|\.txt)")
BRIGHTSPACE = re.compile(
    r"(?P<id>\d+)-\d+ - (?P<name>.+?) ?- (?P<day>(?:(?! - ).)*\d{4}(?:(?! - ).)*?),? "
    r"(?P<hour>\d\d?)[_.:h]?(?P<minute>\d\d)\s?(?P<half>[AaPp][Mm])?(?: ?- (?P<title>.+))?"
)
DAYS = ("%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y", "%Y-%m-%d")


@dataclass(frozen=True)
class Sender:
    """A student as a download knows them. Blackboard's `id` has the assignment's name in front."""

    platform: str = ""
    id: str = ""
    name: str = field(default="", compare=False)


@dataclass(frozen=True)
class Origin:
    """What the name of one file tells."""

    sender: Sender = Sender()
    attempt: str = ""  # the same for files that were sent together
    when: str = ""  # in ISO form
    late: bool = False
    file: int = 0  # Canvas numbers files in the order of their arrival


def _brightspace_time(match: re.Match[str]) -> str:
    hour, day = int(match["hour"]), re.sub(r"[,.]", "", match["day"]).replace("Sept ", "Sep ")
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].upper() == "PM")
    for form in DAYS:
        with suppress(ValueError):
            moment = datetime.strptime(day, form).replace(hour=hour, minute=int(match["minute"]))
            return moment.isoformat()
    return ""


def brightspace_prefix(path: str) -> str:
    """Return what Brightspace put in front of a file's own name, by which it knows the sender."""
    match = next(filter(None, map(BRIGHTSPACE.fullmatch, path.split("/"))), None)
    if not match:
        return ""
    return match[0].removesuffix(match["title"]) if match["title"] else f"{match[0]}/"


def _unmistakable(part: str) -> Origin | None:
    if match := MOODLE.fullmatch(part):
        return Origin(Sender("Moodle", PARTICIPANT + match["id"], match["name"]))
    if match := BLACKBOARD.fullmatch(part):
        with suppress(ValueError):
            when = datetime.strptime(match["when"], "%Y-%m-%d-%H-%M-%S").isoformat()
            return Origin(Sender("Blackboard", match["id"]), when, when)
    if match := BRIGHTSPACE.fullmatch(part):
        attempt = "{day} {hour}:{minute} {half}".format_map(match.groupdict(""))
        sender = Sender("Brightspace", match["id"], match["name"])
        return Origin(sender, attempt.strip(), _brightspace_time(match))
    return None


def _canvas(paths: Sequence[str]) -> dict[str, Origin]:
    """Read Canvas's names, unless they are more likely a class's own, as `hw_3_1001_ann.ipynb`."""
    found, parts, others, titles = {}, set(), set(), set()
    for path in paths:
        forms = (form.fullmatch(p) for p in path.split("/") for form in (CANVAS_HIDDEN, CANVAS))
        match = next(filter(None, forms), None)
        if match and match["name"] == match["name"].lower():
            sender = Sender("Canvas", match["id"], match["name"])
            found[path] = Origin(sender, late=bool(match["late"]), file=int(match["file"] or 0))
            parts.add(match[0])
            titles |= {(match["file"], match["title"])} if match["file"] else set()
        elif ".ipynb" in path:
            others.add(re.sub(r"(?i)\.zip/.*", "", path))
    senders = {origin.sender for origin in found.values()}
    names = {(origin.sender.id, origin.sender.name) for origin in found.values()}
    numbers = {origin.file for origin in found.values() if origin.file}
    numbered = [part for part in parts if not part.endswith(("_link.html", "_text.html"))]
    spelled = {name for _, name in names}
    alone = sum(".ipynb" in part for part in parts) <= 1 and not "".join(spelled).isdigit()
    varied = len(spelled) > 1 or spelled == {ANONYMOUS} or alone
    # A number is one file's, though each member of a group that is graded singly has that file.
    distinct = len(numbers) == len(numbered) or 1 < len(numbers) == len(titles)
    sound = varied and len(names) == len(senders) and distinct
    return found if sound and len(parts) >= len(others) else {}


def origins(paths: Sequence[str]) -> dict[str, Origin]:
    """Return the origin of each file that a platform has named."""
    told = {path: next(filter(None, map(_unmistakable, path.split("/"))), None) for path in paths}
    return {path: origin for path, origin in told.items() if origin} or _canvas(paths)
