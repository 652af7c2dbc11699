// A trainee's page. It measures nothing itself: it sends readings, and shows what comes back.

import { Metronome } from "./metronome.js";
import { byId, complain, element, post, stayAwake, watch } from "./page.js";
import { Sender } from "./sender.js";

const SCALES = { depth: [10, 80], rate: [60, 160] };
const NO_LAPTOP = "The laptop cannot be reached. Keep going: a short break in the network costs you nothing.";
const NO_MOTION = "This browser gives no motion. Allow motion sensors in its site settings, and load the page again.";
const REFUSED_MOTION = "Motion was not allowed. Close the browser fully, scan the code again, and tap Allow.";

let metronome;
let latest = {};

// Where storage is blocked, a page that is loaded again joins as a new phone.
function remembered() {
  try {
    return JSON.parse(sessionStorage.getItem(location.pathname) ?? localStorage.getItem("place")) ?? {};
  } catch {
    return {};
  }
}

function remember(place) {
  try {
    sessionStorage.setItem(location.pathname, JSON.stringify(place));
    localStorage.setItem("place", JSON.stringify(place));
  } catch {}
}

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
  part("target").textContent = `· aim for ${reading.low}–${reading.high}`;
  part("zone").style.left = `${percent(reading.low)}%`;
  part("zone").style.right = `${100 - percent(reading.high)}%`;
  part("marker").hidden = reading.value === null;
  part("marker").style.left = `${percent(reading.value)}%`;
}

function showResult({ title, outcome, score, findings }) {
  byId("outcome").textContent = title;
  byId("score").textContent = score;
  byId("score").dataset.outcome = outcome;
  byId("findings").replaceChildren(...findings.map((text) => element("li", text)));
}

function show(view) {
  latest = view;
  byId("live").hidden = Boolean(view.result);
  byId("result").hidden = !view.result;
  if (view.result) showResult(view.result);
  byId("title").textContent = view.title ?? "";
  byId("prompt").textContent = view.prompt || view.instruction || "";
  byId("prompt").classList.toggle("spoken", Boolean(view.prompt));
  showGauge("depth", view.depth);
  showGauge("rate", view.rate);
  metronome.perMin = view.beat_per_min;
}

// Old numbers must not look live. The beat goes on, since the trainee should.
function showLost() {
  const blank = (reading) => reading && { ...reading, text: "– –", note: "", mood: "idle", value: null };
  show({ ...latest, prompt: "", depth: blank(latest.depth), rate: blank(latest.rate) });
  complain(latest.result ? "" : NO_LAPTOP);
}

function ignoreThePalm() {
  for (const kind of ["touchstart", "touchmove", "gesturestart", "contextmenu", "dblclick"]) {
    byId("live").addEventListener(kind, (event) => event.preventDefault(), { passive: false });
  }
}

function begin({ key, everyMs }) {
  function end(words) {
    sender.stop();
    stopWatching();
    show({ result: latest.result });
    complain(words);
  }
  const sender = new Sender(`readings?key=${key}`, everyMs, end);
  const stopWatching = watch(
    `views?key=${key}`,
    (view) => {
      if (view.ended) return end(view.ended);
      show(view);
      complain(sender.isFailing ? NO_LAPTOP : sender.isIdle ? NO_MOTION : "");
    },
    showLost,
  );
  byId("welcome").remove(); // with its field, for which iOS would offer "shake to undo"
  show({});
  ignoreThePalm();
  stayAwake();
}

async function start(event) {
  event.preventDefault();
  const button = byId("welcome").querySelector("button");
  const name = byId("name")?.value ?? "";
  button.disabled = true;
  try {
    metronome ??= new Metronome(byId("beat"));
    // iOS asks only from within a tap.
    if ((await window.DeviceMotionEvent?.requestPermission?.()) === "denied") return complain(REFUSED_MOTION);
    const response = await post("join", { name, key: remembered().key });
    if (!response.ok) return complain(await response.text());
    const joined = await response.json();
    remember({ name, key: joined.key });
    complain("");
    begin(joined);
  } catch {
    complain("The laptop cannot be reached. Is this phone on its network?");
  } finally {
    button.disabled = false;
  }
}

if (byId("name")) byId("name").value ||= remembered().name ?? "";
byId("welcome").addEventListener("submit", start);
