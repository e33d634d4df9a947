// Lesson 15, which has every kind of step: two numbers, a prediction, and a goal to meet with a slider.

import assert from "node:assert/strict";

export const LINK = "#lesson=lesson-15";
/** By hand: 360° at 30°/s, and 2π √(10 · 40) / 20. */
export const NUMBERS = [
  { heading: "1. Nutation of an axisymmetric body", answer: "12" },
  { heading: "2. A wheel inside", answer: "6.28" },
];
export const PREDICTION = { heading: "3. A steady push", answer: "It rotates slowly about the y axis" };
export const GOAL = { heading: "4. Stabilise the intermediate axis", slider: "rotor momentum" };

/** `settings` is the text in the browser's storage. */
export function assertFinished(settings) {
  const done = /\[lessons\.dual-spin\][^]*?done = \[([^\]]*)\]/.exec(settings)[1];
  for (const { heading } of [...NUMBERS, PREDICTION, GOAL]) assert.ok(done.includes(heading.slice(3)), heading);
}
