"""How a notebook gets its case: a practice case by number, or the data that it carries."""

import base64
import zlib

import numpy as np
import pandas as pd

from evt_course.cases.answer_sheet import Sheet, answer_sheet, described
from evt_course.cases.more_practice import keep_earlier_case, require_whole
from evt_course.cases.simulate import DECIMALS, as_series, simulate
from evt_course.checking.attempts import forget
from evt_course.checking.current_case import CURRENT
from evt_course.material import CourseError


def pack(losses: pd.Series) -> str:
    """Write losses as lines of text, for `own_case`."""
    whole = np.round(losses.to_numpy() * 10**DECIMALS).astype("<i4")
    text = base64.b64encode(zlib.compress(whole.tobytes())).decode()
    return "\n".join(text[at : at + 96] for at in range(0, len(text), 96))


def unpack(packed: str) -> pd.Series:
    """Read what `pack` wrote."""
    try:
        whole = np.frombuffer(zlib.decompress(base64.b64decode(packed)), "<i4")
    except (ValueError, zlib.error) as error:
        advice = "Copy this cell afresh from the notebook that you were sent."
        raise CourseError(f"The data in this cell have been changed. {advice}") from error
    return as_series(whole / 10**DECIMALS)


def pin(packed: str) -> None:
    """Make both loaders return these data, whatever they are asked for. Grading does this."""
    CURRENT.pinned, CURRENT.personal, CURRENT.sheet = packed, True, None


def own_case(student: str, packed: str) -> pd.Series:
    """Return the losses that were made for the student with this id. Checks then see only form."""
    CURRENT.personal, CURRENT.sheet = True, None
    return unpack(CURRENT.pinned or packed)


def practice_case(number: int) -> pd.Series:
    """Return the losses of a practice case. Each whole number gives another."""
    if CURRENT.pinned:
        return unpack(CURRENT.pinned)
    require_whole(number)
    seed = f"practice {number}"
    sheet = answer_sheet(seed)
    losses = simulate(seed, sheet["draw"])[0]
    sheet["losses"] = pack(losses)
    if not CURRENT.personal:
        keep_earlier_case(number)
        if CURRENT.sheet != sheet:
            forget()
        CURRENT.sheet = sheet
    return losses


def practice_sheet() -> Sheet | None:
    """Return the answer sheet of the practice case loaded last, with its packed "losses"."""
    return CURRENT.sheet


def reveal() -> None:
    """Print the truth about the practice case that was loaded last."""
    print(described(CURRENT.sheet) if CURRENT.sheet else "Only a practice case can be revealed.")
