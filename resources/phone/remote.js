// The instructor's remote: it shows the true rhythm, and sends orders.

import { showChecklists } from "./checklist.js";
import { send, setClock } from "./orders.js";
import { byId, complain, element, stayAwake, watch } from "./page.js";

const SAID_FOR_MS = { true: 1500, false: 8000 }; // by whether the order was done
const DOUBLE_TAP_MS = 600;
let saidUntilMs = 0;
let pending = 0; // orders with no answer yet
let lastTap = {};
let wasRunning = false;

function rhythmButton([name, title]) {
  const button = element("button", title);
  Object.assign(button.dataset, { verb: "rhythm", detail: name });
  return button;
}

// A button that stops applying keeps its place until the next drill, so that no other slides under the finger.
function showOffers(offers, isNewDrill) {
  for (const button of document.querySelectorAll("button[data-verb]:not(#items *)")) {
    const { verb, detail } = button.dataset;
    const isOffered = offers.includes(verb) || offers.includes(`${verb} ${detail}`);
    button.disabled = !isOffered;
    if (button.matches(".offered")) button.hidden = !isOffered && (isNewDrill || button.hidden);
  }
}

function showEnergy(energies, chosen) {
  const dial = byId("energy");
  dial.hidden = !energies.length;
  if (dial.dataset.shown === `${energies} ${chosen}`) return;
  dial.dataset.shown = `${energies} ${chosen}`;
  dial.replaceChildren(...energies.map((joules) => new Option(`${joules} J`, joules, false, joules === chosen)));
}

function show(view, laptopS) {
  if (view.ended) return end(view.ended);
  const { title = "", patients = [], rhythms = {}, offers = [] } = view;
  setClock(laptopS);
  if (!byId("rhythms").children.length) byId("rhythms").append(...Object.entries(rhythms).map(rhythmButton));
  showOffers(offers, view.is_running && (!wasRunning || title !== byId("drill").textContent));
  wasRunning = view.is_running;
  byId("drill").textContent = title;
  byId("patients").replaceChildren(...patients.map((text) => element("p", text)));
  byId("start").hidden = !view.is_a_class;
  showEnergy(view.energies_j ?? [], view.energy_j);
  showChecklists(view.checklists ?? []);
  if (!pending && performance.now() > saidUntilMs) complain("");
}

function lose() {
  showOffers([], false);
  byId("patients").replaceChildren();
  if (!pending && performance.now() > saidUntilMs) complain("The laptop cannot be reached. It may have been closed.");
}

function end(words) {
  stopWatching();
  lose();
  showChecklists([]);
  complain(words);
}

async function order(fields, title) {
  pending++;
  const { isDone, words } = await send(fields, title, complain);
  pending--;
  saidUntilMs = performance.now() + SAID_FOR_MS[isDone];
  complain(words);
  return isDone;
}

async function tap({ target, timeStamp }) {
  const { verb, detail } = target.dataset;
  if (!verb || (target === lastTap.target && timeStamp - lastTap.timeStamp < DOUBLE_TAP_MS)) return;
  lastTap = { target, timeStamp };
  if (verb === "finish" && !confirm("Finish the drill? If it has not run its course, it is incomplete.")) return;
  const isDone = await order({ verb, detail: verb === "marker" ? byId("note").value : detail }, target.textContent);
  if (isDone && verb === "marker") byId("note").value = "";
}

showOffers([], true);
document.addEventListener("click", tap);
byId("energy").addEventListener("change", async ({ target }) => {
  await order({ verb: "energy", detail: target.value }, `${target.value} J`);
  target.dataset.shown = ""; // so that it goes back to the laptop's, if the order was lost
});
const stopWatching = watch("views", show, lose);
stayAwake();
