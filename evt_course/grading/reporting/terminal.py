"""Where a run's files go, and what it tells the instructor at the end."""

from pathlib import Path

from evt_course.grading.collecting.originality import PUBLISHED
from evt_course.grading.marking.script import NOTHING_SENT, Script
from evt_course.grading.reporting.outputs import Outputs
from evt_course.grading.reporting.summary import Summary

LISTED = 10  # lines of one kind, where the sheets have them all


def _list(heading: str, lines: list[str], most: int | None = LISTED) -> None:
    if lines:
        more = [f"and {len(lines) - most} more"] if most and len(lines) > most else []
        print(heading, *lines[:most], *more, sep="\n  ")


def quote(path: Path) -> str:
    """Write a path as it is typed in a command."""
    return f'"{path}"' if " " in str(path) else str(path)


def report(
    scripts: list[Script],
    others: list[str],
    notices: list[str],
    problems: dict[Path, list[str]],
    files: Outputs,
    column: str,
) -> None:
    """Print what needs the instructor's eye, and where everything is."""
    sent = [script for script in scripts if script.refusal != NOTHING_SENT]
    absent = [script.label for script in scripts if script.refusal == NOTHING_SENT]
    unclean = [s for s in sent if s.status not in ("ok", PUBLISHED) and not s.pending]
    blank = [
        f"{name} of {script.label}"
        for script in scripts
        if not script.status.startswith("wrong set")
        for name, answer in script.answers.items()
        if not (answer or script.refusal or name in script.typed)
    ]
    _list("Not notebooks, so left out:", others)
    _list(f"{len(absent)} sent nothing:", absent)
    _list(f"{len(unclean)} did not run cleanly:", [f"{s.label}: {s.status}" for s in unclean])
    _list("No written answer found, so 0 unless you type a mark:", blank)
    _list("Late, with no penalty typed:", [s.label for s in sent if s.late and not s.penalty])
    noted = [s for s in sent if s.notes and not s.unmatched]
    _list("Which file was graded:", [f"{s.label}: {'; '.join(s.notes)}" for s in noted], None)
    _list(
        "Flagged, with the marks as earned:", [f"{s.label} {s.flag}" for s in sent if s.flag], None
    )
    _list(
        f"Left out of the upload. Type the student's id in the file's row of {files.grades}:",
        [f"{script.name}: {script.notes[-1]}" for script in sent if script.unmatched],
        None,
    )
    _list("Please check:", notices, None)
    for path, lines in problems.items():
        _list(f"Not counted. Put these right in {path}:", lines, None)
    print(f"Summary:  {files.folder / 'summary.html'}\n  {Summary(scripts).spread}")
    named = any(script.student for script in scripts)
    print(f"Grades:   {files.grades}")
    print(f"Feedback: {files.feedback if named else files.folder / 'feedback'}")
    if column:
        print(f"Upload:   {files.upload}, with the marks under {column!r}")
    written = [question for question in scripts[0].exercises.questions if question.written]
    if unmarked := sum(script.score(q) is None for script in scripts for q in written):
        print(f"Written answers to mark: {unmarked}. Next: evt-course mark {quote(files.grades)}")
