//! `slewlab run`, with its columns in memory.

use serde_json::{Value as Json, json};

use super::piloting::Logbook;
use super::{Crew, Document, Error, Watch, design};
use crate::analysis::{Score, coasting, goals, warnings};
use crate::exchange::columns;
use crate::report::scoreboard;
use crate::scene::{Controller, Scene};
use crate::sim::{History, Track};

/// Times the memory that the window allows itself, which makes about 1 GB.
const MOST_HISTORY: u64 = 4;

pub struct Flown {
    /// With its external controllers, and without their logs.
    pub scene: Document,
    /// The scores, the scoreboard in words, warnings and logs.
    pub summary: Json,
    /// For each controller.
    pub tables: Vec<Vec<Column>>,
}

pub struct Column {
    pub name: String,
    pub values: Vec<f64>,
}

pub(super) fn check_room(scene: &Scene) -> Result<(), Error> {
    let least_stride = History::stride_for(scene).div_ceil(MOST_HISTORY);
    if scene.timing.output_stride >= least_stride {
        return Ok(());
    }
    let period = scene.timing.time(least_stride);
    Err(Error::Refused(format!(
        "its rows would take over 1 GB of memory: set `time.output_period` to {period} or more"
    )))
}

pub fn fly(document: &Document, crews: &[Crew], watch: &mut Watch) -> Result<Flown, Error> {
    let document = document.with_room_for_crews(crews)?;
    check_room(&document.0)?;
    let (books, logging): (Vec<_>, _) = crews.iter().map(Logbook::open).unzip();
    let history = watch.fly(&document.flown_by(logging)?, document.0.timing.output_stride)?;
    Flown::of(document, &history, crews, &books, watch)
}

impl Flown {
    /// The crews are asked again only if a goal needs their margins.
    pub(super) fn of(
        document: Document,
        history: &History,
        crews: &[Crew],
        books: &[Logbook],
        watch: &mut Watch,
    ) -> Result<Self, Error> {
        let scene = &document.0;
        let guarantees = if goals::need_guarantees(scene) { design::guarantees(scene, watch)? } else { Vec::new() };
        let standings = match scene.asks_for_margins() {
            true => goals::standings_needed(&document.flown_by(crews.to_vec())?),
            false => Vec::new(),
        };
        let scores = Score::all(scene, history, &guarantees, &standings);
        let summary = json!({
            "scores": scores,
            "report": scoreboard::text(scene, &scores),
            "scoreboard": scoreboard::score_rows(&scores),
            "goals": scoreboard::goal_rows(&scores),
            "warnings": warnings(scene, history),
            "logs": books.iter().map(|book| (book.controller.clone(), json!(book.text()))).collect::<Json>(),
        });
        let tables = history.tracks.iter().map(|track| table(scene, track)).collect();
        Ok(Self { scene: document, summary, tables })
    }
}

fn warnings(scene: &Scene, history: &History) -> Vec<String> {
    let of_controller = |(controller, track): (&Controller, &Track)| {
        let stop = track.stop.as_ref().map(|stop| stop.story());
        let all =
            stop.into_iter().chain(warnings::of_track(scene, controller, track)).chain(coasting::note(scene, track));
        all.map(|what| format!("`{}` {what}", controller.name)).collect::<Vec<_>>()
    };
    scene.setup.controllers.iter().zip(&history.tracks).flat_map(of_controller).collect()
}

fn table(scene: &Scene, track: &Track) -> Vec<Column> {
    let rows = track.samples.len();
    let names = columns::names(scene, &track.readouts, &track.readings);
    let mut table: Vec<_> = names.into_iter().map(|name| Column { name, values: Vec::with_capacity(rows) }).collect();
    for row in 0..rows {
        columns::values(scene, track, row).enumerate().for_each(|(column, value)| table[column].values.push(value));
    }
    table
}
