// What every page does: arrive from a search, show what is out of sight, and keep the menus right.
const SCROLLERS = "pre, samp, div.math, .text_html, .pst-scrollable-table-container, .picture";

function markSearchedWords() {
  const words = new URLSearchParams(location.search).get("mark");
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (!words || !target) return;
  const [first] = markWords(target.closest("li, dl, section") ?? target, words.split(" "));
  first?.closest("details")?.setAttribute("open", "");
  target.scrollIntoView({ behavior: "instant" });
  if (first?.getBoundingClientRect().bottom > 0.9 * innerHeight)
    first.scrollIntoView({ behavior: "instant", block: "center" });
}

// A figure that has had to shrink gets a button, and a tap on the figure does the same.
function offerToEnlarge(image) {
  const box = Object.assign(document.createElement("div"), { className: "picture" });
  const button = Object.assign(document.createElement("button"), { className: "enlarge" });
  const update = () => {
    button.textContent = box.classList.contains("large") ? "Shrink the figure" : "Enlarge the figure";
    button.hidden = box.clientWidth > 0.8 * image.naturalWidth;
  };
  image.replaceWith(box, button);
  box.append(image);
  button.onclick = image.onclick = () => button.hidden || (box.classList.toggle("large"), update());
  new ResizeObserver(update).observe(box);
}

// Say so above whatever scrolls sideways, and fade its edge while there is more.
function signpostScrolling(box) {
  const cue = Object.assign(document.createElement("div"), { className: "scroll-cue", ariaHidden: "true" });
  const update = () => {
    const hidden = box.scrollWidth - box.clientWidth;
    cue.hidden = hidden < 2;
    box.tabIndex = cue.hidden ? -1 : 0;
    box.classList.toggle("has-more", hidden - box.scrollLeft >= 2);
  };
  box.before(cue);
  box.addEventListener("scroll", update);
  document.fonts.addEventListener("loadingdone", update);
  new ResizeObserver(update).observe(box);
  update();
}

function showCurrentPage() {
  const current = [...document.querySelectorAll(".bd-docs-nav li.active > a")].at(-1);
  const menu = current?.closest(".bd-sidebar-primary");
  if (!menu) return;
  const place = current.getBoundingClientRect().top - menu.getBoundingClientRect().top;
  if (place < 0 || place > menu.clientHeight - 100) menu.scrollTop += place - menu.clientHeight / 3;
}

addEventListener("load", () => {
  const article = document.querySelector("article");
  article.querySelectorAll("img").forEach(offerToEnlarge);
  article.querySelectorAll(SCROLLERS).forEach(signpostScrolling);
  showCurrentPage();
  document.querySelector(".primary-toggle").addEventListener("click", showCurrentPage);
  for (const drawer of document.querySelectorAll("dialog[id$=sidebar-modal]"))
    drawer.addEventListener("click", (event) => event.target.closest("a") && drawer.close());
  document.fonts.ready.then(markSearchedWords);
});
