//! Clips. The window and `slewlab record` both call [`record`], which draws each frame at its scene time while
//! another thread encodes the one before.

mod frames;
mod gif;
mod job;
mod mp4;
mod plan;
mod stage;

use std::path::PathBuf;
use std::sync::mpsc::sync_channel;

pub use frames::png;
use image::RgbImage;
pub use job::{Job, Progress};
pub use plan::{Format, Plan};
use stage::Stage;

use super::lab::{Lab, Storage};
use crate::exchange::WriteError;
use crate::scene::Scene;

/// Frames that may wait for the encoder.
const QUEUE: usize = 2;

pub struct Request {
    pub scene: Scene,
    pub look: Look,
    pub path: PathBuf,
    pub format: Format,
}

/// What the window knows of how things look, and a scene does not.
#[derive(Clone, Copy)]
pub struct Look {
    pub selected: usize,
    pub light_theme: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum RecordError {
    #[error("it was cancelled, and no file was changed")]
    Cancelled,
    #[error(transparent)]
    Write(#[from] WriteError),
    /// The file has been written, with so many seconds.
    #[error(
        "an MP4 holds 4 GiB, so only the first {kept:.1} s of the clip were written; record the rest apart, or smaller"
    )]
    Full { kept: f64 },
    #[error("{0}")]
    Other(String),
}

/// Takes frames in order. Nothing at its path changes until it is finished.
trait Sink: Send {
    fn add(&mut self, frame: &RgbImage) -> Result<(), RecordError>;
    fn finish(self: Box<Self>) -> Result<(), RecordError>;
}

/// Says what was written.
pub fn record(request: Request, progress: &Progress) -> Result<String, RecordError> {
    let Request { scene, look, path, format } = request;
    let plan = Plan::new(&scene, format).map_err(RecordError::Other)?;
    progress.expect(plan.frames);
    let mut stage = Stage::new(flown_lab(scene, look, progress)?, &plan)?;
    let sink: Option<Box<dyn Sink>> = match format {
        Format::Mp4 => Some(Box::new(mp4::Mp4::new(&path, &plan)?)),
        Format::Gif => Some(Box::new(gif::Gif::new(&path, &plan, |frame| stage.frame(plan.time(frame)))?)),
        Format::Frames => Some(Box::new(frames::Folder::new(&path)?)),
        Format::Still => Some(Box::new(frames::Still::new(&path)?)),
        Format::Nothing => None,
    };
    write_frames(sink, plan.frames, |frame| stage.frame(plan.time(frame)), progress)?;
    Ok(if format == Format::Nothing { format!("Drew {plan}") } else { format!("Recorded {}: {plan}", path.display()) })
}

fn write_frames(
    mut sink: Option<Box<dyn Sink>>,
    count: u64,
    mut draw: impl FnMut(u64) -> RgbImage,
    progress: &Progress,
) -> Result<(), RecordError> {
    let outcome = std::thread::scope(|scope| {
        let (sender, queue) = sync_channel(QUEUE);
        let encoder = scope.spawn(|| {
            queue.into_iter().try_for_each(|frame| {
                progress.advance();
                sink.as_mut().map_or(Ok(()), |sink| sink.add(&frame))
            })
        });
        for frame in 0..count {
            // Sending fails once the encoder has, which then gives its reason.
            if progress.is_cancelled() || sender.send(draw(frame)).is_err() {
                break;
            }
        }
        drop(sender);
        encoder.join().unwrap_or_else(|_| Err(RecordError::Other("the encoder stopped".to_owned())))
    });
    match outcome {
        Ok(()) if progress.is_cancelled() => Err(RecordError::Cancelled),
        Ok(()) | Err(RecordError::Full { .. }) => sink.map_or(Ok(()), |sink| sink.finish()).and(outcome),
        Err(_) => outcome,
    }
}

/// A lab that belongs to no window, with its run complete.
pub fn flown_lab(mut scene: Scene, look: Look, progress: &Progress) -> Result<Lab, RecordError> {
    scene.warnings.clear();
    let mut lab = Lab::new(scene, Storage::default());
    // All that it can complain of so far is its model.
    if let Some(notice) = lab.notice.take() {
        return Err(RecordError::Other(notice.text.trim_end_matches('.').to_owned()));
    }
    lab.select(look.selected);
    lab.preferences.light_theme = look.light_theme;
    while lab.flights.is_flying() {
        if progress.is_cancelled() {
            return Err(RecordError::Cancelled);
        }
        lab.flights.wait();
    }
    Ok(lab)
}
