// The team's controls that the tablet and the remote share: Sync, the pacer, drugs, and tasks.

import { isDoubleTap, order, refuse, showEnergy } from "./controls.js";
import { Dial } from "./dial.js";
import { byId, element, setLines, setText } from "./page.js";

const FIRST_PACER = [70, 0]; // a minute, and mA
const rate = new Dial(byId("pacer-rate"), turnPacer);
const current = new Dial(byId("pacer-current"), turnPacer);
let drugs = null;
let isPacing = false;
let isGiving = false;

function pace() {
  const [perMin, mA] = [rate.select.value, current.select.value];
  return order({ verb: "pace", detail: `${perMin} ${mA}` }, `Pace at ${perMin} a minute, ${mA} mA`);
}

// A pacer that is off is only set.
function turnPacer() {
  return isPacing && pace();
}

function showPacer({ rates_per_min, currents_ma }, pacer, isNewDrill) {
  const [perMin, mA] = pacer ?? (isNewDrill ? FIRST_PACER : []);
  const including = (all, one) => (one === undefined || all.includes(one) ? all : [...all, one].sort((a, b) => a - b));
  rate.show(including(rates_per_min, perMin).map((one) => [one, `${one} /min`]), perMin);
  current.show(including(currents_ma, mA).map((one) => [one, `${one} mA`]), mA);
  isPacing = Boolean(pacer);
  setText(byId("pace"), isPacing ? "Pacing: stop" : "Start pacing");
  byId("pace").setAttribute("aria-pressed", isPacing);
}

// No dose and no unit is ever filled in, since choosing them is what is trained.
function offerUnits() {
  const { units = [] } = drugs.find(({ name }) => name === byId("drug").value) ?? {};
  byId("unit").replaceChildren(new Option("Unit", ""), ...units.map((unit) => new Option(unit)));
  byId("amount").value = "";
}

function forgetDrug() {
  byId("drug").value = "";
  offerUnits();
}

async function give(event) {
  if (isDoubleTap(event) || isGiving) return;
  const [drug, amount, unit] = ["drug", "amount", "unit"].map((id) => byId(id).value.trim());
  if (!(drug && unit && /^\d*[.,]?\d+$/.test(amount))) return refuse("Choose a drug, type a number, and choose its unit.");
  const title = `${byId("drug").selectedOptions[0].text} ${amount} ${unit}`;
  isGiving = true;
  if (await order({ verb: "give", detail: `${drug} ${amount} ${unit}` }, title)) forgetDrug();
  isGiving = false;
}

function taskButton([detail, title]) {
  const button = element("button", title);
  Object.assign(button.dataset, { verb: "task", detail });
  return button;
}

function layOut(stock) {
  drugs = stock.drugs;
  byId("drug").append(new Option("Drug", ""), ...drugs.map(({ name, title }) => new Option(title, name)));
  for (const [id, tasks] of Object.entries(stock.tasks)) byId(id).append(...Object.entries(tasks).map(taskButton));
}

export function showCare(view, isNewDrill) {
  const { stock, is_synchronised = false, done = [] } = view;
  showEnergy(view.energies_j ?? [], view.energy_j);
  setText(byId("sync"), is_synchronised ? "Sync is on" : "Sync");
  byId("sync").dataset.detail = is_synchronised ? "off" : "on";
  byId("sync").setAttribute("aria-pressed", is_synchronised);
  if (!stock) return;
  if (!drugs) layOut(stock);
  if (isNewDrill) forgetDrug();
  showPacer(stock, view.pacer, isNewDrill);
  setLines(byId("given"), view.given);
  setLines(byId("answers"), view.answers);
  for (const button of document.querySelectorAll("[data-verb=task]")) {
    button.classList.toggle("done", done.includes(button.dataset.detail));
  }
}

// Each button of `#tabs` shows what is `data-under` its name.
export function showTab(name) {
  for (const tab of byId("tabs").children) tab.setAttribute("aria-pressed", tab.dataset.tab === name);
  for (const part of document.querySelectorAll("[data-under]")) {
    part.classList.toggle("away", name !== null && part.dataset.under !== name);
  }
}

byId("tabs").addEventListener("click", ({ target }) => target.dataset.tab && showTab(target.dataset.tab));
byId("drug").addEventListener("change", offerUnits);
byId("give").addEventListener("click", give);
byId("pace").addEventListener("click", (event) => {
  if (isDoubleTap(event)) return;
  if (isPacing) order({ verb: "pace", detail: "off" }, "Stop pacing");
  else pace();
});
