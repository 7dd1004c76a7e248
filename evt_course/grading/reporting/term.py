"""`evt-course term`: add up a term's grade sheets, student by student."""

import glob
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from evt_course.grading.marking.penalties import EXCUSED
from evt_course.grading.reporting.term_entries import Entry, TermSheet
from evt_course.grading.reporting.upload import UPLOAD
from evt_course.grading.reporting.weights import read_weights
from evt_course.grading.sheets import Row, Sheet, read_sheet
from evt_course.material import CourseError
from evt_course.students import id_key, words

OURS = ["student", "id", "total", "possible", "percent", "note"]


def _with_one_kind_of_id(sheets: list[TermSheet]) -> list[Entry]:
    """Where a sheet's roster has other ids, find each student's earlier id by their name."""
    entries: list[Entry] = []
    for sheet in sheets:
        known = {id_key(entry.id): entry for entry in entries if entry.id}
        counts = Counter(entry.spelling for entry in [*known.values(), *sheet.entries])
        earlier = {e.spelling: e.id for e in known.values() if counts[e.spelling] == 2}
        joined = {
            entry: replace(
                entry,
                id=earlier[entry.spelling],
                remarks=(*entry.remarks, f"{sheet.name} has the id {entry.id}: joined by name"),
            )
            for entry in sheet.entries
            if entry.id and id_key(earlier.get(entry.spelling, entry.id)) != id_key(entry.id)
        }
        other_ids = 2 * len(joined) > len(sheet.entries)  # and not a namesake in another class
        entries += [joined.get(entry, entry) if other_ids else entry for entry in sheet.entries]
    return entries


def _students(entries: list[Entry]) -> list[list[Entry]]:
    """Gather entries by id. One without an id goes by its name, if only one student has that."""
    ids: dict[str, set[str]] = defaultdict(set)
    for entry in entries:
        ids[entry.spelling] |= {id_key(entry.id)} - {""}

    def key(entry: Entry) -> tuple[str, str]:
        known = {id_key(entry.id)} if entry.id else ids[entry.spelling]
        return (min(known), "") if len(known) == 1 else ("", entry.spelling)

    repeats = Counter((key(entry), entry.sheet) for entry in entries)
    shared = {who for (who, _), count in repeats.items() if count > 1}
    groups = defaultdict(list)
    for at, entry in enumerate(entries):
        doubtful = repeats[key(entry), entry.sheet] > 1 or (key(entry) in shared and not entry.id)
        groups[key(entry), at if doubtful else None].append(entry)
    return list(groups.values())


def _paths(given: Sequence[Path], out: Path) -> list[Path]:
    """Expand patterns, as Windows does not, and pass over our own other files."""
    found: list[Path] = []
    for each in given:
        found += [each] if each.exists() else sorted(map(Path, glob.glob(str(each)))) or [each]
    paths = {p.resolve(): p for p in found if not p.name.endswith(UPLOAD)}
    if out.suffix.lower() != ".csv":
        raise CourseError(f"The term's sheet is a CSV file, such as term.csv, and {out} is not.")
    if out.exists() and out.stat().st_size:  # it may only take the place of an earlier sum
        read_sheet(out, OURS)
        paths.pop(out.resolve(), None)
    if missing := [path for path in paths.values() if not path.is_file()]:
        raise CourseError(f"There is no grade sheet at {missing[0]}.")
    if not paths:
        raise CourseError("Name the grade sheets to add up, as in grades-*.csv.")
    return list(paths.values())


def _row(entries: list[Entry], sheets: list[TermSheet], worth: dict[str, float], out: Sheet) -> Row:
    """Return a student's row. It has no total while one of the marks in it may still change."""
    named, own = max(entries[::-1], key=lambda e: bool(e.id)), {e.sheet: e for e in entries}
    row, total, possible = {"student": named.name, "id": named.id}, 0.0, sum(worth.values())
    for sheet in (sheet for sheet in sheets if sheet.name in own):
        entry = own[sheet.name]
        so_far = " so far" * (entry.mark is not None and not entry.final)
        row[sheet.name] = EXCUSED if entry.excused else out.number(entry.mark) + so_far
        possible -= worth[sheet.name] * entry.excused
        total += entry.mark * worth[sheet.name] / (sheet.possible or 1) if entry.mark else 0
    notes = [remark for entry in entries for remark in entry.remarks]
    if absent := [sheet.name for sheet in sheets if sheet.name not in own]:
        notes.append(f"no row in {', '.join(absent)}")
    row |= {"possible": out.number(possible := round(possible, 4)), "note": "; ".join(notes)}
    if all(entry.final or not worth[entry.sheet] for entry in entries):
        row["total"] = out.number(round(total, 4))
        row["percent"] = out.number(round(100 * total / possible, 1) if possible else None)
    return row


def term(given: Sequence[Path], out: Path, weights: Sequence[str] = ()) -> int:
    """Write a row for each student, with each sheet's mark and their sum.

    With `weights`, each sheet is worth its weight in place of its points.
    """
    paths = _paths(given, out)
    stems = Counter([*(path.stem for path in paths), *OURS])
    names = [path.stem if stems[path.stem] == 1 else path.as_posix() for path in paths]
    sheets = [TermSheet(name, path) for name, path in zip(names, paths, strict=True)]
    worth = read_weights(weights, names) if weights else {s.name: s.possible for s in sheets}
    students = _students(_with_one_kind_of_id(sheets))
    spellings = Counter(entries[0].spelling for entries in students)
    old = read_sheet(out, OURS) if out.exists() and out.stat().st_size else Sheet([])
    if added := [c for c in old.columns if c not in (*OURS, *names)]:
        raise CourseError(
            f"{out} has the column {added[0]}, which would be lost. Choose another --out."
        )
    sheet = Sheet([*OURS[:2], *names, *OURS[2:]], [], sheets[0].delimiter)
    for entries in sorted(students, key=lambda entries: words(entries[-1].name)):
        sheet.rows.append(row := _row(entries, sheets, worth, sheet))
        if len(entries) < len(sheets) and spellings[entries[0].spelling] > 1:
            row["note"] += "; another row has this name"
    sheet.write(out)
    print(f"{len(students)} students, {len(sheets)} sheets, {sum(worth.values()):g} points: {out}")
    if weights:
        print("Weights:", ", ".join(f"{name} = {weight:g}" for name, weight in worth.items()))
    if waiting := sum("total" not in row for row in sheet.rows):
        print(f"Students with no total yet, since a mark is not final: {waiting}.")
    if noted := sum(bool(row["note"]) for row in sheet.rows):
        print(f"Please check the {noted} rows with a note. A missing row counts as 0.")
    return 0
