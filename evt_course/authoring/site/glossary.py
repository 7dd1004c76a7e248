"""The glossary's terms: an anchor for each, and a link where a sitting first uses it."""

import re
from dataclasses import dataclass
from functools import cached_property

from bs4 import NavigableString, Tag

from evt_course.authoring.site.links import page_of
from evt_course.course_map import Chapter

GLOSSARY = "docs/glossary.html"
BRACKETS = re.compile(r" \((.+?)\)")
SENSE = re.compile(r"(of|to|in|on) ")  # "Power (of a test)": a word that has other senses
UNLINKED = (
    "a, code, pre, h1, h2, h3, h4, details, .math, .cell, .course-bar, [data-print], "
    "#further-reading"
)


def _pattern(spelling: str) -> str:
    """Match a term, or its plural. Only an abbreviation, such as ES or VaR, minds its case."""
    words = [
        f"(?-i:{re.escape(word)})" if re.search(r"\w[A-Z]", word) else re.escape(word)
        for word in re.split(r"[\s–-]", re.sub(r"(?<=[a-rt-z])s$", "", spelling))
    ]
    return r"[\s–-]+".join(words).replace("'", "’") + "(?:e?s)?"


@dataclass(frozen=True)
class Term:
    """An entry of the glossary."""

    name: str  # such as "Value at risk (VaR)"
    taught: tuple[str, ...]  # where the entry links to, as "notebooks/03a_….html#section"
    also: tuple[str, ...] = ()  # other spellings, from a comment: <!-- also: Student t -->

    @property
    def id(self) -> str:
        """Its anchor on the glossary's page."""
        return "term-" + "-".join(re.findall(r"\w+", self.name.lower()))

    @property
    def narrow(self) -> bool:
        """Whether the entry gives one sense of a word that has others."""
        return any(SENSE.match(words) for words in BRACKETS.findall(self.name))

    @property
    def spellings(self) -> list[str]:
        """Each name that it goes by: those in brackets too, and those after a comma."""
        others = [words for words in BRACKETS.findall(self.name) if not SENSE.match(words)]
        return ", ".join([BRACKETS.sub("", self.name), *others, *self.also]).split(", ")


@dataclass(frozen=True)
class Glossary:
    """Every term."""

    terms: list[Term]

    @cached_property
    def _longest_first(self) -> list[tuple[str, Term]]:
        pairs = [(spelling, term) for term in self.terms for spelling in term.spellings]
        return sorted(pairs, key=lambda pair: -len(pair[0]))

    @cached_property
    def _uses(self) -> re.Pattern[str]:
        """Matches any term, in a group of its own. "Tail index" is no use of "tail"."""
        groups = "|".join(f"({_pattern(spelling)})" for spelling, _ in self._longest_first)
        return re.compile(rf"(?<![\w–-])(?:{groups or '(?!)'})(?![\w–-])", re.IGNORECASE)

    def link(self, article: Tag, chapter: Chapter) -> None:
        """Link the first use of each term in a sitting's prose.

        A word with other senses is linked only where its chapter introduces it, in bold or italics.
        """
        own, linked = tuple(page_of(sitting.path) for sitting in chapter.sittings), set()
        skipped = {id(text) for one in article.select(UNLINKED) for text in one.strings}
        for text in [text for text in article.strings if id(text) not in skipped]:
            assert isinstance(text, NavigableString)
            pieces: list[str | Tag] = []
            end, stressed = 0, text.find_parent(["strong", "em"])
            for use in self._uses.finditer(text):
                term = self._longest_first[(use.lastindex or 1) - 1][1]
                introduced = stressed and any(place.startswith(own) for place in term.taught)
                if term in linked or (term.narrow and not introduced):
                    continue
                link = Tag(name="a", attrs={"class": "term", "href": f"../{GLOSSARY}#{term.id}"})
                link.string = use[0]
                pieces += [text[end : use.start()], link]
                linked.add(term)
                end = use.end()
            if pieces:
                text.replace_with(*pieces, text[end:])


def anchor_terms(article: Tag) -> Glossary:
    """Read the glossary's page, and give each entry there its anchor."""
    terms = []
    for name in article.select("li > p > strong:first-child"):
        entry = name.find_parent("li")
        assert entry
        taught = [str(link["href"]).removeprefix("../") for link in entry.select("a")]
        also = re.findall(r"<!-- also: (.*?) -->", str(entry))
        terms.append(Term(name.get_text().removesuffix("."), tuple(taught), tuple(also)))
        entry["id"] = terms[-1].id
    return Glossary(terms)
