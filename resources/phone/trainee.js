// A trainee's page. It measures nothing itself: it sends readings, and shows what comes back.

import { Metronome } from "./metronome.js";
import { byId, element, post, stayAwake, watch } from "./page.js";
import { remember, remembered } from "./place.js";
import { whenInPlace } from "./placing.js";
import { Sender } from "./sender.js";
import { enter } from "./states.js";

const SCALES = { depth: [10, 80], rate: [60, 160] };
const COUNTDOWN_S = 3;
const USUAL_FREE_S = 20; // of a break outside a drill, before it is called long
const BEAT_GOES_ON_S = 60; // without the laptop
const STORY_FIRST_MS = 4000; // for which no prompt covers a new turn of the story
const LOCK_TOLD_FOR_MS = 10000;
const name = decodeURIComponent(location.hash.slice(1));

let metronome;
let latest = {};
let storyMs = -Infinity;
let stage = null; // "placing" or "counting", before it measures
let locked = null; // the last spell out of sight: its `seconds`, and `untilMs` it is spoken of

function showGauge(name, reading) {
  const gauge = byId(name);
  gauge.hidden = !reading;
  if (!reading) return;
  const part = (kind) => gauge.querySelector(`.${kind}`);
  const [least, most] = SCALES[name];
  const percent = (value) => Math.min(99, Math.max(1, (100 * (value - least)) / (most - least)));
  gauge.dataset.mood = reading.mood;
  part("value").textContent = reading.text;
  part("note").textContent = reading.note;
  part("target").textContent = reading.aim;
  part("zone").style.left = `${percent(reading.low)}%`;
  part("zone").style.right = `${100 - percent(reading.high)}%`;
  part("marker").hidden = reading.value === null;
  part("marker").style.left = `${percent(reading.value)}%`;
}

function showResult(result) {
  byId("whose").textContent = result.name;
  byId("outcome").textContent = result.title;
  byId("because").textContent = result.because;
  byId("points").hidden = !result.has_score;
  byId("score").textContent = result.score;
  byId("score").dataset.outcome = result.outcome;
  byId("means").textContent = result.means.join(" · ");
  byId("findings").replaceChildren(...result.findings.map((text) => element("li", text)));
}

function show(view) {
  if (view.costs && view.instruction !== latest.instruction) storyMs = performance.now();
  const prompt = performance.now() - storyMs < STORY_FIRST_MS ? "" : view.prompt;
  latest = view;
  byId("placing").hidden = !stage;
  byId("live").hidden = Boolean(stage || view.result);
  byId("result").hidden = Boolean(stage) || !view.result;
  if (view.result) showResult(view.result);
  byId("live").classList.toggle("words-only", !view.depth);
  byId("title").textContent = view.title ?? "";
  byId("notice").textContent = view.notice ?? "";
  byId("news").textContent = view.news ?? "";
  byId("prompt").textContent = prompt || view.instruction || "";
  byId("prompt").classList.toggle("spoken", Boolean(prompt));
  showGauge("depth", view.depth);
  showGauge("rate", view.rate);
  metronome.perMin = stage ? null : view.beat_per_min;
}

// Old numbers and news must not look live. The beat goes on for a while, since the trainee should.
function showLost(seconds) {
  const blank = (reading) => reading && { ...reading, text: "– –", note: "", mood: "idle", value: null };
  const beat_per_min = seconds < BEAT_GOES_ON_S ? latest.beat_per_min : null;
  show({ ...latest, prompt: "", news: "", beat_per_min, depth: blank(latest.depth), rate: blank(latest.rate) });
  const { costs } = latest;
  enter(seconds > (costs?.free_s ?? USUAL_FREE_S) ? "long-break" : "short-break", { seconds, costs });
}

function tellHowItStands(sender) {
  const { costs, trouble } = latest;
  if (sender.isFailing) enter("short-break", { costs });
  else if (locked && Date.now() < locked.untilMs) enter("was-locked", { ...locked, costs });
  else if (sender.isIdle && !document.hidden && !latest.result) enter("no-motion");
  else enter(stage ?? "connected", { trouble });
}

