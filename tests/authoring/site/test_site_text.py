"""What the site does to a page's text: links to terms, breaks, and words for each medium."""

import pytest
from bs4 import BeautifulSoup
from hypothesis import given, settings
from hypothesis import strategies as st

from evt_course.authoring.site.glossary import anchor_terms
from evt_course.authoring.site.media import reword
from evt_course.authoring.site.narrow import allow_breaks, clauses
from evt_course.authoring.site.search import records
from evt_course.course_map import Chapter, Sitting

ENTRIES = [
    "Tail",
    "Tail index",
    "Value at risk (VaR)",
    "Conditional VaR",
    "Peaks over threshold (POT)",
    "Power (of a test)",
    "Student’s t distribution",
]


def html(text):
    return BeautifulSoup(text, "html.parser")


def glossary():
    item = '<li><p><strong>{}.</strong> Is. <a href="../notebooks/07a_x.html#y">07a</a></p></li>'
    page = "".join(map(item.format, ENTRIES)).removesuffix("</p></li>")
    return anchor_terms(html(page + "<!-- also: Student's t --></p></li>"))


def linked(text, sitting="03a_x"):
    article = html(text)
    glossary().link(article, Chapter("", "", "", "", [Sitting(sitting, "", 0, [])], []))
    assert article.get_text() == html(text).get_text()
    return [
        (link.get_text(), link["href"].partition("#term-")[2]) for link in article(class_="term")
    ]


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("<p>Tails, and a tail.</p><p>A tail.</p>", [("Tails", "tail")]),
        ("<p>A tail\nindex, a tail.</p>", [("tail\nindex", "tail-index"), ("tail", "tail")]),
        ("<p>The VaR, or value at risk.</p>", [("VaR", "value-at-risk-var")]),
        ("<p>A conditional VaR.</p>", [("conditional VaR", "conditional-var")]),
        ("<p>Student’s t.</p>", [("Student’s t", "student-s-t-distribution")]),
        ("<p>A pot, a var, retail, fat-tail, tailor, and a <strong>power</strong>.</p>", []),
        ("<h2>Tail</h2><code>tail</code><a>tail</a><details><p>tail</p></details>", []),
        ('<section id="further-reading"><p>On the tail.</p></section>', []),
        (r'<span class="math">\(\text{VaR}\)</span><!-- tail -->', []),
    ],
)
def test_the_first_use_of_a_term_in_prose_is_linked(text, links):
    assert linked(text) == links


def test_a_word_with_other_senses_is_linked_only_where_its_chapter_introduces_it():
    text = "<p>To the power 2. A test's <strong>Power</strong>.</p>"
    assert linked(text, "07a_x") == [("Power", "power-of-a-test")]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.sampled_from([*ENTRIES, "&lt;", "<em>", "</em>", "s", "-", " ", " ", "\n"])))
def test_linking_changes_no_text_and_links_no_term_twice(pieces):
    terms = [term for _, term in linked("".join(pieces))]
    assert len(terms) == len(set(terms))


@pytest.mark.parametrize(
    ("tex", "pieces"),
    [
        (r"a = 1, \qquad b > 0, \quad \{c\}", ["a = 1,", "b > 0,", r"\{c\}"]),
        (r"\left( a \quad b \right) \quad c", [r"\left( a \quad b \right)", "c"]),
        (r"\begin{cases} a \quad b \end{cases}", None),
        (r"\text{a \quad b} \rightarrow \leftarrow", None),
    ],
)
def test_a_formula_breaks_only_between_its_clauses(tex, pieces):
    assert clauses(tex) == (pieces or [tex])


def test_printed_sentences_wrap_and_printed_columns_do_not():
    article = html('<div class="cell_output"><pre>It is so.</pre><pre>xi   0.2</pre></div>')
    allow_breaks(article)
    assert [one.get("class") for one in article("pre")] == ["wraps", None]


def test_each_medium_gets_its_own_words():
    article = html(
        '<p><span data-page="Read">Run</span> it. <span data-print="">Drag it.</span></p>'
        '<ul><li><p><span data-page="">Click.</span></p></li></ul>'
    )
    reword(article, "page")
    assert article.get_text() == "Read it. Drag it." and not article.li
    reword(article, "print")
    assert article.get_text() == "Read it. "


def test_a_section_s_record_has_its_own_sentences_and_the_terms_that_it_teaches():
    article = html(
        '<section id="x"><h1>Tests</h1><p>One. Two.</p><div class="cell"><p>Show</p></div>'
        '<section id="y"><h2>Power</h2><p>Three.</p></section></section>'
    )
    inner, outer = records(article, "notebooks/07a_x.html", glossary(), "Uncertainty")
    assert (outer["title"], outer["sentences"]) == ("Tests", ["One.", "Two."])
    assert outer["names"] == ["Uncertainty"] and "Uncertainty" not in inner["names"]
    assert inner["url"] == "notebooks/07a_x.html#y" and "Power" in inner["names"]
