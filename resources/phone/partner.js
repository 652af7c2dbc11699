// A partner's page: the ECG and the defibrillator of one trainee's patient.

import { sayUnlessBusy, sendOrdersTo, showEnergy, showOffers } from "./controls.js";
import { Sweep } from "./sweep.js";
import { setClock } from "./orders.js";
import { byId, complain, element, post, stayAwake, watch } from "./page.js";
import { remember, remembered } from "./place.js";

const CALL_EVERY_MS = 1000;
const NOT_REACHED = "The laptop cannot be reached. It may have been closed.";
const sweep = new Sweep(byId("ecg"), { onLive: (isLive) => isLive || (byId("heart-rate").textContent = "") });
let wasRunning = false;

function resultText({ title, because, has_score, score, findings }) {
  return [has_score ? `${title}: ${score} out of 100.` : `${title}.`, because, ...findings].filter(Boolean).join(" ");
}

function show(view) {
  byId("title").textContent = view.title ?? "";
  byId("news").textContent = view.news ?? "";
  byId("instruction").textContent = view.result ? resultText(view.result) : (view.instruction ?? "");
  byId("working").hidden = !view.is_running;
  byId("told").classList.toggle("fixed", Boolean(view.is_running));
  byId("ecg").hidden = byId("heart").hidden = !view.ecg;
  if (view.ecg) sweep.add(view.ecg);
  byId("heart-rate").textContent = sweep.isLive ? (view.heart_rate ?? "") : "";
  byId("defibrillator").textContent = view.defibrillator ?? "";
  byId("shock").hidden = view.defibrillator === undefined;
  byId("charging").hidden = !view.energies_j?.length;
  showEnergy(view.energies_j ?? [], view.energy_j);
  showOffers(view.offers ?? [], !wasRunning);
  wasRunning = view.is_running;
}

function begin(key) {
  function end(view, words) {
    stopWatching();
    clearInterval(calling);
    show(view);
    complain(words);
  }
  function hear(view, laptopS) {
    if (view.ended) return end(view, view.ended);
    setClock(laptopS);
    show(view);
    sayUnlessBusy("");
  }
  function lose() {
    showOffers([], false);
    for (const id of ["news", "heart-rate", "defibrillator"]) byId(id).textContent = "";
    sayUnlessBusy(NOT_REACHED);
  }
  // While this page is silent, the instructor's shocks reach its patient.
  async function call() {
    const response = document.hidden ? null : await post(`here?key=${key}`, {}).catch(() => null);
    if (response?.status === 403) end({}, await response.text());
  }
  byId("picking").remove();
  byId("partner").hidden = false;
  sendOrdersTo(`orders?key=${key}`);
  const stopWatching = watch(`views?key=${key}`, hear, lose);
  const calling = setInterval(call, CALL_EVERY_MS);
}

let isJoining = false;
async function join(place) {
  if (isJoining) return;
  isJoining = true;
  const response = await post("partner", { place, key: remembered().partnerKey }).catch(() => null);
  isJoining = Boolean(response?.ok);
  if (!response?.ok) return complain(response ? await response.text() : NOT_REACHED);
  const { key } = await response.json();
  remember({ ...remembered(), partnerKey: key });
  begin(key);
}

async function offerPlaces(listed = "") {
  const response = await post("places", { key: remembered().partnerKey }).catch(() => null);
  if (!byId("picking")) return;
  if (response?.ok) {
    const places = await response.json();
    if (JSON.stringify(places) !== listed) byId("places")?.replaceChildren(...places.map(placeButton));
    byId("none")?.toggleAttribute("hidden", places.length > 0);
    listed = JSON.stringify(places);
  } else {
    complain(response ? await response.text() : NOT_REACHED);
  }
  setTimeout(() => offerPlaces(listed), CALL_EVERY_MS);
}

function placeButton({ place, name }) {
  const button = element("button", name);
  button.addEventListener("click", () => join(place));
  return button;
}

stayAwake();
offerPlaces();
window.isRunning = true;