// By the wall clock, since a page's own can stand still while the phone sleeps.
function noteLocks(onReturn) {
  let hiddenMs = null;
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) return (hiddenMs = Date.now());
    const seconds = hiddenMs ? Math.round((Date.now() - hiddenMs) / 1000) : 0;
    if (seconds && !stage && !latest.result) locked = { seconds, untilMs: Date.now() + LOCK_TOLD_FOR_MS };
    onReturn();
  });
}

// A class has a countdown of its own, and whoever is compressing already needs none.
async function getInPlace(sender, isInAClass) {
  stage = "placing";
  byId("step").textContent = "Lay the phone on the chest";
  byId("now").hidden = false;
  const how = await whenInPlace(byId("now"));
  if (how === "lying" && !isInAClass) {
    stage = "counting";
    byId("now").hidden = true;
    for (let left = COUNTDOWN_S; left > 0; left--) {
      byId("step").textContent = `Get ready: ${left}`;
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
  stage = null;
  sender.goOn();
  show(latest);
}

function ignoreThePalm() {
  for (const kind of ["touchstart", "touchmove", "gesturestart", "contextmenu", "dblclick"]) {
    byId("live").addEventListener(kind, (event) => event.preventDefault(), { passive: false });
  }
}

function begin({ key, everyMs, isNew, isInAClass }) {
  let heardMs = Date.now();
  function end(words, result = latest.result) {
    sender.stop();
    stopWatching();
    stage = null;
    show({ result });
    byId("next").hidden = true;
    enter("ended", { words });
  }
  function hear(view) {
    if (view.ended) return end(view.ended, view.result);
    heardMs = Date.now();
    // A result is read in the hand, so the next drill waits until the phone is back on the chest.
    if (view.result && latest.title && !isInAClass) sender.rest();
    if (!view.result && sender.isPlacing && !stage) getInPlace(sender, isInAClass);
    show(view);
    tellHowItStands(sender);
  }
  const hasSound = () => document.hidden || metronome.isHeard;
  const sender = new Sender({ path: `readings?key=${key}`, everyMs, isPlacing: isNew, hasSound, onRefused: end });
  const stopWatching = watch(`views?key=${key}`, hear, () => showLost(Math.round((Date.now() - heardMs) / 1000)));
  stage = isNew ? "placing" : null;
  byId("welcome").remove();
  byId("next").textContent = `Stay on this page for the next ${isInAClass ? "round" : "drill"}.`;
  show({});
  enter(stage ?? "connected");
  ignoreThePalm();
  noteLocks(() => (heardMs = Date.now()));
  if (isNew) getInPlace(sender, isInAClass);
}

async function join() {
  // iOS asks only from within a tap.
  const permission = await window.DeviceMotionEvent?.requestPermission?.().catch(() => "denied");
  if (permission === "denied") return enter("motion-refused");
  const response = await post("join", { name, key: remembered().key, placing: true }).catch(() => null);
  if (!response) return enter("not-reached");
  if (!response.ok) return enter("refused", { words: await response.text() });
  const joined = await response.json();
  remember({ ...remembered(), name: name || remembered().name, key: joined.key });
  begin(joined);
}

async function start(event) {
  event.preventDefault();
  const button = byId("start");
  button.disabled = true;
  try {
    if (!metronome) stayAwake(); // before any wait, while the tap still counts
    metronome ??= new Metronome(byId("beat"));
    await join();
  } finally {
    button.disabled = false;
  }
}

async function greetAgain(key) {
  const response = await fetch(`place?key=${encodeURIComponent(key)}`).catch(() => null);
  const place = response?.ok ? await response.json() : null;
  if (!place || !byId("welcome")) return;
  byId("greeting").textContent = place.isInADrill ? "Your drill is still running" : "Your place is kept";
  byId("again").hidden = !place.isInADrill;
  byId("start").textContent = "Start measuring again";
  byId("first").hidden = true;
  enter("returning");
}

byId("named").hidden = location.search !== "?named";
byId("own-name").textContent = name;
byId("welcome").addEventListener("submit", start);
enter("welcome");
if (remembered().key) greetAgain(remembered().key);
window.isRunning = true;
