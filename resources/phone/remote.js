// The instructor's remote: it shows the true rhythm, and sends orders.

import { showChecklists } from "./checklist.js";
import { byId, complain, element, post, stayAwake, watch } from "./page.js";

const SAID_FOR_MS = 1500;
let said = 0;

function enable(isRunning) {
  for (const button of document.querySelectorAll("button:not(#start, #items *)")) button.disabled = !isRunning;
}

function rhythmButton([name, title]) {
  const button = element("button", title);
  Object.assign(button.dataset, { verb: "rhythm", detail: name });
  return button;
}

// A button that no longer applies keeps its place, so that the next one does not slide under the finger.
function showOffers(offers, isRunning) {
  for (const button of document.querySelectorAll(".offered")) {
    const isOffered = offers.includes(button.dataset.detail);
    button.hidden = !isRunning || (button.hidden && !isOffered);
    button.disabled = !isOffered;
  }
}

function showEnergy(energies, chosen) {
  const dial = byId("energy");
  dial.hidden = !energies.length;
  if (dial.dataset.shown === `${energies} ${chosen}`) return;
  dial.dataset.shown = `${energies} ${chosen}`;
  dial.replaceChildren(...energies.map((joules) => new Option(`${joules} J`, joules, false, joules === chosen)));
}

function show({ title = "", patients = [], rhythms = {}, is_running, can_start, ...more }) {
  if (!byId("rhythms").children.length) byId("rhythms").append(...Object.entries(rhythms).map(rhythmButton));
  byId("title").textContent = title;
  byId("patients").replaceChildren(...patients.map((text) => element("p", text)));
  byId("start").hidden = !can_start;
  enable(is_running);
  showOffers(more.offers ?? [], is_running);
  showEnergy(more.energies_j ?? [], more.energy_j);
  showChecklists(more.checklists ?? []);
  if (performance.now() > said + SAID_FOR_MS) complain("");
}

function lose() {
  show({ title: "Instructor's remote" });
  complain("The laptop cannot be reached, or its session has ended.");
}

async function order({ target }) {
  const { verb, detail } = target.dataset;
  if (!verb) return;
  const response = await post("orders", { verb, detail: verb === "marker" ? byId("note").value : detail }).catch(() => null);
  if (response?.ok && verb === "marker") byId("note").value = "";
  said = performance.now();
  complain(`${response?.ok ? "Sent" : "Not sent"}: ${target.textContent}`);
}

enable(false);
document.addEventListener("click", order);
byId("energy").addEventListener("change", async ({ target }) => {
  await post("orders", { verb: "energy", detail: target.value }).catch(() => null);
  target.dataset.shown = ""; // so that it goes back to the laptop's, if the order was lost
});
watch("views", show, lose);
stayAwake();
