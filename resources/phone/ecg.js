// A sweeping ECG. The samples come in overlapping pieces, and are played out evenly a little behind the newest.

const SHOWN_S = 4;
const HEIGHT_MV = 3.6;
const ERASER_S = 0.2;
const MOST_BEHIND_S = 0.7;
const STALE_MS = 1200;

export class Sweep {
  constructor(canvas) {
    this.canvas = canvas;
    this.clear();
    const frame = (nowMs) => {
      this.draw(nowMs);
      requestAnimationFrame(frame);
    };
    requestAnimationFrame(frame);
  }

  clear() {
    Object.assign(this, { samples: new Map(), end: 0, shown: 0, grewMs: -Infinity });
  }

  add({ steps, end, step_mv, rate_hz }) {
    if (end < this.end) this.clear(); // a new round
    if (end > this.end) this.grewMs = performance.now();
    Object.assign(this, { end, rateHz: rate_hz });
    steps.forEach((step, n) => step === null || this.samples.set(end - steps.length + n, step * step_mv));
    for (const at of this.samples.keys()) if (at < end - 2 * SHOWN_S * rate_hz) this.samples.delete(at);
  }

  draw(nowMs) {
    const { canvas, rateHz } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
    Object.assign(canvas, { width, height }); // which also wipes it
    const pen = canvas.getContext("2d");
    const perMv = height / HEIGHT_MV;
    const isStale = performance.now() - this.grewMs > STALE_MS;
    const passedS = (nowMs - (this.drawnMs ?? nowMs)) / 1000;
    this.drawnMs = nowMs;
    canvas.dataset.isLive = !isStale;
    Object.assign(pen, { fillStyle: "#93a1b1", font: `${14 * devicePixelRatio}px system-ui, sans-serif` });
    if (isStale) return pen.fillText("No ECG just now. It is not a flat line.", 12 * devicePixelRatio, height / 2);
    pen.fillRect(4 * devicePixelRatio, height / 2 - perMv / 2, 2 * devicePixelRatio, perMv);
    pen.fillText(`ECG · the bar is 1 mV · ${SHOWN_S} s across`, 12 * devicePixelRatio, 18 * devicePixelRatio);
    this.shown = Math.min(this.end, Math.max(this.shown + passedS * rateHz, this.end - MOST_BEHIND_S * rateHz));
    const across = SHOWN_S * rateHz;
    for (let at = Math.ceil(this.shown - across + ERASER_S * rateHz); at < this.shown; at++) {
      if (!this.samples.has(at)) continue;
      const point = [((at % across) / across) * width, height / 2 - this.samples.get(at) * perMv];
      if (at % across && this.samples.has(at - 1)) pen.lineTo(...point);
      else pen.moveTo(...point);
    }
    Object.assign(pen, { strokeStyle: "#35e08a", lineWidth: 1.6 * devicePixelRatio, lineJoin: "round" });
    pen.stroke();
  }
}
