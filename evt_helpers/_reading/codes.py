"""Find numbers, such as -9999, that stand for a missing value."""

import re
from collections.abc import Iterable

import numpy as np

from .._core.inputs import Array, warn
from .._core.text import Integers, Mask
from .options import Options

_DECLARES = re.compile(
    r"missing|no[ _-]?data|not available|unavailable|\bgaps?\b|fill[ _]?value|\bn/?a\b|\bnull\b"
    r"|fehl(wert|end|kenn)|ontbre|manquant|lacune|faltante|sin dato|mancant|saknas|欠測|缺测|결측",
    re.IGNORECASE,
)
# Rows of nines and their kin, and the ends of the ranges of integers.
_USUAL = re.compile(
    r"-9(\.9+)?|-?(99+(\.9+)?|999+[0-8]|8{3,}\.?8+|7{3,}\.?7+|3276[678]|214748364[78])|65535"
    r"|-(\d999+|888|777|6666?)"
)
_FILL = 1e20  # larger numbers measure nothing: they are the fill values of gridded data


def _declared(text: Iterable[str]) -> set[float]:
    """Return the numbers in the lines that speak of missing values."""
    lines = (line.replace("−", "-") for line in text if _DECLARES.search(line))
    number = re.compile(r"(?<![\w.])-?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?").findall
    return {float(found.replace(",", ".")) for line in lines for found in number(line)}


def _looks_like_a_code(value: float) -> bool:
    return abs(value) >= _FILL or bool(_USUAL.fullmatch(f"{value:.12g}"))


def _judge(values: Array, declared: set[float], prices: bool) -> tuple[list[float], list[float]]:
    """Return the values that are surely codes, and those that may be."""
    distinct, counts = np.unique(values, return_counts=True)
    places = np.arange(len(distinct))
    # Only the furthest values and the repeated ones can give themselves away.
    among = (places < 5) | (places >= len(places) - 5) | (counts >= 5)
    among |= np.isin(distinct, list(declared))
    usual = [at for at in places[among] if _looks_like_a_code(distinct[at])]
    sure, doubtful = list[float](), list[float]()
    for at in sorted({*usual, 0, len(places) - 1}):
        value, count = float(distinct[at]), int(counts[at])
        rest = np.delete(distinct, [*usual, at])
        if not rest.size:
            if at in usual and (value in declared or count >= 5):
                (sure if value in declared else doubtful).append(value)
            continue
        outside, reach = not rest[0] < value < rest[-1], np.abs(rest).max()
        gap = abs(value) / reach if reach else 1.0
        wrong_sign = value < 0 <= rest[0] and len(values) - count >= 10
        beside = np.delete(counts[max(at - 5, 0) : at + 6], min(at, 5))
        spike = count >= 5 and count > 5 * beside.max() and not prices
        # Even in a tail too heavy to have a mean, m values clear such a gap with chance gap^-m.
        apart = gap > 2 and count >= 2 and count * np.log10(gap) > 2.5 and rest.size >= 5
        if at in usual:
            if (
                (value in declared and (outside or value < 0 or value >= 999))
                or (wrong_sign and value <= -99 and (count > 1 or gap > 1 or prices))
                or (abs(value) >= _FILL > 1e6 * reach and len(values) - count >= 10)
                or (apart and abs(value) < _FILL)
            ):
                sure.append(value)
            elif (
                wrong_sign or spike or (gap > 1.5 and abs(value) < _FILL and (gap > 2 or count > 1))
            ):
                doubtful.append(value)
        elif value in declared and (wrong_sign or (value < 0 and gap > 2)):
            sure.append(value)
        elif value < 0 and value.is_integer() and gap > (2 if wrong_sign else 20) and rest.size > 9:
            doubtful.append(value)
        elif count >= 2 and wrong_sign and value.is_integer() and np.mean(rest % 1 > 0) > 0.5:
            doubtful.append(value)  # among fractions, real values would not tie on a whole number
        elif count >= 3 and not prices and rest.size >= 5:
            lone = wrong_sign and count >= counts[np.searchsorted(distinct, 0, "right")]
            if apart or lone or (value in declared and value != 0):
                doubtful.append(value)
    return sure, doubtful


def find_codes(values: Array, rows: Integers, name: str, text: list[str], options: Options) -> Mask:
    """Mark the values to leave out, and refuse a doubtful code that would be an extreme."""
    given, told = options.missing_numbers, options.missing is not None
    marked = np.isin(values, given)
    if marked.all() or (told and not given and not options.missing_words):
        return marked
    declared = _declared(text)
    sure, doubtful = _judge(values[~marked], declared, options.prices)

    def named(codes: list[float]) -> str:
        found = np.isin(values, codes)
        shown = " or ".join(f"{code:.12g}" for code in codes)
        return f"{found.sum():,} value(s) of {shown} in {name!r}, the first in row {rows[found][0]}"

    if sure:
        why = "the file declares" if declared.issuperset(sure) else "can only be"
        warn(
            f"Left out {named(sure)}, which {why} a code for a missing value. "
            f"Pass missing={_listed(given + sure)} to confirm it, or missing=() to keep them."
        )
    if doubtful and not told:
        doubt = (
            f"{named(doubtful)}, which may be a code for a missing value. If so, pass missing="
            f"{_listed(sure + doubtful)}; if not, missing={_listed(sure) if sure else '()'}."
        )
        if np.mean(np.abs(values[~np.isin(values, sure)]) > np.abs(doubtful).max()) < 0.1:
            raise ValueError(f"Among the extremes are {doubt}")
        warn(f"Kept {doubt}")
    return marked | np.isin(values, sure)


def _listed(codes: list[float]) -> str:
    return f"[{', '.join(repr(code).removesuffix('.0') for code in codes)}]"
