// H.264 encoding by WebCodecs, one clip at a time.

import { wake } from "../slewlab.js";
import { forget, store, stored } from "./store.js";

/** The key that is stored while the browser is being asked, with the browser's version as its value. */
const ASKING = "asking-for-encoder";
/** The bit rate per pixel of each frame, which is enough for thin lines and small text. */
const BITS_PER_PIXEL = 0.2;
/** The number of frames that may wait in the encoder. */
const MAX_QUEUED_FRAMES = 2;
/** @type {VideoColorSpaceInit} */
const BT_709 = { primaries: "bt709", transfer: "bt709", matrix: "bt709", fullRange: false };

/**
 * @typedef {object} Clip
 * @property {VideoEncoder} encoder
 * @property {{ width: number, height: number, fps: number, keyframeInterval: number }} settings
 * @property {number} frames The number of frames submitted so far.
 * @property {Uint8Array[]} encoded The frames that are encoded and not yet taken.
 * @property {boolean} isFlushing
 * @property {Error} [failure]
 */

/** @type {Clip | undefined} */
let clip;
/** Undefined until the browser has answered. @type {boolean | undefined} */
let isSupported;
let isAsked = false;

/**
 * The encoder's configuration. It uses the baseline profile, whose frames come out in display order.
 * @param {number} width
 * @param {number} height
 * @param {number} framerate
 * @param {number} level The H.264 level, times ten.
 * @returns {VideoEncoderConfig}
 */
function configuration(width, height, framerate, level) {
  const codec = `avc1.42e0${level.toString(16).padStart(2, "0")}`;
  const bitrate = Math.round(BITS_PER_PIXEL * width * height * framerate);
  return { codec, width, height, framerate, bitrate, latencyMode: "quality", avc: { format: "annexb" } };
}

/**
 * Asking ends the page in WebKitGTK 2.50, so it waits until someone records, and a browser that never answered is not
 * asked again.
 * @returns {Promise<boolean>}
 */
async function askForH264() {
  if (!("VideoEncoder" in window) || stored(ASKING) === navigator.userAgent) return false;
  try {
    store(ASKING, navigator.userAgent);
  } catch {
    // With no storage, the question is asked at each visit.
  }
  try {
    return (await VideoEncoder.isConfigSupported(configuration(1280, 720, 30, 31))).supported === true;
  } catch {
    return false;
  } finally {
    forget(ASKING);
  }
}

/** @returns {boolean | undefined} Undefined until the browser has answered. The first call asks it. */
export function canEncode() {
  if (!isAsked) {
    isAsked = true;
    void askForH264().then((answer) => {
      isSupported = answer;
      wake();
    });
  }
  return isSupported;
}

/**
 * @param {number} width
 * @param {number} height
 * @param {number} fps
 * @param {number} level The H.264 level, times ten.
 * @param {number} keyframeInterval The number of frames from one key frame to the next.
 */
export function startEncoder(width, height, fps, level, keyframeInterval) {
  if (!isSupported) throw new Error("this browser cannot encode H.264, so record a GIF");
  const encoder = new VideoEncoder({
    output(chunk) {
      const bytesWithKeyframeFlag = new Uint8Array(chunk.byteLength + 1).fill(Number(chunk.type === "key"), -1);
      chunk.copyTo(bytesWithKeyframeFlag);
      newClip.encoded.push(bytesWithKeyframeFlag);
    },
    error({ message }) {
      newClip.failure = new Error(`the browser could not encode the video (${message}); try a smaller size, or a GIF`);
    },
  });
  const settings = { width, height, fps, keyframeInterval };
  /** @type {Clip} */
  const newClip = { encoder, settings, frames: 0, encoded: [], isFlushing: false };
  clip = newClip;
  encoder.configure(configuration(width, height, fps, level));
}

/** @returns {Clip} */
function currentClipOrThrow() {
  if (!clip || clip.failure) throw clip?.failure ?? new Error("no clip has been started");
  return clip;
}

/** @param {Uint8Array<ArrayBuffer>} planes Y, Cb and Cr, in 4:2:0. */
export function encodeFrame(planes) {
  const current = currentClipOrThrow();
  const { width, height, fps, keyframeInterval } = current.settings;
  const frame = new VideoFrame(planes, {
    format: "I420",
    codedWidth: width,
    codedHeight: height,
    colorSpace: BT_709,
    timestamp: Math.round((1e6 * current.frames) / fps),
    duration: Math.round(1e6 / fps),
  });
  try {
    current.encoder.encode(frame, { keyFrame: current.frames++ % Math.max(1, keyframeInterval) === 0 });
  } finally {
    frame.close();
  }
}

export function flushEncoder() {
  const current = clip;
  if (!current) return;
  current.isFlushing = true;
  current.encoder
    .flush()
    .catch((/** @type {Error} */ error) => (current.failure ??= error))
    .finally(() => (current.isFlushing = false));
}

/** @returns {boolean} */
export function isEncoderBusy() {
  return clip !== undefined && !clip.failure && (clip.isFlushing || clip.encoder.encodeQueueSize > MAX_QUEUED_FRAMES);
}

/** @returns {Uint8Array | undefined} The next encoded frame, followed by a byte that is 1 for a key frame. */
export function takeEncodedFrame() {
  return currentClipOrThrow().encoded.shift();
}

export function closeEncoder() {
  if (clip?.encoder.state !== "closed") clip?.encoder.close();
  clip = undefined;
}
