// What counts as the same word, for the search and for the marks on the page that it leads to.
const WORD = /[\p{L}\p{N}\p{M}]+(?:['’]s\b)?/gu;
const GREEK = { α: "alpha", η: "eta", θ: "theta", ξ: "xi", τ: "tau", χ: "chi" };
const COMMON = new Set("a an and are at by do for how i in is my of on the to what".split(" "));

// Drop case, accents and the commonest endings. A common word becomes nothing.
function plain(word) {
  const bare = word.normalize("NFD").replace(/\p{M}|['’]s$/gu, "").toLowerCase();
  if (COMMON.has(bare)) return "";
  return GREEK[bare] ?? bare.replace(/(?<=..[^s])s$/, "").replace(/(?<=.{4})(ing|ed|e)$/, "");
}

// Put <mark> round each of these plain words in an element's prose, and return the marks.
function markWords(element, words) {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT), texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode);
  for (const text of texts) {
    if (text.parentElement.closest(".math, .katex, .cell, .course-bar")) continue;
    for (const { 0: word, index } of [...text.data.matchAll(WORD)].reverse()) {
      if (!words.includes(plain(word))) continue;
      const range = new Range();
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      range.surroundContents(document.createElement("mark"));
    }
  }
  return element.querySelectorAll("mark");
}
