"""The templates of every page. What they are given is escaped, unless a filter made it safe."""

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from evt_course.authoring.exercise_set import ExerciseSet
from evt_course.checking.verdict import with_code
from evt_course.grading.marking.markup import prose
from evt_course.grading.marking.maths import typeset

TEMPLATES = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.filters.update(
    typeset=typeset, prose=prose, hint=lambda text: Markup(with_code(text)), g="{:g}".format
)


def render(template: str, exercises: ExerciseSet, **values: object) -> str:
    """Return a page about a set."""
    page = TEMPLATES.get_template(template)
    return page.render(title=exercises.title, questions=exercises.questions, **values)
