"""Let formulas, outputs and tables break on a narrow screen. `static/page.js` does the rest."""

import re

from bs4 import Tag

TEX = re.compile(r"\\(?:[a-zA-Z]+|.)|[{}]", re.DOTALL)
DEPTH = {"{": 1, r"\begin": 1, r"\left": 1, "}": -1, r"\end": -1, r"\right": -1}
GAPS = (r"\quad", r"\qquad")
COLUMNS = re.compile(r"\S {2,}\S")


def clauses(tex: str) -> list[str]:
    """Cut a displayed formula at each wide gap that no brace, bracket or environment encloses."""
    pieces, depth, start = [], 0, 0
    for token in TEX.finditer(tex):
        depth += DEPTH.get(token[0], 0)
        if token[0] in GAPS and not depth:
            pieces.append(tex[start : token.start()])
            start = token.end()
    return [piece.strip() for piece in [*pieces, tex[start:]] if piece.strip()]


def _words(cell: Tag) -> int:
    return len(re.findall(r"[^\W\d]{2,}", cell.get_text()))


def _stack(table: Tag) -> None:
    """Let a table of much text become a list of its rows, each cell under its column's name."""
    columns = [th.get_text() for th in table.select("thead th")]
    longest = max(map(_words, table.select("td")), default=0)
    if longest > 5 and (len(columns) > 3 or longest > 20 or table.code):
        table["class"] = "table stacks"
        for row in table.select("tbody tr"):
            for column, cell in zip(columns, row.select("td"), strict=False):
                cell["data-column"] = "" if "\\(" in column else column


def allow_breaks(article: Tag) -> None:
    """Set each clause of a formula by itself, and mark the outputs that are words, not columns."""
    for formula in article.select("div.math"):
        tex = formula.get_text().strip().removeprefix(r"\[").removesuffix(r"\]")
        formula.string = "".join(rf"\[{clause}\]" for clause in clauses(tex))
    for output in article.select(".cell_output pre"):
        if not COLUMNS.search(output.get_text()):
            output["class"] = "wraps"
    for cell in article.select(".cell_output :is(th, td)"):
        if _words(cell) > 2:
            cell["class"] = "wraps"
    for table in article.select("table.table:not(.autosummary)"):
        _stack(table)
