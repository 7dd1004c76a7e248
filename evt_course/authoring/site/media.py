"""Give each medium its own instructions.

A notebook's text may hold `<span data-page="…">` or `<span data-print="…">`. The notebook shows
what is inside. The site, or for `data-print` only the PDF, shows the attribute's words instead.
"""

from typing import Literal

from bs4 import Tag


def reword(article: Tag, medium: Literal["page", "print"]) -> None:
    """Put in a medium's own words, and remove a paragraph or an item that is left with none."""
    for span in article.select(f"[data-{medium}]"):
        holders = span.find_parents(["p", "li"])
        span.replace_with(str(span[f"data-{medium}"]))
        for holder in holders:
            if not holder.get_text().strip():
                holder.extract()
