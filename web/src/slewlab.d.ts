// The types of `slewlab.js`, which wasm-bindgen generates.

/** Runs the program's `main`, which returns once the event loop has started. */
export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;

/** Requests a frame, in which Slewlab checks for dropped files and a changed address. */
export function wake(): void;

/** Runs Slewlab's background work for one time slice. */
export function workForSlice(): void;
