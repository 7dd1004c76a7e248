// Save each field as it is typed, and never leave an answer while something is unsaved.
"use strict";

const PAUSE = 300; // milliseconds without a key, after which a field is saved
const RETRY = 2000;
const WITHDRAW = "withdraw";
const find = (id) => document.getElementById(id);
const form = document.querySelector("form");
const fields = [...document.querySelectorAll("[data-held]")];
const sent = new Map(fields.map((field) => [field, field.defaultValue.trim()]));
const before = new Map(sent); // what each held before the marker began to type in it
const clashes = new Set(); // fields that wait for a key before they overwrite another's typing
let queue = Promise.resolve(true);
let timer, quiet;

async function post(address, entry) {
  const body = JSON.stringify(entry);
  const reply = await fetch(address, { method: "POST", body }).catch(() => {
    throw new Error("`evt-course mark` has stopped. Copy your text, and start it again.");
  });
  if (reply.ok) return reply.json();
  throw Object.assign(new Error(await reply.text()), { busy: reply.status === 503 });
}

function say(text, unsaved = false) {
  find("saved").textContent = text;
  find("saved").classList.toggle("unsaved", unsaved);
}

function saveSoon(delay) {
  clearTimeout(timer);
  timer = setTimeout(save, delay);
}

const blank = (field) => field.id !== "comment" && field.value.trim() === "";
// A blank erases nothing: not even the ".5" that was deleted on the way to it.
const kept = (field) => (before.get(field).startsWith(sent.get(field)) ? before : sent).get(field);
const wanted = (field) => (blank(field) ? kept(field) : field.value.trim());
const waiting = (field) => wanted(field) !== sent.get(field);

// Put a value in the sheet. Return why it cannot count, if it cannot.
async function store(field, value) {
  const entry = { ...form.dataset, field: field.id, was: field.dataset.held };
  const reply = await post("save", { ...entry, value: value || WITHDRAW });
  field.dataset.held = reply.held;
  if (reply.invalid) return reply.invalid;
  if (reply.clash) clashes.add(field);
  else {
    find("standing").textContent = reply.standing;
    if (find("tally")) find("tally").textContent = reply.tally;
    find("told").textContent = "";
  }
  const withdrawn = value.toLowerCase() === WITHDRAW && !reply.clash;
  if (withdrawn) field.value = reply.held;
  if (withdrawn || reply.clash) before.set(field, reply.held);
  sent.set(field, withdrawn || reply.clash ? reply.held : value);
}

async function saveField(field) {
  const value = wanted(field);
  const invalid = !clashes.has(field) && (await store(field, value));
  // The "2" that was saved on the way to "25", or to "2 days", does not stay.
  const onTheWay = sent.get(field) !== before.get(field) && value.startsWith(sent.get(field));
  if (invalid && onTheWay) await store(field, before.get(field));
  if (invalid) throw new Error(invalid);
  if (clashes.has(field)) {
    const held = field.dataset.held;
    throw new Error(`The ${field.id} was changed elsewhere, to “${held}”. Type again to replace it.`);
  }
}

async function saveAll() {
  let fault = "";
  const due = fields.filter(waiting);
  for (const field of fields) field.ariaInvalid = "false";
  for (const field of due) {
    try {
      await saveField(field);
    } catch (error) {
      field.ariaInvalid = "true";
      fault = error.message + (error.busy ? " Trying again…" : "");
      if (error.busy) saveSoon(RETRY);
    }
  }
  if (fault) say(`Not saved. ${fault}`, true);
  else if (fields.some(waiting)) return saveAll();
  else if (due.length || find("saved")?.textContent) say("Saved.");
  return !fault;
}

function save() {
  return (queue = queue.then(saveAll));
}

function hold(held) {
  for (const field of fields) field.readOnly = held;
}

async function go(address) {
  const emptied = fields.find((field) => blank(field) && kept(field));
  if (emptied) {
    emptied.value = kept(emptied);
    await save();
    return say(`A blank erases nothing. To take back the ${emptied.id}, type ${WITHDRAW}.`, true);
  }
  hold(true); // keys that are meant for the next answer must not land in this one
  if (await save()) location.href = address;
  else {
    hold(false);
    sessionStorage.removeItem("early");
  }
}

