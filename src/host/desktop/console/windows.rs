//! The console on Windows. The packaged program has none of its own, so that a double click opens only its window.

use std::io;
use std::os::windows::io::AsRawHandle;

use winsafe::prelude::Handle;
use winsafe::{AttachConsole, HWND, PidParent, co};

/// Attaches to the terminal that started the program, if any. With no terminal, a panic is shown in a message box.
pub fn attach_to_parent() {
    // Attaching would undo a shell's `> file` redirection. Streams that the launcher passes on survive it.
    let is_launched = std::env::var_os("SLEWLAB_LAUNCHED").is_some();
    if is_launched || io::stdout().as_raw_handle().is_null() {
        _ = AttachConsole(PidParent::Parent);
    }
    if is_absent() {
        std::panic::set_hook(Box::new(|panic| alert(&format!("Slewlab has had an internal error: {panic}"))));
    }
}

/// Whether the program has neither standard output nor standard error.
pub fn is_absent() -> bool {
    io::stdout().as_raw_handle().is_null() && io::stderr().as_raw_handle().is_null()
}

/// Shows an error in a message box.
pub fn alert(message: &str) {
    _ = HWND::NULL.MessageBox(message, "Slewlab", co::MB::ICONERROR);
}
