"""`term --weights`: a number for each sheet, in the sheets' order or by name."""

import re
from collections.abc import Sequence

from evt_course.grading.sheets import parse_mark
from evt_course.material import CourseError
from evt_course.students import id_key, words

EXAMPLE = "Type one for each sheet, as in --weights 20 20 60, or --weights 03=20 12=20 16=60."


def _refusal(fault: str) -> CourseError:
    return CourseError(f"--weights {fault}. {EXAMPLE}")


def _sheet(label: str, sheets: Sequence[str]) -> str:
    """Return the sheet that a label stands for: its name, or a word of it such as the set's."""
    name = label.removesuffix(".csv")
    fits = [sheet for sheet in sheets if sheet.removesuffix(".csv") in (name, label)]
    fits = fits or [sheet for sheet in sheets if name.endswith((f"/{sheet}", f"\\{sheet}"))]
    fits = fits or [sheet for sheet in sheets if id_key(name) in map(id_key, words(sheet))]
    if len(fits) != 1:
        raise _refusal(f"has {label!r}, which is not the name of one of {', '.join(sheets)}")
    return fits[0]


def read_weights(given: Sequence[str], sheets: Sequence[str]) -> dict[str, float]:
    """Return each sheet's weight, or refuse what could be read in more than one way."""
    text = re.sub(r"\s*([=:])\s*|\s+(%)", r"\1\2", " ".join(given).strip())
    if re.search(r"\d,\d", text) and re.search(r"[\s;]|=\d+,\d+(,|$)", text):
        raise _refusal("has a comma that may be a decimal sign, for which a point will do")
    items = [re.split("[=:](?!.*[=:])", item) for item in re.split(r"[\s,;]+", text) if item]
    if len({len(item) for item in items}) > 1:
        raise _refusal("names some sheets and not others")
    names = [_sheet(item[0], sheets) for item in items if len(item) == 2] or sheets
    if len(items) != len(sheets) or len(set(names)) != len(sheets):
        raise _refusal(f"must give exactly one weight to each of {', '.join(sheets)}")
    weights = {}
    for name, (*_, typed) in zip(names, items, strict=True):
        if (weight := parse_mark(typed.removesuffix("%"))) is None:
            raise _refusal(f"has {typed!r}, which is not a number of 0 or more")
        weights[name] = weight
    total, signs = sum(weights.values()), text.count("%")
    if signs and (signs != len(sheets) or abs(total - 100) > 0.5):
        raise _refusal("in percent must all have the sign, and add up to 100")
    if not total:
        raise _refusal("are all 0")
    return {sheet: weights[sheet] for sheet in sheets}
