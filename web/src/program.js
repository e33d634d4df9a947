// Fetches and compiles the WebAssembly program, unpacking it as it arrives.

import { showProgress } from "./cover.js";
import initUnpacker, { Unpacker } from "./unpack.js";

/**
 * The program is stored in xz, since a plain file server compresses nothing, and gzip would be 40 % larger.
 * @returns {Promise<WebAssembly.Module>}
 */
export async function loadProgram() {
  const unpackerBytes = fetch(new URL("unpack_bg.wasm", import.meta.url)).then((response) => response.arrayBuffer());
  const [response] = await Promise.all([
    fetch(new URL("slewlab.wasm.bin", import.meta.url)),
    initUnpacker({ module_or_path: unpackerBytes }),
  ]);
  if (!response.ok || !response.body) throw new Error(`The server answered ${response.status}.`);
  const unpacker = new Unpacker();
  let loaded = 0;
  const unpacking = new TransformStream({
    transform(/** @type {Uint8Array} */ chunk, queue) {
      loaded += chunk.length;
      showProgress(loaded);
      queue.enqueue(unpacker.unpack(chunk));
    },
    flush: () => unpacker.finish(),
  });
  const program = new Response(response.body.pipeThrough(unpacking), { headers: { "Content-Type": "application/wasm" } });
  return WebAssembly.compileStreaming(program);
}
