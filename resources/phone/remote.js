// The instructor's remote: it shows the true rhythm, and sends orders.

import { showChecklists } from "./checklist.js";
import { sayUnlessBusy, sendOrdersTo, showEnergy, showOffers } from "./controls.js";
import { setClock } from "./orders.js";
import { byId, complain, element, stayAwake, watch } from "./page.js";

let wasRunning = false;

function rhythmButton([name, title]) {
  const button = element("button", title);
  Object.assign(button.dataset, { verb: "rhythm", detail: name });
  return button;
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
  sayUnlessBusy("");
}

function lose() {
  showOffers([], false);
  byId("patients").replaceChildren();
  sayUnlessBusy("The laptop cannot be reached. It may have been closed.");
}

function end(words) {
  stopWatching();
  lose();
  showChecklists([]);
  complain(words);
}

sendOrdersTo("orders");
const stopWatching = watch("views", show, lose);
stayAwake();
