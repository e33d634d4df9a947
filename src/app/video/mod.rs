//! Records clips and films. The window and `slewlab record` both call [`start`], which renders each frame at its film
//! time while the previous frame is encoded.

mod frame;
mod frame_renderer;
mod frames;
mod gif;
mod h264;
mod mp4;
mod view_renderer;
pub mod voice;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};

use frame::Frame;
use frame_renderer::FrameRenderer;

use super::clip::{ClipFormat, ClipPlan, ClipRequest, DisplaySettings, RecordError, RecordingJob, RecordingProgress};
use crate::export::{PendingFile, WriteError};
use crate::film::Cue;
use crate::host::{Task, work};

/// The number of frames that may wait for the encoder.
const QUEUE_CAPACITY: usize = 2;

/// Consumes frames in order. The output path is untouched until `finish`.
trait FrameSink: Send {
    fn add(&mut self, frame: &Frame) -> Result<(), RecordError>;

    /// Signals that there are no more frames.
    fn flush(&mut self) {}

    /// Whether the caller must wait before adding another frame or finishing.
    fn is_busy(&self) -> bool {
        false
    }

    fn finish(self: Box<Self>) -> Result<(), RecordError>;
}

/// Discards the frames.
struct NullSink;

impl FrameSink for NullSink {
    fn add(&mut self, _: &Frame) -> Result<(), RecordError> {
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<(), RecordError> {
        Ok(())
    }
}

/// Starts recording a clip in the background.
pub fn start(request: ClipRequest) -> RecordingJob {
    RecordingJob::start(async |progress| record(request, progress).await)
}

/// Records a clip, and returns a summary of what was written.
async fn record(request: ClipRequest, progress: Arc<RecordingProgress>) -> Result<String, RecordError> {
    let ClipRequest { subject, display, path, format } = request;
    let plan = ClipPlan::new(subject, display.selected, format)?;
    progress.set_total(plan.frame_count());
    let voice = plan.film.voice.as_ref().filter(|_| [ClipFormat::Mp4, ClipFormat::DryRun].contains(&format));
    let sound = match voice {
        Some(voice) => Some(voice::read(voice, plan.span(), &progress).await?),
        None => None,
    };
    let is_voice_cut = sound.as_ref().is_some_and(|sound| sound.is_cut && plan.frames.end == plan.film.frame_count());
    let captions = Cue::within(plan.film.captions(), &plan.span());
    let captions_path = (format == ClipFormat::Mp4 && !captions.is_empty()).then(|| path.with_extension("vtt"));
    let captions_file = captions_path.as_deref().map(|path| staged(path, &Cue::to_web_vtt(&captions))).transpose()?;
    let mut renderer = FrameRenderer::new(&plan, display, progress.clone());
    let mut draw = async |frame| renderer.frame(plan.frames.start + frame).await;
    let sink: Box<dyn FrameSink> = match format {
        ClipFormat::Mp4 => Box::new(mp4::Mp4::new(&path, &plan, sound)?),
        ClipFormat::Gif => Box::new(gif::Gif::new(&path, &plan, &mut draw).await?),
        ClipFormat::Frames => Box::new(frames::PngSequence::new(&path)?),
        ClipFormat::Still => Box::new(frames::Still::new(&path)?),
        ClipFormat::DryRun => Box::new(NullSink),
    };
    write_frames(sink, plan.frame_count(), draw, progress).await?;
    captions_file.map(PendingFile::commit).transpose()?;
    let mut clip = format!("{plan}, {}", renderer.drawn_by());
    clip.extend(captions_path.map(|path| format!(". Its captions are in {}", path.display())));
    clip.extend(is_voice_cut.then_some(". The voice is longer than the film, so its end is cut off"));
    Ok(if format == ClipFormat::DryRun {
        format!("Drew {clip}")
    } else {
        format!("Recorded {}: {clip}", path.display())
    })
}

fn staged(path: &Path, text: &str) -> Result<PendingFile, WriteError> {
    let mut file = PendingFile::new(path)?;
    file.write_all(text.as_bytes()).map_err(|error| file.error(error))?;
    Ok(file)
}

async fn write_frames(
    sink: Box<dyn FrameSink>,
    count: u64,
    mut draw: impl AsyncFnMut(u64) -> Result<Arc<Frame>, RecordError>,
    progress: Arc<RecordingProgress>,
) -> Result<(), RecordError> {
    let (sender, queue) = sync_channel(QUEUE_CAPACITY);
    let shared = progress.clone();
    let encoder = Task::start(async move || encode(sink, queue, &shared).await);
    for frame in (0..count).take_while(|_| !progress.is_cancelled()) {
        let drawn = match draw(frame).await {
            Ok(drawn) => drawn,
            Err(failure) => {
                // The encoder must remove its partial file before the program may exit.
                drop(sender);
                encoder.result().await;
                return Err(failure);
            }
        };
        // Sending fails only if the encoder has failed. Its error is returned below.
        if !work::send(&sender, Some(drawn)).await {
            break;
        }
        work::yield_if_due().await;
    }
    work::send(&sender, None).await;
    encoder.result().await.unwrap_or_else(|| Err(RecordError::Other("the encoder stopped".to_owned())))
}

/// Encodes the queued frames up to a `None`. If the queue closes without one, rendering failed and nothing is written.
async fn encode(
    mut sink: Box<dyn FrameSink>,
    queue: Receiver<Option<Arc<Frame>>>,
    progress: &RecordingProgress,
) -> Result<(), RecordError> {
    loop {
        let frame = work::recv(&queue).await.ok_or(RecordError::Cancelled)?;
        match &frame {
            Some(frame) => sink.add(frame).map(|()| progress.advance())?,
            None => sink.flush(),
        }
        while sink.is_busy() && !progress.is_cancelled() {
            work::yield_now().await;
        }
        if progress.is_cancelled() {
            return Err(RecordError::Cancelled);
        } else if frame.is_none() {
            return sink.finish();
        }
    }
}
