// A sweeping trace. The samples come in overlapping pieces, and are played out evenly a little behind the newest.

const ERASER_S = 0.2;
const USUAL_BEHIND_S = 0.15; // beyond which it catches up
const MOST_BEHIND_S = 0.7;
const FRAME_MS = 30; // which is smooth enough, and spares a small device
const STALE_MS = 1200;
const TALLEST_MV_PX = 90; // or a tall lane would make beats look narrow
const GREY = "#93a1b1";

// `range` gives the lane's bottom and top for its samples. A `leader` is the sweep whose cursor it follows.
const ECG = { shownS: 4, colour: "#35e08a", range: () => [-1.8, 1.8], title: null, leader: null, onLive: () => {} };

export class Sweep {
  constructor(canvas, look = {}) {
    Object.assign(this, { canvas, isHeld: false }, ECG, look);
    this.clear();
    const frame = (nowMs) => {
      requestAnimationFrame(frame);
      if (Math.floor(nowMs / FRAME_MS) === Math.floor(this.movedMs / FRAME_MS)) return;
      this.move(nowMs);
      if (canvas.clientWidth) this.draw();
    };
    requestAnimationFrame(frame);
  }

  clear() {
    Object.assign(this, { samples: new Map(), marksS: new Set(), end: 0, rateHz: 1, atS: 0, grewMs: -Infinity });
  }

  // While it `isHeld`, the trace stands still and is not stale.
  add({ steps, end, step, rate_hz, marks_s = [] }, isHeld = false) {
    if (end < this.end) this.clear(); // a new round
    if (end > this.end || isHeld || this.isHeld) this.grewMs = performance.now();
    Object.assign(this, { end, rateHz: rate_hz, isHeld });
    steps.forEach((one, n) => one === null || this.samples.set(end - steps.length + n, one * step));
    for (const timeS of marks_s) this.marksS.add(timeS);
    const oldestS = end / rate_hz - this.shownS - MOST_BEHIND_S;
    for (const at of this.samples.keys()) if (at < oldestS * rate_hz) this.samples.delete(at);
    for (const timeS of this.marksS) if (timeS < oldestS) this.marksS.delete(timeS);
  }

  move(nowMs) {
    const passedS = (nowMs - (this.movedMs ?? nowMs)) / 1000;
    const endS = this.end / this.rateHz;
    const speed = endS - this.atS > USUAL_BEHIND_S ? 1.2 : 1;
    this.movedMs = nowMs;
    this.atS = this.leader?.atS ?? Math.min(endS, Math.max(this.atS + speed * passedS, endS - MOST_BEHIND_S));
    const isLive = this.leader?.isLive ?? (this.isHeld || performance.now() - this.grewMs < STALE_MS);
    if (isLive === this.isLive) return;
    this.canvas.dataset.isLive = this.isLive = isLive;
    this.onLive(isLive);
  }

  draw() {
    const { canvas, rateHz, shownS } = this;
    const dot = devicePixelRatio;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * dot));
    if (width !== canvas.width || height !== canvas.height) Object.assign(canvas, { width, height });
    const pen = canvas.getContext("2d");
    pen.clearRect(0, 0, width, height);
    Object.assign(pen, { fillStyle: GREY, font: `${14 * dot}px system-ui, sans-serif` });
    if (!this.isLive) return this.leader || pen.fillText("No ECG just now. It is not a flat line.", 12 * dot, height / 2);
    const [bottom, top] = this.range(this.samples);
    const perUnit = Math.min((height - 4 * dot) / (top - bottom), TALLEST_MV_PX * dot);
    const middle = (top + bottom) / 2;
    const across = shownS * rateHz;
    const firstS = this.atS - shownS + ERASER_S;
    if (!this.title) pen.fillRect(4 * dot, height / 2 - perUnit / 2, 2 * dot, perUnit);
    pen.fillText(this.title?.(top) ?? `ECG · the bar is 1 mV · ${shownS} s across`, 12 * dot, 16 * dot);
    pen.beginPath();
    for (let at = Math.ceil(firstS * rateHz); at < this.atS * rateHz; at++) {
      if (!this.samples.has(at)) continue;
      const point = [((at % across) / across) * width, height / 2 - (this.samples.get(at) - middle) * perUnit];
      if (at % across && this.samples.has(at - 1)) pen.lineTo(...point);
      else pen.moveTo(...point);
    }
    Object.assign(pen, { strokeStyle: this.colour, lineWidth: 1.6 * dot, lineJoin: "round", fillStyle: "#f2f5f8" });
    pen.stroke();
    const marksS = [...this.marksS].filter((timeS) => firstS < timeS && timeS < this.atS);
    for (const timeS of marksS) drawMark(pen, ((timeS % shownS) / shownS) * width, dot);
    if (canvas.dataset.marks !== `${marksS.length}`) canvas.dataset.marks = marksS.length;
  }
}

function drawMark(pen, x, dot) {
  pen.beginPath();
  for (const [right, down] of [[-6, 22], [6, 22], [0, 33]]) pen.lineTo(x + right * dot, down * dot);
  pen.fill();
}
