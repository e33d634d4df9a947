// Plays a film's voice: a file that the user has opened, or else one on this site.

import { fileBytes, fileVersion } from "./files.js";
import { reportRefusal } from "./refusals.js";

const MAX_BYTES = 256 << 20;
/** A voice that is further than this from the film's time is moved there, s. */
const MAX_DRIFT = 0.35;

const audio = new Audio();
/** The name and the version of the file that is loaded, or is being loaded. */
let source = "";
let isRefused = false;

// The film stops in a hidden tab, which gets no frames.
document.addEventListener("visibilitychange", () => document.hidden && audio.pause());

/**
 * The whole file is fetched, since seeking in a stream needs a server that takes range requests. A film may come in a
 * stranger's link, so it can name only a sound file in the site's folder.
 * @param {string} name A path from the site's folder.
 * @returns {Promise<Blob>}
 */
async function fetchVoice(name) {
  const address = new URL(name.split("/").map(encodeURIComponent).join("/"), location.href);
  if (!address.href.startsWith(new URL(".", location.href).href) || !/\.(m4a|mp3|mp4|wav)$/i.test(name)) throw new Error(name);
  const response = await fetch(address, { mode: "same-origin" });
  if (!response.ok || Number(response.headers.get("content-length")) > MAX_BYTES) throw new Error(response.statusText);
  return response.blob();
}

/**
 * @param {string} name
 * @param {string} fileName
 * @returns {Promise<void>}
 */
async function load(name, fileName) {
  const wanted = source;
  const report = (/** @type {string} */ cause) => source === wanted && reportRefusal(`The voice “${fileName}” ${cause}`);
  try {
    const blob = fileVersion(fileName) === undefined ? await fetchVoice(name) : new Blob([fileBytes(fileName, MAX_BYTES).slice()]);
    if (source !== wanted) return;
    audio.onerror = () => report("cannot be played by this browser, so the film is silent.");
    audio.src = URL.createObjectURL(blob);
  } catch {
    report("is not on this site, so the film is silent. If you have the file, drop it here.");
  }
}

/** @param {Error} error */
function noteRefusal(error) {
  if (error.name !== "NotAllowedError") return;
  isRefused = true;
  reportRefusal("The browser refused to play the voice. Pause the film, and play it again.");
}

// Safari starts sound only while it handles a click or a key, and afterwards allows it for that element.
for (const type of ["click", "keydown"]) {
  window.addEventListener(type, () => isRefused && audio.play().then(() => (isRefused = false), noteRefusal), true);
}

/**
 * Keeps the voice with the film. It is called in each frame.
 * @param {string} name The voice's path, or an empty one for none.
 * @param {number} time The time in the sound file that the film has reached, s.
 * @param {boolean} isPlaying
 * @returns {number | undefined} The voice's own time, while it is heard.
 */
export function followVoice(name, time, isPlaying) {
  const fileName = name.split(/[/\\]/).pop() ?? "";
  const wanted = name && `${name} ${fileVersion(fileName)}`;
  if (wanted !== source) {
    source = wanted;
    URL.revokeObjectURL(audio.src);
    audio.removeAttribute("src");
    audio.load();
    if (name) void load(name, fileName);
  }
  if (!isPlaying || time < 0 || !(time < audio.duration - MAX_DRIFT)) {
    // At its end the voice runs out by itself.
    if (!isPlaying || time < 0 || Math.abs(audio.currentTime - time) > 2 * MAX_DRIFT) audio.pause();
    return undefined;
  }
  if (isRefused || audio.seeking) return undefined;
  const drift = Math.abs(audio.currentTime - time);
  if (drift > (audio.paused ? MAX_DRIFT / 10 : MAX_DRIFT)) audio.currentTime = time;
  if (audio.paused) audio.play().catch(noteRefusal);
  return audio.seeking || audio.paused ? undefined : audio.currentTime;
}
