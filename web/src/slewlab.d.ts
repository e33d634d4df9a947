// What wasm-bindgen writes as `slewlab.js`.

/** Runs the program's `main`, which returns once the lab is set going. */
export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;

/** Has the lab draw a frame, in which it looks for what has arrived. */
export function wake(): void;

export function workForSlice(): void;
