// Waits until the phone is on the chest: it lies flat and still, or compressions have begun.

const GRAVITY = 9.81;
const FLAT = 0.85; // of gravity, through the screen
const STILL_WITHIN = 0.5; // m/s², on each axis
const STILL_FOR_MS = 1000;
const STROKE = 2; // m/s², on either side of gravity
const STROKES = 4;
const STROKES_WITHIN_MS = 3500;

// Resolves to "lying" or "compressing", or to "told" if `button` is tapped first.
export function whenInPlace(button) {
  let rest = null;
  let strokesMs = [];
  let isDown = false;

  function judge({ x, y, z }, nowMs) {
    const axes = [x, y, z];
    if (!rest || axes.some((value, n) => Math.abs(value - rest.axes[n]) > STILL_WITHIN)) rest = { axes, sinceMs: nowMs };
    if (Math.abs(z) > FLAT * GRAVITY && nowMs - rest.sinceMs > STILL_FOR_MS) return "lying";
    const extra = Math.hypot(x, y, z) - GRAVITY;
    if (extra < -STROKE / 2) isDown = true;
    if (isDown && extra > STROKE) {
      isDown = false;
      strokesMs = [...strokesMs.filter((ms) => nowMs - ms < STROKES_WITHIN_MS), nowMs];
    }
    return strokesMs.length >= STROKES ? "compressing" : null;
  }

  return new Promise((resolve) => {
    function settle(how) {
      removeEventListener("devicemotion", sense);
      resolve(how);
    }
    function sense({ accelerationIncludingGravity: force, timeStamp }) {
      const how = force?.z == null ? null : judge(force, timeStamp);
      if (how) settle(how);
    }
    addEventListener("devicemotion", sense);
    button.addEventListener("click", () => settle("told"));
  });
}
