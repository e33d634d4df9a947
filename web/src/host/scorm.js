// The SCORM 1.2 run-time: a course site's API, when the page is a lesson of a package.

import { reportRefusal } from "./refusals.js";

/**
 * @typedef {object} CourseApi
 * @property {(empty: "") => string} LMSInitialize
 * @property {(empty: "") => string} LMSFinish
 * @property {(empty: "") => string} LMSCommit
 * @property {(element: string) => string} LMSGetValue
 * @property {(element: string, value: string) => string} LMSSetValue
 */

/** A commit may be a blocking request, so changes are gathered for this long. */
const COMMIT_DELAY_MS = 2000;

/** The file of the package's lesson. The site's own page has none. */
const lessonFile = document.querySelector('meta[name="slewlab-lesson"]')?.getAttribute("content");
export const isInPackage = Boolean(lessonFile);

/** @type {CourseApi | undefined} */
let api;
/** @type {string | undefined} */
let pendingLaunch;
/** @type {number | undefined} */
let commitTimer;

/**
 * Looks in a window and its parents, as the standard asks.
 * @param {Window | null} start
 * @returns {CourseApi | undefined}
 */
function findApi(start) {
  for (let frame = start; frame; frame = frame.parent === frame ? null : frame.parent) {
    try {
      const found = /** @type {{ API?: CourseApi }} */ (frame).API;
      if (found) return found;
    } catch {
      // That frame is on another origin.
    }
  }
  return undefined;
}

/**
 * Some course sites answer with a boolean, where the standard asks for a string.
 * @param {() => string | undefined} call
 * @returns {boolean}
 */
function succeeds(call) {
  try {
    return String(call()) === "true";
  } catch {
    return false;
  }
}

/** @returns {boolean} */
function commit() {
  clearTimeout(commitTimer);
  commitTimer = undefined;
  return succeeds(() => api?.LMSCommit(""));
}

function finish() {
  const seconds = Math.floor(performance.now() / 1000);
  const time = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) => `${Math.floor(part)}`.padStart(2, "0"));
  succeeds(() => api?.LMSSetValue("cmi.core.session_time", time.join(":")));
  commit();
  succeeds(() => api?.LMSFinish(""));
  api = undefined;
}

/** Fetches the package's lesson, and starts the session with the course site. */
export async function connectToCourse() {
  if (!lessonFile) return;
  const response = await fetch(lessonFile);
  if (!response.ok) throw new Error(`The server answered ${response.status} for ${lessonFile}.`);
  const found = findApi(window) ?? findApi(window.top?.opener ?? null);
  api = succeeds(() => found?.LMSInitialize("")) ? found : undefined;
  const read = (/** @type {string} */ element) => String(api?.LMSGetValue(element) ?? "");
  pendingLaunch = JSON.stringify({ lesson: await response.text(), student: read("cmi.core.student_id"), saved: read("cmi.suspend_data") });
  if (!api) return reportRefusal("No course site has answered, so nothing is reported to one. Hand in gives a file instead.");
  if (["", "not attempted"].includes(read("cmi.core.lesson_status"))) api.LMSSetValue("cmi.core.lesson_status", "incomplete");
  api.LMSSetValue("cmi.core.exit", "suspend");
  window.addEventListener("pagehide", finish);
  document.addEventListener("visibilitychange", () => commitTimer !== undefined && commit());
}

/** @returns {string | undefined} JSON: the encoded `lesson`, the `student`'s id, and the `saved` suspend data. */
export function takeCourseLaunch() {
  const launch = pendingLaunch;
  pendingLaunch = undefined;
  return launch;
}

/**
 * @param {string} suspendData
 * @param {number | undefined} percent The score, once the student hands in.
 * @returns {boolean} Whether the course site has accepted it.
 */
export function reportToCourse(suspendData, percent) {
  const score = { "score.min": "0", "score.max": "100", "score.raw": `${Number(percent?.toFixed(2))}`, lesson_status: "completed" };
  const values = [["cmi.suspend_data", suspendData], ...(percent === undefined ? [] : Object.entries(score).map(([name, value]) => [`cmi.core.${name}`, value]))];
  const isAccepted = values.every(([element = "", value = ""]) => succeeds(() => api?.LMSSetValue(element, value)));
  if (percent !== undefined) return isAccepted && commit();
  commitTimer ??= window.setTimeout(commit, COMMIT_DELAY_MS);
  return isAccepted;
}
