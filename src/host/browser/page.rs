//! Bindings to the JavaScript half of the host. Each function is defined and described in `web/src/host/`.

use std::io;

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = slewlabHost)]
extern "C" {
    /// Schedules a call of `work_for_slice`: without delay if `at_once`, and otherwise after a short wait.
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
    pub fn choose_files(takes_all: bool);
    #[wasm_bindgen(js_name = stopChoosing)]
    pub fn stop_choosing();
    /// Takes the name of the file that the user chose in the dialog: empty if it was cancelled, `None` until it closes.
    #[wasm_bindgen(js_name = takeChosen)]
    pub fn take_chosen() -> Option<String>;
    /// Takes the name of the next file that was dropped on the page.
    #[wasm_bindgen(js_name = takeDropped)]
    pub fn take_dropped() -> Option<String>;

    /// Reads a value from local storage.
    pub fn stored(key: &str) -> Option<String>;
    /// Writes a value to local storage.
    #[wasm_bindgen(catch)]
    pub fn store(key: &str, text: &str) -> Result<(), JsValue>;
    /// Removes a value from local storage.
    pub fn forget(key: &str);
    #[wasm_bindgen(js_name = abandonedDrafts)]
    pub fn abandoned_drafts() -> Vec<String>;
    #[wasm_bindgen(js_name = newDraftKey)]
    pub fn new_draft_key() -> String;
    /// Locks a storage key for as long as this tab is open.
    pub fn claim(key: &str);

    /// Whether the browser can encode H.264. The first call asks it, and this is `None` until it answers.
    #[wasm_bindgen(js_name = canEncode)]
    pub fn can_encode() -> Option<bool>;
    #[wasm_bindgen(catch, js_name = startEncoder)]
    pub fn start_encoder(width: u32, height: u32, fps: f64, level: u8, keyframe_interval: u32) -> Result<(), JsValue>;
    #[wasm_bindgen(catch, js_name = encodeFrame)]
    pub fn encode_frame(planes: &[u8]) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = flushEncoder)]
    pub fn flush_encoder();
    #[wasm_bindgen(js_name = isEncoderBusy)]
    pub fn is_encoder_busy() -> bool;
    /// Takes the next encoded frame. Its last byte is a flag: 1 for a keyframe.
    #[wasm_bindgen(catch, js_name = takeEncodedFrame)]
    pub fn take_encoded() -> Result<Option<Vec<u8>>, JsValue>;
    #[wasm_bindgen(js_name = closeEncoder)]
    pub fn close_encoder();

    /// Starts or polls the download of one of the site's files. It is `None` until the file has arrived.
    #[wasm_bindgen(catch)]
    pub fn asset(name: &str) -> Result<Option<Vec<u8>>, JsValue>;
    /// Takes the lesson that a SCORM package has launched, as JSON.
    #[wasm_bindgen(js_name = takeCourseLaunch)]
    pub fn take_course_launch() -> Option<String>;
    /// Stores the student's answers in the course site. With a score, it also marks the lesson as completed. Returns
    /// whether the course site has accepted that.
    #[wasm_bindgen(js_name = reportToCourse)]
    pub fn report_to_course(suspend_data: &str, percent: Option<f64>) -> bool;

    /// Takes the link in the address bar, if it is new.
    #[wasm_bindgen(js_name = takeAddress)]
    pub fn take_address() -> Option<String>;
    /// Sets the part of the address bar's URL that follows `#`.
    #[wasm_bindgen(js_name = showAddress)]
    pub fn set_address_fragment(fragment: &str, is_new_entry: bool);
    /// The URL of the web site that serves Slewlab.
    pub fn site() -> String;
    /// Whether the clipboard took this text when it was last written to.
    #[wasm_bindgen(js_name = isCopied)]
    pub fn is_copied(text: &str) -> bool;
    /// Takes the next message about something that the browser lacks or has refused.
    #[wasm_bindgen(js_name = takeRefusal)]
    pub fn take_refusal() -> Option<String>;
    /// Takes the next request of the keyboard or of a screen reader, as JSON.
    #[wasm_bindgen(js_name = takeRequest)]
    pub fn take_request() -> Option<String>;
    /// Brings the page's mirror of the accessibility tree up to date.
    #[wasm_bindgen(js_name = showTree)]
    pub fn show_tree(update: &str);
    /// Whether the user has asked their system for less motion.
    #[wasm_bindgen(js_name = prefersReducedMotion)]
    pub fn prefers_reduced_motion() -> bool;
    /// Whether the page has the Web Audio API.
    #[wasm_bindgen(js_name = canPlayTone)]
    pub fn can_play_tone() -> bool;
    /// Plays a tone whose pitch follows `levels`, each from 0 to 1. With no levels, it stops the tone.
    #[wasm_bindgen(js_name = playTone)]
    pub fn play_tone(levels: &[f32]);
    /// Keeps the voice `name` at `time` seconds, playing or paused. Returns its own time while it is heard.
    #[wasm_bindgen(js_name = followVoice)]
    pub fn follow_voice(name: &str, time: f64, is_playing: bool) -> Option<f64>;
    #[wasm_bindgen(js_name = setFullScreen)]
    pub fn set_full_screen(is_full: bool);
    /// Whether the browser has left full screen since the last call.
    #[wasm_bindgen(js_name = takeFullScreenExit)]
    pub fn take_full_screen_exit() -> bool;
    #[wasm_bindgen(js_name = frameIsDrawn)]
    pub fn notify_frame_drawn();
    /// Shows a fatal error on the page.
    pub fn fail(cause: &str);
    /// Whether a browser test has installed an inspector to read the app's state.
    #[wasm_bindgen(js_name = isInspected)]
    pub fn has_test_inspector() -> bool;
    /// Passes the app's state, as JSON, to the test's inspector. Returns the inspector's request, if it has one.
    #[wasm_bindgen(js_name = inspect)]
    pub fn exchange_with_inspector(report: &str) -> Option<String>;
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
