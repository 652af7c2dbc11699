// The instructor's remote: it shows the true rhythm, and sends orders.

import { byId, complain, element, post, stayAwake, watch } from "./page.js";

const SAID_FOR_MS = 1500;
let said = 0;

function enable(isRunning) {
  for (const button of document.querySelectorAll("button:not(#start)")) button.disabled = !isRunning;
}

function rhythmButton([name, title]) {
  const button = element("button", title);
  Object.assign(button.dataset, { verb: "rhythm", detail: name });
  return button;
}

function show({ title = "", patients = [], rhythms = {}, is_running, can_start }) {
  if (!byId("rhythms").children.length) byId("rhythms").append(...Object.entries(rhythms).map(rhythmButton));
  byId("title").textContent = title;
  byId("patients").replaceChildren(...patients.map((text) => element("p", text)));
  byId("start").hidden = !can_start;
  enable(is_running);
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
watch("views", show, lose);
stayAwake();
