// Buttons and a dial that send orders, on the remote and on a partner's phone.

import { send } from "./orders.js";
import { byId, complain } from "./page.js";

const SAID_FOR_MS = { true: 1500, false: 8000 }; // by whether the order was done
const DOUBLE_TAP_MS = 600;
let saidUntilMs = 0;
let pending = 0; // orders with no answer yet
let lastTap = {};

// A button that stops applying keeps its place until the next drill, so that no other slides under the finger.
export function showOffers(offers, isNewDrill) {
  for (const button of document.querySelectorAll("button[data-verb]:not(#items *)")) {
    const { verb, detail } = button.dataset;
    const isOffered = offers.includes(verb) || offers.includes(`${verb} ${detail}`);
    button.disabled = !isOffered;
    if (button.matches(".offered")) button.hidden = !isOffered && (isNewDrill || button.hidden);
  }
}

export function showEnergy(energies, chosen) {
  const dial = byId("energy");
  dial.hidden = !energies.length;
  if (dial.dataset.shown === `${energies} ${chosen}`) return;
  dial.dataset.shown = `${energies} ${chosen}`;
  dial.replaceChildren(...energies.map((joules) => new Option(`${joules} J`, joules, false, joules === chosen)));
}

// What became of an order comes first.
export function sayUnlessBusy(words) {
  if (!pending && performance.now() > saidUntilMs) complain(words);
}

async function order(path, fields, title) {
  pending++;
  const { isDone, words } = await send(path, fields, title, complain);
  pending--;
  saidUntilMs = performance.now() + SAID_FOR_MS[isDone];
  complain(words);
  return isDone;
}

async function tap(path, { target, timeStamp }) {
  const { verb, detail } = target.dataset;
  if (!verb || (target === lastTap.target && timeStamp - lastTap.timeStamp < DOUBLE_TAP_MS)) return;
  lastTap = { target, timeStamp };
  if (verb === "finish" && !confirm("Finish the drill? If it has not run its course, it is incomplete.")) return;
  const fields = { verb, detail: verb === "marker" ? byId("note").value : detail };
  if ((await order(path, fields, target.textContent)) && verb === "marker") byId("note").value = "";
}

export function sendOrdersTo(path) {
  showOffers([], true);
  document.addEventListener("click", (event) => tap(path, event));
  byId("energy").addEventListener("change", async ({ target }) => {
    await order(path, { verb: "energy", detail: target.value }, `${target.value} J`);
    target.dataset.shown = ""; // so that it goes back to the laptop's, if the order was lost
  });
}
