// Buttons and a dial that send orders: on the remote, the team's tablet and a partner's phone.

import { Dial } from "./dial.js";
import { send } from "./orders.js";
import { byId, complain } from "./page.js";

const SAID_FOR_MS = { true: 1500, false: 8000 }; // by whether the order was done
const DOUBLE_TAP_MS = 600;
let saidUntilMs = 0;
let pending = 0; // orders with no answer yet
let lastTap = {};
let sending; // the `path` of the orders, and whether the page `isQuiet` about those that are done
let energy;

// A button sends its `data-verb`. Any other control names the order that it `data-needs`.
// One that stops applying keeps its place until the next drill, so that no other slides under the finger.
// So does one that does not apply yet, if it is among the drill's `controls`.
export function showOffers(offers, isNewDrill, controls = offers) {
  for (const control of document.querySelectorAll("button[data-verb]:not(#items *), [data-needs]")) {
    const { needs, verb = needs, detail } = control.dataset;
    const isAmong = (orders) => orders.includes(verb) || orders.includes(`${verb} ${detail}`);
    control.disabled = !isAmong(offers);
    if (control.matches(".offered")) control.hidden = !isAmong(controls) && (isNewDrill || control.hidden);
  }
}

export function showEnergy(energies, chosen) {
  energy.show(energies.map((joules) => [joules, `${joules} J`]), chosen);
}

// What became of an order comes first.
export function sayUnlessBusy(words) {
  if (!pending && performance.now() > saidUntilMs) complain(words);
}

export function refuse(words) {
  saidUntilMs = performance.now() + SAID_FOR_MS[false];
  complain(words);
}

// Resolves to whether it was done.
export async function order(fields, title) {
  const { path, isQuiet } = sending;
  pending++;
  complain(isQuiet ? "" : `Sending: ${title}`);
  const { isDone, words } = await send(path, fields, title, complain);
  pending--;
  if (isDone && isQuiet) return true;
  saidUntilMs = performance.now() + SAID_FOR_MS[isDone];
  complain(words);
  return isDone;
}

export function isDoubleTap({ target, timeStamp }) {
  if (target === lastTap.target && timeStamp - lastTap.timeStamp < DOUBLE_TAP_MS) return true;
  lastTap = { target, timeStamp };
  return false;
}

async function tap(event) {
  const { verb, detail, asks } = event.target.dataset;
  const title = event.target.textContent;
  if (!verb || isDoubleTap(event) || (asks && !confirm(asks))) return;
  const fields = { verb, detail: verb === "marker" ? byId("note").value : detail };
  if ((await order(fields, title)) && verb === "marker") byId("note").value = "";
}

export function sendOrdersTo(path, isQuiet = false) {
  sending = { path, isQuiet };
  energy = new Dial(byId("energy"), (detail, title) => order({ verb: "energy", detail }, title));
  showOffers([], true);
  document.addEventListener("click", tap);
}
