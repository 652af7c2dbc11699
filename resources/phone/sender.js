// Sends the phone's motion. A reading stays in the queue until the laptop has taken it, so a stall loses none.

import { post } from "./page.js";
import { sense } from "./sensing.js";

const MOST_READINGS = 300; // in one message, as the laptop allows
const MOST_QUEUED = 6000;
const IDLE_AFTER_MS = 1000;
const RETRY_MS = 250;

const rounded = (value) => Math.round((value ?? 0) * 1000) / 1000;
const newRun = () => Math.random().toString(36).slice(2);

export class Sender {
  // While it `isPlacing` it sends no readings, and only says so.
  constructor({ path, everyMs, isPlacing, hasSound, onRefused }) {
    Object.assign(this, { path, everyMs, isPlacing, hasSound, onRefused });
    this.queue = [];
    this.run = newRun();
    this.sensedAt = performance.now();
    this.dueAt = 0;
    this.isBusy = false;
    this.isFailing = false;
    this.isStopped = false;
    sense((reading) => this.take(reading));
    addEventListener("pagehide", () => this.leave());
    document.addEventListener("visibilitychange", () => (document.hidden ? this.leave() : this.comeBack()));
    this.timer = setInterval(() => this.send(), RETRY_MS);
  }

  get isIdle() {
    return performance.now() - this.sensedAt > IDLE_AFTER_MS;
  }

  stop() {
    this.isStopped = true;
    clearInterval(this.timer);
  }

  rest() {
    this.isPlacing = true;
    this.queue = [];
  }

  goOn() {
    this.isPlacing = false;
    this.run = newRun();
  }

  take(reading) {
    this.sensedAt = performance.now();
    if (this.isPlacing || this.isStopped) return;
    this.queue.push(reading.map(rounded));
    if (this.queue.length > MOST_QUEUED) this.queue.shift();
    this.send();
  }

  async send() {
    if (this.isBusy || performance.now() < this.dueAt || !(this.queue.length || this.isIdle || this.isPlacing)) return;
    const readings = this.queue.slice(0, MOST_READINGS);
    const idle = this.isIdle && readings.length === this.queue.length;
    this.isBusy = true;
    this.dueAt = performance.now() + this.everyMs;
    const report = { placing: this.isPlacing, motion: document.hidden || !this.isIdle, sound: this.hasSound() };
    const response = await post(this.path, { run: this.run, readings, idle, ...report }).catch(() => null);
    this.isBusy = false;
    this.isFailing = !response;
    if (response?.status === 403) {
      this.onRefused(await response.text());
    } else if (response?.ok || response?.status === 400) { // what is malformed would only be refused again
      this.queue.splice(0, this.queue.indexOf(readings[readings.length - 1]) + 1);
    } else {
      this.dueAt = performance.now() + RETRY_MS;
    }
  }

  // The page may be frozen at once, so the laptop is told not to wait.
  leave() {
    if (this.isStopped) return;
    const idle = this.queue.length <= MOST_READINGS;
    const readings = this.queue.slice(0, MOST_READINGS);
    navigator.sendBeacon(this.path, JSON.stringify({ run: this.run, readings, idle, placing: this.isPlacing }));
  }

  // The clock may have stood still meanwhile.
  comeBack() {
    this.queue = [];
    this.run = newRun();
    this.sensedAt = performance.now();
  }
}
