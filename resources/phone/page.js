// What both pages share. Whatever comes from the laptop is shown as text, never as markup.

const LOST_AFTER_MS = 2500;
const ANSWER_WITHIN_MS = 4000;

export const byId = (id) => document.getElementById(id);

export function element(tag, text) {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

export function complain(words) {
  byId("problem").textContent = words;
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

// Calls `show` with each view, and `lose` whenever none has come for a while. Returns a function that stops it.
export function watch(path, show, lose) {
  let source, timer;
  function wait() {
    clearTimeout(timer);
    timer = setTimeout(() => {
      lose();
      source.close(); // a connection can die without a word
      open();
    }, LOST_AFTER_MS);
  }
  function open() {
    source = new EventSource(path);
    source.onmessage = (event) => {
      wait();
      show(JSON.parse(event.data));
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
  const lock = () => document.hidden || navigator.wakeLock?.request("screen").catch(() => {});
  document.addEventListener("visibilitychange", lock);
  lock();
}
