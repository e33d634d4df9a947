//! The `slewlab` program. All of its work is done in the library.

#![cfg_attr(feature = "windows-archive", windows_subsystem = "windows")]

/// Replaces glibc's allocator, which page-faults each frame's meshes in afresh, and whose heaps grow as runs come and
/// go on new threads.
#[cfg(all(feature = "gui", not(target_arch = "wasm32")))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    slewlab::main()
}
