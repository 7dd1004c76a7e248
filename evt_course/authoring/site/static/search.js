// The search page. MiniSearch ranks the records that search.py wrote.
const MOST_HITS = 40;
const LOOSELY = { combineWith: "OR", fuzzy: (word) => word.length > 4 && 2 };
const tokenize = (text) => text.replace(/\\\(.*?\\\)/g, " ").match(WORD) ?? [];
const wordsOf = (text) => tokenize(text).map(plain).filter(Boolean);

const index = new MiniSearch({
  fields: ["title", "names", "sentences"],
  tokenize,
  processTerm: plain,
  searchOptions: {
    combineWith: "AND",
    boost: { title: 5, names: 2 },
    boostDocument: (id) => RECORDS[id].weight,
    prefix: (word) => word.length > 3,
    fuzzy: (word) => word.length > 4 && 1, // "generalized", and slips of the finger
  },
});
index.addAll(RECORDS.map((record, id) => ({ id, ...record })));

// Return the hits, best first. What goes by just that name, or nearly, comes before the rest.
function find(query, options) {
  const wanted = wordsOf(query);
  const named = ({ names, weight, terms }) => {
    const rivals = names.map(wordsOf).filter((name) => name.length === wanted.length);
    const among = (words) => rivals.some((name) => name.every((word) => words.includes(word)));
    return weight * (among(wanted) + among(terms));
  };
  const hits = index.search(query.replace(/^\s*evt\.(?=\w)/, ""), options);
  return hits.map(({ id, terms }) => ({ ...RECORDS[id], terms })).sort((a, b) => named(b) - named(a));
}

function snippet({ sentences, terms }) {
  const count = (sentence) => terms.filter((term) => wordsOf(sentence).includes(term)).length;
  return sentences.reduce((best, next) => (count(next) > count(best) ? next : best), sentences[0] ?? "");
}

function item(hit) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const href = hit.url.replace("#", `?${new URLSearchParams({ mark: hit.terms.join(" ") })}#`);
  const text = make("p", { textContent: snippet(hit) }), result = make("li");
  result.append(make("a", { href, textContent: hit.title }));
  if (hit.page !== hit.title) result.append(make("small", { textContent: hit.page }));
  result.append(text);
  renderMathInElement(result, katex_options);
  markWords(text, hit.terms);
  return result;
}

function show(query) {
  const close = find(query), hits = close.length ? close : find(query, LOOSELY);
  const some = hits.length > MOST_HITS ? `The best ${MOST_HITS} of ` : "";
  const nearest = hits.length ? "Nothing has just those words. These come nearest." : "Nothing found.";
  const told = close.length ? `${some}${hits.length} found.` : nearest;
  document.querySelector("#search-status").textContent = query.trim() && told;
  document.querySelector("#search-hits").replaceChildren(...hits.slice(0, MOST_HITS).map(item));
}

const field = document.querySelector("article input[type=search]");
field.value = new URLSearchParams(location.search).get("q") ?? "";
field.addEventListener("input", () => {
  history.replaceState(null, "", `?${new URLSearchParams({ q: field.value })}`);
  show(field.value);
});
show(field.value);
field.focus();
