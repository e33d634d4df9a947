// The types of `unpack.js`, which wasm-bindgen generates from `web/unpack/`.

export default function init(options: { module_or_path: Promise<ArrayBuffer> }): Promise<unknown>;

export class Unpacker {
  /** Takes the next bytes of an xz stream, and returns as much as they unpack to. */
  unpack(packed: Uint8Array): Uint8Array;
  /** Throws if the stream is incomplete. */
  finish(): void;
}
