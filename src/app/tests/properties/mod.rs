//! Random sequences of commands, with half-typed fields, reloads, dropped files and a second tab on the same store.
//! After each step, the window must keep the promises in `promises.rs`. `SLEWLAB_SEQUENCE=N` replays one sequence.

mod commands;
mod films;
mod hidden_future;
mod promises;
mod session;

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::RngExt;
use rayon::prelude::*;
use strum::IntoEnumIterator;

use crate::app::lab::{CommandKind, SceneEditKind};
use session::Session;

const SEQUENCES: u64 = 240;
const STEPS: usize = 12;

/// Runs one sequence. It starts with a kind of command that the seed picks in turn, so that every kind is given.
fn run_sequence(session: &mut Session, seed: u64) {
    let kinds: Vec<_> = CommandKind::iter().collect();
    let edits: Vec<_> = SceneEditKind::iter().collect();
    session.prepare(seed);
    for step in 0..STEPS {
        match (step, session.rng.random_range(0..20)) {
            (2, _) => session.give_kind(kinds[seed as usize % kinds.len()]),
            (4, _) => session.give_edit(edits[seed as usize % edits.len()]),
            (_, 0..2) => session.half_type_then_act(),
            (_, 2..4) => session.reload(),
            (_, 4..6) => session.drop_files(),
            (_, 6..8) => session.work_in_second_tab(),
            (_, 8..11) => session.give_kind(CommandKind::Set),
            _ => {
                let kind = session.pick(&kinds);
                session.give_kind(kind);
            }
        }
    }
}

#[test]
fn whatever_a_user_does_the_window_keeps_its_promises() {
    let only = std::env::var("SLEWLAB_SEQUENCE").ok().map(|seed| seed.parse::<u64>().unwrap());
    let seeds: Vec<_> = only.map_or_else(|| (0..SEQUENCES).collect(), |seed| vec![seed]);
    let run = |seed: &u64| {
        let mut session = Session::new(*seed);
        let failure = catch_unwind(AssertUnwindSafe(|| run_sequence(&mut session, *seed))).err().map(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            let message: String = message.unwrap_or_default().chars().take(400).collect();
            format!("sequence {seed}: {message}\n    after {}", session.log.join(", "))
        });
        (failure, session.given.clone(), session.hidden_frames)
    };
    // A pool of its own, since the sequences wait on work that runs in the global one.
    let pool = rayon::ThreadPoolBuilder::new().build().unwrap();
    let outcomes: Vec<_> = pool.install(|| seeds.par_iter().map(run).collect());
    let failures: Vec<_> = outcomes.iter().filter_map(|(failure, ..)| failure.as_deref()).collect();
    assert!(failures.is_empty(), "{} sequences fail:\n{}", failures.len(), failures.join("\n"));
    if only.is_none() {
        let given: HashSet<_> = outcomes.iter().flat_map(|(_, given, _)| given).collect();
        let names = CommandKind::iter().map(|kind| format!("{kind:?}"));
        let names = names.chain(SceneEditKind::iter().map(|kind| format!("{kind:?}")));
        assert_eq!(names.filter(|name| !given.contains(name)).collect::<Vec<_>>(), [""; 0], "these were never given");
        assert!(outcomes.iter().map(|(.., hidden_frames)| hidden_frames).sum::<usize>() > 100);
    }
}
