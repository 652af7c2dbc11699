// The phone's readings, with the sensor's own times where the browser gives them.
//
// A `devicemotion` event repeats the sensor's latest value under a new time, which bends the depth. Chrome's
// `Accelerometer` has the true times, but is silent while the value stays the same, so the events fill in at rest.

const SILENT_AFTER_MS = 60;
const OLDEST_MS = 200; // an older stamp is taken to be on another clock

// Calls `take` with each reading: its time, three accelerations with gravity, and three rotations.
export function sense(take) {
  let turn = [0, 0, 0];
  let ownMs = -Infinity;

  addEventListener("devicemotion", ({ timeStamp, accelerationIncludingGravity: force, rotationRate }) => {
    if (force?.z == null) return; // as a device with no sensor says once
    turn = [rotationRate?.alpha, rotationRate?.beta, rotationRate?.gamma]; // about x, y and z
    if (timeStamp - ownMs > SILENT_AFTER_MS) take([timeStamp, force.x, force.y, force.z, ...turn]);
  });

  let own;
  try {
    own = new Accelerometer({ frequency: 60 });
  } catch {
    return; // there is none, or it is not allowed
  }
  own.addEventListener("reading", ({ timeStamp }) => {
    if (!(Math.abs(timeStamp - own.timestamp) < OLDEST_MS)) return;
    ownMs = timeStamp;
    take([own.timestamp, own.x, own.y, own.z, ...turn]);
  });
  own.start();
}
