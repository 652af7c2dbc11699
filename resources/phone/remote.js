// The instructor's remote: it shows the truth, and sends orders.

import { showCare, showTab } from "./care.js";
import { showChecklists } from "./checklist.js";
import { order, sayUnlessBusy, sendOrdersTo, showOffers } from "./controls.js";
import { Dial } from "./dial.js";
import { setClock } from "./orders.js";
import { byId, complain, element, setLines, setText, stayAwake, watch } from "./page.js";
import { blankSteering, showSteering } from "./steering.js";

const cause = new Dial(byId("cause"), (detail, title) => detail && order({ verb: "cause", detail }, title));
let shownDrill = null;

function rhythmButton([name, title]) {
  const button = element("button", title);
  Object.assign(button.dataset, { verb: "rhythm", detail: name });
  return button;
}

// Only a patient with vital signs needs so many controls that they are put under tabs.
// They stay after the drill, when its checklist may still be under the finger.
function layOut(hasVitals) {
  document.body.classList.toggle("has-vitals", hasVitals);
  showTab(hasVitals ? "patient" : null);
}

function show(view, laptopS) {
  if (view.ended) return end(view.ended);
  const { title = "", patients = [], rhythms = {}, offers = [] } = view;
  const drill = view.is_running ? (view.run ?? title) : null;
  const isNewDrill = drill !== null && drill !== shownDrill;
  setClock(laptopS);
  if (!byId("rhythms").children.length) byId("rhythms").append(...Object.entries(rhythms).map(rhythmButton));
  if (isNewDrill) layOut(Boolean(view.vitals));
  if (drill === null) blankSteering();
  shownDrill = drill;
  setText(byId("drill"), title);
  setLines(byId("patients"), view.hidden ? [`${patients[0]}. ${view.hidden}`] : patients);
  setText(byId("reply"), [view.defibrillator, view.news].filter(Boolean).join(" · "));
  byId("start").hidden = !view.is_a_class;
  byId("pause").hidden = byId("reply").hidden = Boolean(view.is_a_class);
  cause.show([["", "The team names a cause…"], ...(view.causes ?? [])], "");
  showCare(view, isNewDrill);
  showSteering(view);
  showOffers(offers, isNewDrill, view.controls);
  showChecklists(view.checklists ?? []);
  sayUnlessBusy("");
}

function lose() {
  showOffers([], false);
  setLines(byId("patients"), []);
  setText(byId("reply"), "");
  blankSteering();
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
