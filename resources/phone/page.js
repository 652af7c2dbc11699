// What the pages share. Whatever comes from the laptop is shown as text, never as markup.

const LOST_AFTER_MS = 2500;
const ANSWER_WITHIN_MS = 4000;

export const byId = (id) => document.getElementById(id);

export function element(tag, text) {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

// These two touch nothing that has not changed, or a tap or a scroll that is under way would be lost.
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

export function setLines(target, lines) {
  const shown = [...target.children].map((line) => line.textContent);
  if (shown.join("\n") !== lines.join("\n")) target.replaceChildren(...lines.map((line) => element("p", line)));
}

export function complain(words) {
  if (document.body.dataset.state !== "broken") byId("problem").textContent = words;
}

// A fault of the page's own must not pass for the network's.
function ownUp({ error, reason }) {
  complain(`This page has gone wrong (${(error ?? reason)?.message}). Load it again, and tell your instructor.`);
  document.body.dataset.state = "broken";
}
addEventListener("error", ownUp);
addEventListener("unhandledrejection", ownUp);

// A browser allows sound and the wake lock only just after a tap. A palm on the gauges counts as one.
export function atEachTap(act) {
  for (const kind of ["touchend", "click"]) document.addEventListener(kind, act, { capture: true });
}

export async function post(path, fields) {
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), ANSWER_WITHIN_MS);
  try {
    return await fetch(path, { method: "POST", body: JSON.stringify(fields), signal: giveUp.signal });
  } finally {
    clearTimeout(timer);
  }
}

// Calls `show` with each view and the laptop's time, and `lose` whenever none has come for a while.
// Returns a function that stops it.
export function watch(path, show, lose) {
  let source, timer;
  function wait() {
    clearTimeout(timer);
    timer = setTimeout(() => {
      source.close(); // a connection can die without a word
      open();
      lose();
    }, LOST_AFTER_MS);
  }
  function open() {
    source = new EventSource(path);
    source.onmessage = (event) => {
      wait();
      show(JSON.parse(event.data), Number(event.lastEventId));
    };
    wait();
  }
  open();
  return () => {
    clearTimeout(timer);
    source.close();
  };
}

// The browser lets go of the lock whenever the page is hidden.
export function stayAwake() {
  let held = null;
  async function lock() {
    if (document.hidden || (held && !held.released)) return;
    held = await navigator.wakeLock?.request("screen").catch(() => null);
  }
  document.addEventListener("visibilitychange", lock);
  atEachTap(lock);
  lock();
}
