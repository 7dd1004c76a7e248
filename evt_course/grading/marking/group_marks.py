"""A group's work is graded once for each member, but needs marking only once."""

from collections import defaultdict

from evt_course.grading.marking.script import Script


def share_marks(scripts: list[Script]) -> None:
    """Give a mark or a comment for a group's work to the members who have none of their own."""
    teams = defaultdict(list)
    for script in (script for script in scripts if script.group):
        answers = tuple(answer.digest for answer in script.answers.values())
        teams[script.group, script.code_digest, answers].append(script)
    for team in teams.values():
        for question in (question.name for question in team[0].exercises.questions):
            marks = {script.typed[question] for script in team if question in script.typed}
            comments = {script.comments.get(question, "") for script in team} - {""}
            for script in (script for script in team if question not in script.typed):
                if len(marks) == 1:
                    (script.typed[question],) = marks
                if len(comments) == 1 and not script.comments.get(question):
                    (script.comments[question],) = comments
