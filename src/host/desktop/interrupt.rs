//! Ctrl-C, and the signals that ask a process to end. Only a command may take them over: a library leaves them alone.

use std::sync::Mutex;

use super::temporary;
use crate::host::lock_ignoring_poison;

type Handler = Box<dyn Fn() + Send>;

static HANDLER: Mutex<Option<Handler>> = Mutex::new(None);

/// From now on an interrupt calls `handler`, which must make the command finish.
pub fn set_handler(handler: impl Fn() + Send + 'static) {
    *lock_ignoring_poison(&HANDLER) = Some(Box::new(handler));
}

/// Calls the handler, and returns whether there is one.
fn call_handler() -> bool {
    lock_ignoring_poison(&HANDLER).as_ref().map(|handler| handler()).is_some()
}

/// Takes over the signals. Until a handler is set, an interrupt removes the temporary files and ends the process.
///
/// The process dies of the signal itself, since a shell would otherwise go on with the loop that ran it. If the signals
/// cannot be taken over, they keep their default action.
#[cfg(unix)]
pub fn listen() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;

    let mask = ignored_signals();
    let was_ignored = move |signal: i32| mask.map(|mask| (mask >> (signal - 1)) & 1 == 1);
    // `nohup` must keep a command alive, so a hangup is left alone unless it is known to be fatal.
    let hangup = (was_ignored(SIGHUP) == Some(false)).then_some(SIGHUP);
    let (ready, registered) = std::sync::mpsc::channel::<()>();
    let watch = move || {
        let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGXFSZ].into_iter().chain(hangup)) else { return };
        drop(ready);
        // With SIGXFSZ caught, a write past the limit on file size fails as it would on a full disk.
        for signal in signals.forever().filter(|signal| *signal != SIGXFSZ) {
            if !call_handler() && was_ignored(signal) != Some(true) {
                temporary::remove_all_then(|| _ = signal_hook::low_level::emulate_default_handler(signal));
            }
        }
    };
    _ = std::thread::Builder::new().spawn(watch);
    _ = registered.recv();
}

/// The signals that the process was started ignoring, as bit n − 1 for signal n. Only Linux reports them.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    u128::from_str_radix(status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?.trim(), 16).ok()
}

/// Takes over Ctrl-C. Until a handler is set, it removes the temporary files and ends the process.
#[cfg(not(unix))]
pub fn listen() {
    const INTERRUPTED: i32 = 130;
    // If Ctrl-C cannot be taken over, it still ends the process.
    _ = ctrlc::set_handler(|| {
        if !call_handler() {
            temporary::remove_all_then(|| std::process::exit(INTERRUPTED));
        }
    });
}
