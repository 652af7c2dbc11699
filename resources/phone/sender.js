// Sends the phone's motion. A reading stays in the queue until the laptop has taken it, so a stall loses none.

import { post } from "./page.js";

const MOST_READINGS = 300; // in one message, as the laptop allows
const MOST_QUEUED = 6000;
const IDLE_AFTER_MS = 1000;
const RETRY_MS = 250;

const rounded = (value) => Math.round((value ?? 0) * 1000) / 1000;
const newRun = () => Math.random().toString(36).slice(2);

export class Sender {
  constructor(path, everyMs, onRefused) {
    Object.assign(this, { path, everyMs, onRefused });
    this.queue = [];
    this.run = newRun();
    this.sensedAt = performance.now();
    this.dueAt = 0;
    this.isBusy = false;
    this.isFailing = false;
    this.stopping = new AbortController();
    const options = { signal: this.stopping.signal };
    addEventListener("devicemotion", (event) => this.sense(event), options);
    addEventListener("pagehide", () => this.leave(), options);
    document.addEventListener("visibilitychange", () => (document.hidden ? this.leave() : this.comeBack()), options);
    this.timer = setInterval(() => this.send(), RETRY_MS);
  }

  get isIdle() {
    return performance.now() - this.sensedAt > IDLE_AFTER_MS;
  }

  stop() {
    this.stopping.abort();
    clearInterval(this.timer);
  }

  sense({ timeStamp, accelerationIncludingGravity: force, rotationRate: turn }) {
    if (force?.z == null) return; // as a device with no sensor says once
    // Alpha, beta and gamma are about x, y and z.
    this.queue.push([timeStamp, force.x, force.y, force.z, turn?.alpha, turn?.beta, turn?.gamma].map(rounded));
    if (this.queue.length > MOST_QUEUED) this.queue.shift();
    this.sensedAt = performance.now();
    this.send();
  }

  async send() {
    if (this.isBusy || performance.now() < this.dueAt || !(this.queue.length || this.isIdle)) return;
    const readings = this.queue.slice(0, MOST_READINGS);
    const idle = this.isIdle && readings.length === this.queue.length;
    this.isBusy = true;
    this.dueAt = performance.now() + this.everyMs;
    const response = await post(this.path, { run: this.run, readings, idle }).catch(() => null);
    this.isBusy = false;
    this.isFailing = !response;
    if (response?.status === 403) {
      this.onRefused(await response.text());
    } else if (response?.ok || response?.status === 400) { // what is malformed would only be refused again
      this.queue.splice(0, this.queue.indexOf(readings.at(-1)) + 1);
    } else {
      this.dueAt = performance.now() + RETRY_MS;
    }
  }

  // The page may be frozen at once, so the laptop is told not to wait.
  leave() {
    const idle = this.queue.length <= MOST_READINGS;
    navigator.sendBeacon(this.path, JSON.stringify({ run: this.run, readings: this.queue.slice(0, MOST_READINGS), idle }));
  }

  // The clock may have stood still meanwhile.
  comeBack() {
    this.queue = [];
    this.run = newRun();
  }
}
