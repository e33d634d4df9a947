//! Bindings to the JavaScript half of the host. Each function is defined and described in `web/src/host/`.

use std::io;

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = slewlabHost)]
extern "C" {
    #[wasm_bindgen(js_name = askForSlice)]
    pub fn ask_for_slice(at_once: bool);

    #[wasm_bindgen(js_name = fileVersion)]
    pub fn file_version(name: &str) -> Option<u32>;
    #[wasm_bindgen(js_name = fileLength)]
    pub fn file_length(name: &str) -> f64;
    #[wasm_bindgen(catch, js_name = fileBytes)]
    pub fn file_bytes(name: &str, max_bytes: f64) -> Result<Vec<u8>, JsValue>;
    #[wasm_bindgen(catch)]
    pub fn download(name: &str, bytes: &[u8]) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = chooseFiles)]
    pub fn choose_files();
    #[wasm_bindgen(js_name = stopChoosing)]
    pub fn stop_choosing();
    #[wasm_bindgen(js_name = takeChosen)]
    pub fn take_chosen() -> Option<String>;
    #[wasm_bindgen(js_name = takeDropped)]
    pub fn take_dropped() -> Option<String>;

    pub fn stored(key: &str) -> Option<String>;
    #[wasm_bindgen(catch)]
    pub fn store(key: &str, text: &str) -> Result<(), JsValue>;
    pub fn forget(key: &str);
    #[wasm_bindgen(js_name = abandonedDrafts)]
    pub fn abandoned_drafts() -> Vec<String>;
    #[wasm_bindgen(js_name = newDraftKey)]
    pub fn new_draft_key() -> String;
    pub fn claim(key: &str);

    #[wasm_bindgen(js_name = canEncode)]
    pub fn can_encode() -> bool;
    #[wasm_bindgen(catch, js_name = startEncoder)]
    pub fn start_encoder(width: u32, height: u32, fps: f64, level: u8, key_period: u32) -> Result<(), JsValue>;
    #[wasm_bindgen(catch, js_name = encodeFrame)]
    pub fn encode_frame(planes: &[u8]) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = flushEncoder)]
    pub fn flush_encoder();
    #[wasm_bindgen(js_name = isEncoderBusy)]
    pub fn is_encoder_busy() -> bool;
    #[wasm_bindgen(catch, js_name = takeCoded)]
    pub fn take_encoded() -> Result<Option<Vec<u8>>, JsValue>;
    #[wasm_bindgen(js_name = closeEncoder)]
    pub fn close_encoder();

    #[wasm_bindgen(catch)]
    pub fn picture(name: &str) -> Result<Option<Vec<u8>>, JsValue>;

    #[wasm_bindgen(js_name = takeAddress)]
    pub fn take_address() -> Option<String>;
    #[wasm_bindgen(js_name = showAddress)]
    pub fn show_address(fragment: &str);
    pub fn site() -> String;
    #[wasm_bindgen(js_name = frameIsDrawn)]
    pub fn frame_is_drawn();
    pub fn fail(cause: &str);
    #[wasm_bindgen(js_name = isInspected)]
    pub fn is_inspected() -> bool;
    pub fn inspect(report: &str) -> Option<String>;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = String)]
    fn text_of(value: &JsValue) -> String;
}

/// Converts a JavaScript exception to an I/O error.
pub fn to_io_error(thrown: JsValue) -> io::Error {
    io::Error::other(text_of(&thrown).trim_start_matches("Error: "))
}
