// A check of this phone: how its motion, its sound and its wake lock behave. Nothing is sent anywhere.

import { Metronome } from "./metronome.js";
import { byId, element } from "./page.js";

const LASTS_S = 10;
const GRAVITY = 9.80665;
const LEAST_PER_S = 20; // as the laptop asks
const USUAL_RANGES_G = [2, 4, 8];

function rateText(readings) {
  if (readings.length < 2) return "Motion: none. This phone cannot measure compressions.";
  const perS = (1000 * (readings.length - 1)) / (readings[readings.length - 1][0] - readings[0][0]);
  const repeats = readings.filter((row, n) => n && row.every((value, axis) => !axis || value === readings[n - 1][axis]));
  const verdict = perS < LEAST_PER_S ? "too few" : "enough";
  return `Rate: ${Math.round(perS)} readings a second, which is ${verdict}. ${repeats.length} repeated the one before.`;
}

function rangeText(readings) {
  if (!readings.length) return "Range: not measured.";
  const sizesG = readings.flatMap((row) => row.slice(1).map((value) => Math.abs(value) / GRAVITY));
  const mostG = Math.max(...sizesG);
  const limitG = USUAL_RANGES_G.find((rangeG) => Math.abs(mostG - rangeG) < 0.02);
  const isClipped = limitG && sizesG.filter((sizeG) => mostG - sizeG < 0.005).length > 2;
  return isClipped ? `Range: it stops at ${limitG} g.` : `Range: at least ${mostG.toFixed(1)} g.`;
}

async function listen() {
  const readings = [];
  function sense({ timeStamp, accelerationIncludingGravity: force }) {
    if (force?.z != null) readings.push([timeStamp, force.x, force.y, force.z].map((value) => +value.toFixed(3)));
  }
  addEventListener("devicemotion", sense);
  for (let left = LASTS_S; left > 0; left--) {
    byId("step").textContent = `Shake it: ${left}`;
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
  removeEventListener("devicemotion", sense);
  return readings;
}

// Only the user can tell whether a sound came out.
async function askWhetherHeard() {
  byId("step").textContent = "Did it click?";
  byId("how").hidden = true;
  byId("heard").hidden = false;
  const answer = await new Promise((resolve) => {
    for (const button of byId("heard").children) button.addEventListener("click", () => resolve(button.value));
  });
  byId("heard").hidden = true;
  return answer === "yes";
}

async function check() {
  byId("begin").hidden = true;
  const locking = navigator.wakeLock?.request("screen").catch(() => null);
  const metronome = new Metronome(byId("beat"));
  const permission = await window.DeviceMotionEvent?.requestPermission?.().catch(() => "denied");
  metronome.perMin = 110;
  const readings = await listen();
  metronome.perMin = null;
  const lock = await locking;
  const staysAwake = Boolean(lock && !lock.released);
  const wasHeard = await askWhetherHeard();
  const found = [
    permission === "denied" ? "Motion: not allowed." : rateText(readings),
    rangeText(readings),
    wasHeard ? "Sound: heard." : "Sound: not heard. Turn the volume up, or use the laptop's metronome.",
    staysAwake ? "Screen: it stays on." : "Screen: it may lock. Switch the phone's automatic lock off.",
  ];
  const result = { version: 1, browser: navigator.userAgent, permission, wasHeard, staysAwake, found, readings };
  byId("step").textContent = "This phone";
  byId("found").replaceChildren(...found.map((text) => element("li", text)));
  byId("save").href = URL.createObjectURL(new Blob([JSON.stringify(result)], { type: "application/json" }));
  byId("saving").hidden = false;
}

byId("begin").addEventListener("click", check);
window.isRunning = true;
