// The team's tablet: a plain monitor and defibrillator.

import { showCare, showTab } from "./care.js";
import { sayUnlessBusy, sendOrdersTo, showOffers } from "./controls.js";
import { setClock } from "./orders.js";
import { byId, setText, stayAwake, watch } from "./page.js";
import { Sweep } from "./sweep.js";

const SHOWN_S = 6;
const NOT_REACHED = "Disconnected: the laptop cannot be reached. This monitor comes back by itself once it can.";
const WAITING = "No signal just now. Go on with the patient.";
const canvasOf = (name) => byId(`${name}-trace`);
const ecg = new Sweep(canvasOf("ecg"), { shownS: SHOWN_S, onLive: showFigures });
const sweeps = {
  ecg,
  spo2: wave("spo2", "#b69cff", [100], () => "Pleth"),
  arterial: wave("arterial", "#ff5d5d", [150, 300], (top) => `Arterial line · 0 to ${top} mmHg`),
  etco2: wave("etco2", "#ffc233", [50, 100], (top) => `CO₂ · 0 to ${latest.co2_tops?.[top] ?? ""}`),
};
let latest = {};
let shownRun = null;

function wave(name, colour, tops, title) {
  const range = (samples) => [0, tops.find((top) => Math.max(...samples.values()) <= top) ?? Math.max(...tops)];
  return new Sweep(canvasOf(name), { shownS: SHOWN_S, leader: ecg, colour, range, title });
}

// A number is shown only beside a trace that is as new as it is.
function showFigures() {
  for (const box of document.querySelectorAll("[data-figure]")) {
    const figure = latest.figures?.[box.dataset.figure];
    const { text, note } = ecg.isLive && figure ? figure : { text: "– –", note: "" };
    box.hidden = !figure && box.dataset.figure !== "heart_rate";
    setText(box.querySelector("b"), text);
    setText(box.querySelector("small"), note);
  }
  setText(byId("news"), latest.figures && !ecg.isLive ? WAITING : (latest.news ?? ""));
}

function switchOff(words) {
  latest = {};
  for (const sweep of Object.values(sweeps)) sweep.clear();
  ecg.isHeld = false;
  showFigures();
  showOffers([], false);
  byId("monitor").hidden = true;
  byId("off").hidden = false;
  setText(byId("off"), words);
}

function show(view) {
  const isNewDrill = view.run !== shownRun;
  if (isNewDrill) {
    switchOff("");
    showTab("sensors");
  }
  latest = view;
  shownRun = view.run;
  byId("monitor").hidden = false;
  byId("off").hidden = true;
  document.body.classList.toggle("has-vitals", Boolean(view.stock));
  document.body.classList.toggle("paused", view.is_paused);
  for (const name of ["instruction", "clock", "defibrillator"]) setText(byId(name), view[name]);
  for (const [name, piece] of Object.entries(view.traces ?? {})) sweeps[name].add(piece, view.is_paused);
  showFigures();
  showCare(view, isNewDrill);
  showOffers(view.offers, isNewDrill, view.controls);
}

function hear(view, laptopS) {
  setClock(laptopS);
  sayUnlessBusy("");
  if (view.ended) stopWatching();
  if (view.run) show(view);
  else switchOff(view.ended ? `${view.ended} To use this monitor again, scan a new code.` : (view.off ?? "Connecting…"));
}

sendOrdersTo("orders", true);
const stopWatching = watch("views", hear, () => switchOff(NOT_REACHED));
stayAwake();
