"""`class/`: a copy of every delivery and the options given, so that a run adds to the class."""

import json
from collections import defaultdict
from dataclasses import asdict, replace
from pathlib import Path, PurePosixPath
from typing import Any

import nbformat

from evt_course.grading.collecting.deliveries import Delivery
from evt_course.grading.collecting.extract import digest
from evt_course.grading.collecting.notebook_file import Submission
from evt_course.grading.collecting.roster import Roster, read_roster
from evt_course.grading.collecting.senders import FOLDER, Origin, Sender
from evt_course.material import CourseError
from evt_helpers._core.files import write_bytes, write_text

OPTIONS, ROSTER = "options.json", "roster"


def _text(delivery: Delivery) -> str:
    return json.dumps(
        vars(delivery)
        | {"submission": vars(delivery.submission), "origin": asdict(delivery.origin)}
    )


def _delivery(stored: dict[str, Any]) -> Delivery:
    book, origin = stored["submission"], stored["origin"]
    submission = Submission(**book | {"cells": nbformat.from_dict(book["cells"])})
    origin = Origin(**origin | {"sender": Sender(**origin["sender"])})
    return replace(Delivery(**stored), submission=submission, origin=origin)


def _named(delivery: Delivery) -> bool:
    return delivery.origin.sender.platform not in ("", FOLDER)


def _who(delivery: Delivery) -> object:
    return delivery.origin.sender if delivery.origin.sender.platform else delivery.name


def _same(new: Delivery, old: Delivery, contents: dict[int, str]) -> bool:
    """Tell whether a delivery has been seen before, perhaps in a folder of another name."""
    if contents[id(new)] != contents[id(old)] or new.origin.attempt != old.origin.attempt:
        return False
    if _named(new):
        return new.origin.sender == old.origin.sender
    short, long = sorted((new.name, old.name), key=len)
    return f"/{long}".endswith(f"/{short}") and (short == long or new.place != old.place)


def _renamed(
    before: list[Delivery], arrivals: list[Delivery], contents: dict[int, str]
) -> dict[object, Delivery]:
    """Pair each file that has left a folder with the only new one there that is the same."""
    stayed = {each.name for each in before} & {each.name for each in arrivals}
    alike: dict[object, tuple[list[Delivery], ...]] = defaultdict(lambda: ([], []))
    for side, deliveries in enumerate((before, arrivals)):
        for each in deliveries:
            if (
                each.name not in stayed
                and each.submission.cells
                and not each.origin.sender.platform
            ):
                alike[each.place, contents[id(each)]][side].append(each)
    return {old[0].name: new[0] for old, new in alike.values() if len(old) == len(new) == 1}


class Register:
    """All that has been handed in for one sheet."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._stored = folder, set(folder.glob("d*.json"))
        self.deliveries: list[Delivery] = []
        self.options: dict[str, Any] = {}
        self.is_new = not (folder / OPTIONS).exists()
        for path in sorted(self._stored) + [folder / OPTIONS] * (not self.is_new):
            try:
                stored = dict(json.loads(path.read_bytes()))
                if path.name == OPTIONS:
                    self.options = stored
                else:
                    self.deliveries.append(_delivery(stored))
            except (ValueError, TypeError, LookupError) as error:
                advice = "Delete it, and grade the whole class again."
                raise CourseError(f"{path} is damaged. {advice}") from error
        self._roster: bytes | None = None

    def roster(self, path: Path | None) -> Roster | None:
        """Read the roster that is given, or else the last that was."""
        if path:
            roster, self._roster = read_roster(path), path.read_bytes()
            return roster
        kept = self._folder / ROSTER
        return read_roster(kept) if kept.exists() else None

    def _keep_apart(self, new: Delivery, source: Path, set_name: str) -> None:
        """Many students leave the file's name as it was, so that name is nobody's own."""
        clash = any(
            old.name == new.name and old.place != new.place and old.content != new.content
            for old in self.deliveries
        )
        if clash and source.is_file() and PurePosixPath(new.name).stem == set_name:
            new.submission = replace(new.submission, name=f"{source.parent.name}/{new.name}")
            new.files = []

    def add(self, arrivals: list[Delivery], source: Path, set_name: str, afresh: bool) -> list[str]:
        """Add what was found at `source`, in place of what was found there before.

        A file that has been taken out of a folder goes. What came from elsewhere stays, and so
        does a student whom a platform has named. Return what the instructor should know.
        """
        source, notices = source.resolve(), []
        place = digest(str(source).encode(errors="replace").decode())
        run = 1 + max((old.run for old in self.deliveries), default=0)
        for new in arrivals:
            new.place, new.run = place, run
            self._keep_apart(new, source, set_name)
        contents = {id(each): each.content for each in self.deliveries + arrivals}
        heirs = {key: new for new in arrivals for key in (_who(new), new.name, *new.files)}
        heirs |= _renamed(self.deliveries, arrivals, contents)
        left, seen_again = [], 0
        for old in sorted(self.deliveries, key=lambda each: each.run):
            here = old.place in (place, "")
            heir = heirs.get(old.name) or heirs.get(_who(old))
            twins = [new for new in arrivals if _same(new, old, contents)]
            if twin := next((new for new in twins if new is heir or not heir), None):
                twin.run, heir = old.run, twin
            elif not (heir and here):
                left.append(old)
                continue
            elif len(arrivals) == 1 and not old.recalled:
                notices.append(f"{heir.name} takes the place of the earlier {old.name}.")
            seen_again += here
            heir.files = list(dict.fromkeys([*heir.files, old.name, *old.files]))
            heir.assigned = heir.assigned or old.assigned
        gone = [old for old in left if afresh or (old.place in (place, "") and not _named(old))]
        # A folder that has lost most of its files has been emptied to take the late ones.
        if not afresh and (len(gone) > seen_again or source.suffix == ".ipynb"):
            gone = []
        notices += [f"{old.name} is not among these files, so its row has gone." for old in gone]
        self.deliveries = [old for old in left if not any(old is g for g in gone)] + arrivals
        if kept := len(left) - len(gone):
            notices.append(f"{kept} files of earlier runs still count. --afresh would drop them.")
        return notices

    def save(self) -> None:
        """Write what is new, and then remove what has gone."""
        texts = {
            self._folder / f"d{digest(text)}.json": text for text in map(_text, self.deliveries)
        }
        for path in texts.keys() - self._stored:
            write_text(texts[path], path)
        for path in self._stored - texts.keys():
            path.unlink(missing_ok=True)
        self._stored = set(texts)
        if self._roster is not None:
            write_bytes(self._roster, self._folder / ROSTER)
        self.save_options()

    def save_options(self) -> None:
        """Write the options alone, which is quick however large the class."""
        write_text(json.dumps(self.options, indent=1) + "\n", self._folder / OPTIONS)
