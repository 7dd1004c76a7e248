"""`state.json`: what has been graded, so that a later run need not grade it again."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from evt_course.checking.verdict import Verdict
from evt_course.grading.running.autograde import Fault, Outcome
from evt_course.grading.running.supervisor import Limits
from evt_course.material import CourseError, read_stored
from evt_helpers._core.files import write_text

FORMAT = 1  # a release reads every format up to its own

Written = dict[str, dict[str, dict[str, str]]]  # submission → question → its "mark" and "id"


def _outcome(entry: dict[str, Any]) -> Outcome:
    verdicts = {
        name: Verdict(name, v["status"], v["message"], v["hidden"], detail=v["detail"])
        for name, v in entry["verdicts"].items()
    }
    faults = [Fault(f["cause"], f["place"], f["error"], f["code"]) for f in entry["faults"]]
    return Outcome(verdicts, faults, entry.get("parts"))


class State:
    """The outcome of each submission, and the marks last written to the grade sheet."""

    def __init__(self, path: Path, set_id: str | None = None) -> None:
        self._path, self.set_id = path, set_id
        self._graded: dict[str, dict[str, Any]] = {}
        self.sheet: Written = {}
        self.rows: dict[str, dict[str, Any]] = {}  # the rest of each row, to tell what is typed
        if not path.exists():
            return
        try:
            stored = read_stored(path, FORMAT)
            self.set_id = set_id or str(stored["set"])
            if stored["set"] != self.set_id:
                raise CourseError(
                    f"{path.parent} holds the marking of set {stored['set']}. "
                    f"Give set {set_id} a sheet of its own, as in --out grades-{set_id}.csv"
                )
            self._graded, self.sheet = dict(stored["graded"]), dict(stored["sheet"])
            self.rows = dict(stored.get("rows", {}))
            for entry in self._graded.values():
                _outcome(entry)
        except (ValueError, TypeError, LookupError, AttributeError) as error:
            raise CourseError(
                f"{path} is damaged. Delete it to grade afresh: the marks sheet keeps your marks."
            ) from error

    def outcome(self, name: str) -> Outcome | None:
        """Return a stored outcome, however old."""
        return _outcome(self._graded[name]) if name in self._graded else None

    def recall(self, name: str, key: str, limits: Limits) -> Outcome | None:
        """Return a stored outcome, unless the code or tests changed or a limit it met has risen."""
        entry = self._graded.get(name)
        if entry is None or entry["key"] != key:
            return None
        outcome = _outcome(entry)
        causes = {fault.cause for fault in outcome.faults}
        more_time = causes & {"timeout", "runaway output"} and limits.seconds > entry["seconds"]
        more_memory = "out of memory" in causes and limits.megabytes > entry["megabytes"]
        return None if more_time or more_memory else outcome

    def forget(self, names: list[str]) -> None:
        """Drop stored outcomes."""
        self._graded = {name: self._graded[name] for name in self._graded.keys() - names}

    def record(self, name: str, key: str, limits: Limits, outcome: Outcome) -> None:
        """Store an outcome at once."""
        verdicts = {
            question: {k: getattr(verdict, k) for k in ("status", "message", "hidden", "detail")}
            for question, verdict in outcome.verdicts.items()
        }
        faults = [asdict(fault) for fault in outcome.faults]
        self._graded[name] = {"key": key, **asdict(limits), "verdicts": verdicts, "faults": faults}
        self._graded[name]["parts"] = outcome.parts
        self.save()

    def save(self) -> None:
        """Write the file in one step."""
        graded = dict(sorted(self._graded.items()))
        stored = {"format": FORMAT, "set": self.set_id, "graded": graded, "sheet": self.sheet}
        text = json.dumps(stored | {"rows": self.rows}, ensure_ascii=False)  # indenting is slow
        write_text(text + "\n", self._path)
