// Save each field as it is typed, and never leave an answer while something is unsaved.
"use strict";

const PAUSE = 300; // milliseconds without a key, after which a field is saved
const RETRY = 2000;
const find = (id) => document.getElementById(id);
const form = document.querySelector("form");
const fields = [...document.querySelectorAll("[data-held]")];
const sent = new Map(fields.map((field) => [field, field.defaultValue.trim()]));
const clashes = new Set(); // fields that wait for a key before they overwrite another's typing
let queue = Promise.resolve(true);
let timer;

async function post(address, entry) {
  const body = JSON.stringify(entry);
  const reply = await fetch(address, { method: "POST", body }).catch(() => {
    throw new Error("`evt-course mark` is no longer running.");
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

// A blank mark or penalty is never sent: it has to be withdrawn.
function waiting(field) {
  const value = field.value.trim();
  return value !== sent.get(field) && (value !== "" || field.id === "comment");
}

async function saveField(field) {
  const value = field.value.trim();
  if (!clashes.has(field)) {
    const entry = { ...form.dataset, field: field.id, value, was: field.dataset.held };
    const reply = await post("save", entry);
    field.dataset.held = reply.held;
    if (!reply.clash) {
      if (value.toLowerCase() === "withdraw") field.value = reply.held;
      sent.set(field, value.toLowerCase() === "withdraw" ? reply.held : value);
      find("standing").textContent = reply.standing;
      if (find("tally")) find("tally").textContent = reply.tally;
      find("told").textContent = "";
      return;
    }
    sent.set(field, reply.held);
    clashes.add(field);
  }
  const held = field.dataset.held;
  throw new Error(`The ${field.id} was changed elsewhere, to “${held}”. Type again to replace it.`);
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

async function go(address) {
  // Keys that are meant for the next answer must not land in this one.
  for (const field of fields) field.readOnly = true;
  if (await save()) location.href = address;
  else for (const field of fields) field.readOnly = false;
}

// The earlier comments that hold what is being typed on the last line.
function offered() {
  const lines = find("comment").value.split("\n").map((line) => line.trim());
  const buttons = [...find("earlier").children];
  const whole = buttons.some((button) => button.textContent === lines.at(-1));
  const typed = whole ? "" : lines.at(-1).toLowerCase();
  const fits = (button) => button.textContent.toLowerCase().includes(typed);
  const narrowed = typed !== "" && buttons.some(fits);
  for (const button of buttons) {
    button.hidden = lines.includes(button.textContent) || (narrowed && !fits(button));
  }
  return { buttons: buttons.filter((button) => !button.hidden), narrowed };
}

function reuse(line) {
  const comment = find("comment");
  const lines = comment.value.split("\n");
  // The few letters typed to find it give way. A comment that is saved already stays.
  if (offered().narrowed && lines.at(-1) !== comment.defaultValue.split("\n").at(-1)) lines.pop();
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
  if (key === "Enter" && fields.includes(target) && !(inComment && shiftKey)) {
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
    if (target.matches("input") && !target.value.trim()) target.value = sent.get(target);
  });
  form.addEventListener("click", ({ target }) => {
    const field = find(target.dataset.withdraws);
    if (field) {
      field.value = "withdraw";
      field.focus();
      clashes.delete(field);
      save();
    } else if (target.matches("#earlier button")) reuse(target.textContent);
  });
  offered();
  find("mark").focus();
  find("mark").select();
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
