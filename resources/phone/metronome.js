// Clicks are scheduled on the sound's own clock, so that a busy page cannot shift them.

import { atEachTap } from "./page.js";

const AHEAD_S = 0.2;
const CLICK_S = 0.05;
const PITCH_HZ = 1200;

export class Metronome {
  // It must be made during a tap, or the browser keeps it silent.
  constructor(lamp) {
    this.lamp = lamp;
    this.perMin = null;
    this.nextS = 0;
    if (!window.AudioContext) return;
    if (navigator.audioSession) navigator.audioSession.type = "playback"; // or an iPhone's silent switch mutes it
    this.sound = new AudioContext();
    setInterval(() => this.schedule(), 50);
    const resume = () => document.hidden || this.isHeard || this.sound.resume().catch(() => {});
    document.addEventListener("visibilitychange", resume);
    this.sound.addEventListener("statechange", resume); // as after a call
    atEachTap(resume);
  }

  get isHeard() {
    return this.sound?.state === "running";
  }

  schedule() {
    const nowS = this.sound.currentTime;
    if (!this.perMin || !this.isHeard || this.nextS > nowS + AHEAD_S) return;
    const atS = Math.max(this.nextS, nowS);
    this.nextS = atS + 60 / this.perMin;
    const tone = new OscillatorNode(this.sound, { frequency: PITCH_HZ });
    const volume = new GainNode(this.sound);
    volume.gain.setValueAtTime(0.8, atS);
    volume.gain.exponentialRampToValueAtTime(0.001, atS + CLICK_S);
    tone.connect(volume).connect(this.sound.destination);
    tone.start(atS);
    tone.stop(atS + CLICK_S);
    this.lamp.animate({ opacity: [1, 0] }, { delay: 1000 * (atS - nowS), duration: 250 });
  }
}
