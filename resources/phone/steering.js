// The instructor's hand on the remote: pause, the phases, and the vital signs.

import { isDoubleTap, order, refuse } from "./controls.js";
import { Dial } from "./dial.js";
import { byId, element, setText } from "./page.js";

const ENDS = "This ends the drill. Go on?";
const STEPS_BACK = "Step back? The drill is then teaching, and cannot be passed.";
const earlier = new Dial(byId("earlier"));
const consciousness = new Dial(byId("consciousness"), (detail, title) => order({ verb: "consciousness", detail }, title));
let vitals = [];
let chosen = "heart_rate";

function showPause(isPaused) {
  setText(byId("pause"), isPaused ? "Paused: go on" : "Pause");
  byId("pause").dataset.verb = isPaused ? "go-on" : "pause";
  byId("pause").setAttribute("aria-pressed", isPaused);
}

// There are as many places as any phase needs, so that nothing below them moves.
function showPhases({ now, ways, most_ways, seen }) {
  const places = byId("ways").children;
  if (places.length !== most_ways) byId("ways").replaceChildren(...Array.from(Array(most_ways), () => element("button", "")));
  [...places].forEach((button, place) => {
    const { title = "", detail = "", ends } = ways[place] ?? {};
    setText(button, title);
    Object.assign(button.dataset, { verb: "phase", detail, asks: ends ? ENDS : "" });
  });
  setText(byId("phase"), `Now: ${now}`);
  earlier.show(seen);
  aimStepBack();
}

function aimStepBack() {
  Object.assign(byId("step-back").dataset, { detail: byId("earlier").value, asks: STEPS_BACK });
}

function vitalButton({ name, title }) {
  const button = element("button", "");
  button.append(element("small", title.replace(" pressure", "")), element("b", ""));
  button.dataset.needs = name;
  button.addEventListener("click", () => {
    chosen = name;
    byId("value").value = "";
    showVitals();
  });
  return button;
}

function showVitals() {
  if (!byId("vitals").children.length) byId("vitals").append(...vitals.map(vitalButton));
  vitals.forEach(({ name, value }, place) => {
    const button = byId("vitals").children[place];
    setText(button.lastChild, value);
    button.setAttribute("aria-pressed", name === chosen);
  });
  const { title, unit, limits } = vitals.find(({ name }) => name === chosen);
  setText(byId("limits"), limits ? `${title}: ${limits[0]} to ${limits[1]} ${unit}` : `${title} cannot be set now`);
  byId("steer").dataset.needs = chosen;
}

const numberIn = (id) => (byId(id).value.trim() ? Number(byId(id).value.replace(",", ".")) : NaN);

function steer(event) {
  if (isDoubleTap(event)) return;
  const { title, unit, limits } = vitals.find(({ name }) => name === chosen);
  const [value, overS] = [numberIn("value"), byId("over").value.trim() ? numberIn("over") : 0];
  if (!(limits[0] <= value && value <= limits[1])) return refuse(`Not done: type a value from ${limits[0]} to ${limits[1]}.`);
  if (!(overS >= 0)) return refuse("Not done: type the time in seconds.");
  order({ verb: chosen, detail: `${value} ${overS}` }, `${title} to ${value} ${unit}, over ${overS} s`);
}

export function showSteering(view) {
  showPause(Boolean(view.is_paused));
  byId("phases").hidden = !view.phases;
  if (view.phases) showPhases(view.phases);
  if (!view.vitals) return;
  vitals = view.vitals;
  showVitals();
  consciousness.show(view.levels, view.consciousness);
}

export function blankSteering() {
  for (const value of byId("vitals").querySelectorAll("b")) setText(value, "–");
  setText(byId("phase"), "Now: not known");
}

byId("earlier").addEventListener("change", aimStepBack);
byId("steer").addEventListener("click", steer);
