// The entry point: loads the WebAssembly program behind the cover, and starts it.

import { canvas, fail } from "./cover.js";
import * as address from "./host/address.js";
import * as assets from "./host/assets.js";
import * as clipboard from "./host/clipboard.js";
import * as encoder from "./host/encoder.js";
import * as files from "./host/files.js";
import * as page from "./host/page.js";
import { takeRefusal } from "./host/refusals.js";
import { takeRequest } from "./host/requests.js";
import * as scorm from "./host/scorm.js";
import * as screen from "./host/screen.js";
import * as store from "./host/store.js";
import * as tone from "./host/tone.js";
import { followVoice } from "./host/voice.js";
import * as work from "./host/work.js";
import { followActions } from "./mirror/actions.js";
import { followFields } from "./mirror/fields.js";
import { forwardKeys } from "./mirror/keyboard.js";
import { forwardPointer } from "./mirror/pointer.js";
import { showTree } from "./mirror/tree.js";
import { checkDevicePixelSize } from "./pixels.js";
import { loadProgram } from "./program.js";
import init from "./slewlab.js";

/** @returns {boolean} */
function hasWebGl2() {
  const context = document.createElement("canvas").getContext("webgl2");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return context !== null;
}

/** @returns {Promise<void>} */
async function start() {
  if (!("WebAssembly" in window && "TransformStream" in window && "inert" in document.body)) {
    return fail("This browser is too old for Slewlab. Use one from 2023 or later.");
  }
  const loading = loadProgram().catch((error) => fail("Slewlab could not be loaded. Check the connection, and reload.", error));
  if (!hasWebGl2()) {
    return fail("Slewlab needs WebGL 2, which this browser does not offer. Turn on its graphics acceleration, or try another.");
  }
  const [program] = await Promise.all([loading, store.findOtherTabs(), checkDevicePixelSize(canvas), scorm.connectToCourse()]);
  if (!program) return;

  canvas.addEventListener("webglcontextlost", () =>
    fail("The browser lost this page's WebGL context. Reload to continue: your work is kept."),
  );
  window.addEventListener("error", ({ error }) => {
    if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) page.fail(String(error));
  });
  forwardKeys();
  forwardPointer();
  followActions();
  followFields();
  clipboard.provideClipboard();
  files.acceptDrops();
  address.followHistory();
  screen.followScreen();
  Object.assign(window, {
    slewlabHost: {
      ...{ ...address, ...assets, ...clipboard, ...encoder, ...files, ...page, ...scorm, ...screen, ...store, ...tone, ...work },
      ...{ followVoice, showTree, takeRefusal, takeRequest },
    },
  });
  await init({ module_or_path: program });
}

start().catch((error) => page.fail(String(error)));
