// Gives the lab's background work its slices of time, between the browser's own tasks.

import { hasFailed } from "../cover.js";
import { workForSlice } from "../slewlab.js";

/** For work that only waits, such as on the video encoder. */
const REST_MS = 4;

// A message comes at once, where a timer is held back by 4 ms, or by a second in a hidden tab.
const { port1: inbox, port2: outbox } = new MessageChannel();
let isAsked = false;

inbox.onmessage = () => {
  isAsked = false;
  if (!hasFailed) workForSlice();
};

/** @param {boolean} atOnce */
export function askForSlice(atOnce) {
  if (isAsked) return;
  isAsked = true;
  if (atOnce) outbox.postMessage(null);
  else setTimeout(() => outbox.postMessage(null), REST_MS);
}
