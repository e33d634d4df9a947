// Plays a curve as a tone, whose pitch rises with its value.

import { reportRefusal } from "./refusals.js";

const SECONDS = 4;
const LOWEST_HZ = 220;
const OCTAVES = 2;
const VOLUME = 0.15;
/** The tone fades in and out over this time, so that it does not click. */
const FADE_SECONDS = 0.03;

/** @type {AudioContext | undefined} */
let audio;
/** @type {OscillatorNode | undefined} */
let playing;

/** @returns {boolean} */
export function canPlayTone() {
  return "AudioContext" in window;
}

/** Safari starts audio only while it handles a click. */
export function startAudio() {
  try {
    audio ??= new AudioContext();
    audio.resume().catch(() => reportRefusal("The browser refused to play sound."));
  } catch {
    reportRefusal("The browser refused to play sound.");
  }
}

/** @param {Float32Array} levels Each from 0 to 1. With fewer than two, the tone is only stopped. */
export function playTone(levels) {
  playing?.stop();
  playing = undefined;
  if (levels.length < 2) return;
  startAudio();
  if (!audio) return;
  const now = audio.currentTime;
  const volume = new GainNode(audio, { gain: 0 });
  volume.gain.setTargetAtTime(VOLUME, now, FADE_SECONDS).setTargetAtTime(0, now + SECONDS, FADE_SECONDS);
  playing = new OscillatorNode(audio, { type: "triangle" });
  playing.frequency.setValueCurveAtTime(levels.map((level) => LOWEST_HZ * 2 ** (OCTAVES * level)), now, SECONDS);
  playing.connect(volume).connect(audio.destination);
  playing.start(now);
  playing.stop(now + SECONDS + 5 * FADE_SECONDS);
}
