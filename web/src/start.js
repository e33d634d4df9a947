// The entry point: loads the WebAssembly program behind the cover, and starts it.

import { canvas, fail, showProgress } from "./cover.js";
import * as address from "./host/address.js";
import * as clipboard from "./host/clipboard.js";
import * as encoder from "./host/encoder.js";
import * as files from "./host/files.js";
import * as page from "./host/page.js";
import * as pictures from "./host/pictures.js";
import * as screen from "./host/screen.js";
import * as store from "./host/store.js";
import * as work from "./host/work.js";
import { claimInput } from "./input.js";
import { checkDevicePixelSize } from "./pixels.js";
import init from "./slewlab.js";

/** @returns {boolean} */
function hasWebGl2() {
  const context = document.createElement("canvas").getContext("webgl2");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return context !== null;
}

/**
 * Fetches the program, which is stored in gzip and decompressed here, since a plain file server compresses nothing.
 * @returns {Promise<Response>}
 */
async function fetchProgram() {
  const response = await fetch(new URL("slewlab.wasm.bin", import.meta.url));
  if (!response.ok || !response.body) throw new Error(`The server answered ${response.status}.`);
  let loaded = 0;
  const counter = new TransformStream({
    transform(/** @type {Uint8Array} */ chunk, queue) {
      loaded += chunk.length;
      showProgress(loaded);
      queue.enqueue(chunk);
    },
  });
  const unpacked = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
  return new Response(unpacked, { headers: { "Content-Type": "application/wasm" } });
}

/** @returns {Promise<void>} */
async function start() {
  if (!("WebAssembly" in window && "DecompressionStream" in window)) {
    return fail("This browser is too old for Slewlab. Use one from 2023 or later.");
  }
  if (!hasWebGl2()) {
    return fail("Slewlab needs WebGL 2, which this browser does not offer. Turn on its graphics acceleration, or try another.");
  }
  const program = await WebAssembly.compileStreaming(fetchProgram()).catch((error) =>
    fail("Slewlab could not be loaded. Check the connection, and reload.", error),
  );
  if (!program) return;
  await Promise.all([store.findOtherTabs(), encoder.detectH264Support(), checkDevicePixelSize(canvas)]);

  canvas.addEventListener("webglcontextlost", () =>
    fail("The browser lost this page's WebGL context. Reload to continue: your work is kept."),
  );
  window.addEventListener("error", ({ error }) => {
    if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) page.fail(String(error));
  });
  claimInput(canvas);
  clipboard.provideClipboard();
  files.acceptDrops();
  address.followHistory();
  screen.followFullScreen();
  Object.assign(window, {
    slewlabHost: { ...address, ...clipboard, ...encoder, ...files, ...page, ...pictures, ...screen, ...store, ...work },
  });
  await init({ module_or_path: program });
}

start().catch((error) => page.fail(String(error)));