// Once a key has been lost between two pages, those after it would go to the wrong student.
function waitForQuiet() {
  hold(true);
  say("Keys typed before this page had opened were ignored. Carry on from here.", true);
  clearTimeout(quiet);
  quiet = setTimeout(() => {
    hold(false);
    sessionStorage.removeItem("early");
    quiet = null;
  }, 2 * PAUSE);
}

// Show the earlier comments. If some begin as the last line does, they would complete it.
function offered() {
  const lines = find("comment").value.split("\n").map((line) => line.trim());
  const unused = (button) => !lines.includes(button.textContent);
  const typed = lines.at(-1).toLowerCase();
  const fits = (button) => button.textContent.toLowerCase().startsWith(typed);
  const all = [...find("earlier").children];
  const completing = all.every((b) => b.textContent !== lines.at(-1)) && all.some(fits);
  for (const button of all) button.hidden = !unused(button) || (completing && !fits(button));
  return { buttons: all.filter((button) => !button.hidden), completing };
}

function reuse(line) {
  const comment = find("comment");
  const lines = comment.value.split("\n").slice(0, offered().completing ? -1 : undefined);
  comment.value = [...lines.filter((each) => each.trim()), line].join("\n");
  comment.focus();
  comment.dispatchEvent(new Event("input", { bubbles: true }));
}

function onKey(event) {
  const { key, target, shiftKey } = event;
  const { buttons } = offered();
  const at = buttons.indexOf(target);
  const inComment = target.id === "comment";
  if (event.isComposing) return;
  if (quiet) waitForQuiet();
  else if (target.readOnly && key.length === 1) sessionStorage.setItem("early", "yes");
  else if (key === "Enter" && fields.includes(target) && !(inComment && shiftKey)) {
    go(find(shiftKey ? "back" : "onward").href);
  } else if (key === "PageDown" || key === "PageUp") {
    find("answer").scrollBy(0, (key === "PageUp" ? -0.8 : 0.8) * find("answer").clientHeight);
  } else if (key === "ArrowDown" && inComment && target.selectionEnd === target.value.length) {
    buttons[0]?.focus();
  } else if (at >= 0 && ["ArrowDown", "ArrowUp", "Escape"].includes(key)) {
    const next = { ArrowDown: Math.min(at + 1, buttons.length - 1), ArrowUp: at - 1 }[key];
    (buttons[next] ?? find("comment")).focus();
  } else return;
  event.preventDefault();
}

if (form) {
  form.addEventListener("keydown", onKey);
  form.addEventListener("input", (event) => {
    clashes.delete(event.target);
    offered();
    say("Saving…");
    saveSoon(PAUSE);
  });
  form.addEventListener("focusout", ({ target }) => {
    if (!fields.includes(target)) return;
    if (blank(target)) target.value = kept(target);
    save().then((saved) => {
      if (saved && document.activeElement !== target) before.set(target, sent.get(target));
    });
  });
  form.addEventListener("click", ({ target }) => {
    const field = find(target.dataset.withdraws);
    if (field) {
      field.value = WITHDRAW;
      field.focus();
      clashes.delete(field);
      save();
    } else if (target.matches("#earlier button")) reuse(target.textContent);
  });
  offered();
  find("mark").focus();
  find("mark").select();
  if (sessionStorage.getItem("early")) waitForQuiet();
  // Open the code at this question or, for a written one, at the work that leads up to it.
  const order = [...document.querySelectorAll("nav a")];
  const upTo = order.slice(0, 1 + order.findIndex((link) => link.ariaCurrent));
  const names = upTo.map((link) => new URL(link.href).searchParams.get("question"));
  const parts = [...find("work").children].filter((part) => names.includes(part.dataset.under));
  addEventListener("load", () => find("work").scrollTo(0, parts.at(-1)?.offsetTop ?? 0));
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    go(link.href);
  }
});
addEventListener("beforeunload", (event) => fields.some(waiting) && event.preventDefault());
addEventListener("pageshow", (event) => event.persisted && location.reload());

find("upload").addEventListener("click", async () => {
  if (!(await save())) return;
  find("told").textContent = "Writing…";
  find("told").textContent = await post("upload", {}).then(
    (reply) => reply.lines.join("\n"),
    (error) => `Not written. ${error.message}`,
  );
});
if (!form) (find("start") ?? find("upload")).focus();
