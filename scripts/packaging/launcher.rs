//! The launcher `slewlab.com`, which Windows shells prefer to `slewlab.exe`. They would not wait for `slewlab.exe`,
//! since it has no console.

use std::process::{Command, exit};
use std::{env, io};

fn launch() -> io::Result<i32> {
    // Ctrl-C reaches the program too, which decides what to do.
    _ = ctrlc::set_handler(|| {});
    let program = env::current_exe()?.with_extension("exe");
    if program == env::current_exe()? {
        return Err(io::Error::other("the launcher must end in .com"));
    }
    let status = Command::new(program).args(env::args_os().skip(1)).env("SLEWLAB_LAUNCHED", "1").status()?;
    Ok(status.code().unwrap_or(2))
}

fn main() {
    exit(launch().unwrap_or_else(|error| {
        eprintln!("error: slewlab.exe, which must be in the same folder, cannot be started: {error}");
        2
    }))
}
