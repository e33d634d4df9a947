// Schedules time slices for Slewlab's background work, between the browser's own tasks.

import { hasFailed } from "../cover.js";
import { workForSlice } from "../slewlab.js";

/** The delay before the next slice when the work is only waiting, as on the video encoder. */
const IDLE_DELAY_MS = 4;

// A message is delivered at once, whereas a timer is delayed by 4 ms, or by a second in a hidden tab.
const { port1: inbox, port2: outbox } = new MessageChannel();
let isScheduled = false;

inbox.onmessage = () => {
  isScheduled = false;
  if (!hasFailed) workForSlice();
};

/** @param {boolean} atOnce */
export function askForSlice(atOnce) {
  if (isScheduled) return;
  isScheduled = true;
  if (atOnce) outbox.postMessage(null);
  else setTimeout(() => outbox.postMessage(null), IDLE_DELAY_MS);
}
