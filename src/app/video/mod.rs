//! Records video clips. The window and `slewlab record` both call [`start`], which renders each frame at its scene time
//! while the previous frame is encoded.

mod frame_renderer;
mod frames;
mod gif;
mod mp4;
mod view_renderer;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};

use frame_renderer::FrameRenderer;
use image::RgbImage;

use super::clip::{ClipFormat, ClipPlan, ClipRequest, DisplaySettings, RecordError, RecordingJob, RecordingProgress};
use super::lab::{Lab, Storage};
use crate::host::{Task, work};
use crate::scene::Scene;

/// The number of frames that may wait for the encoder.
const QUEUE_CAPACITY: usize = 2;

/// Consumes frames in order. The output path is untouched until `finish`.
trait FrameSink: Send {
    fn add(&mut self, frame: &RgbImage) -> Result<(), RecordError>;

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
    fn add(&mut self, _: &RgbImage) -> Result<(), RecordError> {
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
    let ClipRequest { scene, display, path, format } = request;
    let plan = ClipPlan::new(&scene, format)?;
    progress.set_total(plan.frame_count);
    let mut renderer = FrameRenderer::new(headless_lab(scene, display, &progress).await?, &plan).await?;
    let sink: Box<dyn FrameSink> = match format {
        ClipFormat::Mp4 => Box::new(mp4::Mp4::new(&path, &plan)?),
        ClipFormat::Gif => {
            Box::new(gif::Gif::new(&path, &plan, async |frame| renderer.frame(plan.time(frame)).await).await?)
        }
        ClipFormat::Frames => Box::new(frames::PngSequence::new(&path)?),
        ClipFormat::Still => Box::new(frames::Still::new(&path)?),
        ClipFormat::DryRun => Box::new(NullSink),
    };
    write_frames(sink, plan.frame_count, async |frame| renderer.frame(plan.time(frame)).await, progress).await?;
    let clip = format!("{plan}, {}", renderer.drawn_by());
    Ok(if format == ClipFormat::DryRun {
        format!("Drew {clip}")
    } else {
        format!("Recorded {}: {clip}", path.display())
    })
}

async fn write_frames(
    sink: Box<dyn FrameSink>,
    count: u64,
    mut draw: impl AsyncFnMut(u64) -> Result<RgbImage, RecordError>,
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
    queue: Receiver<Option<RgbImage>>,
    progress: &RecordingProgress,
) -> Result<(), RecordError> {
    let mut outcome = Ok(());
    loop {
        let frame = work::recv(&queue).await.ok_or(RecordError::Cancelled)?;
        match &frame {
            Some(frame) => outcome = sink.add(frame).inspect(|()| progress.advance()),
            None => sink.flush(),
        }
        while sink.is_busy() && !progress.is_cancelled() {
            work::yield_now().await;
        }
        match outcome {
            _ if progress.is_cancelled() => return Err(RecordError::Cancelled),
            Ok(()) if frame.is_some() => {}
            Ok(()) | Err(RecordError::SizeLimit { .. }) => return sink.finish().and(outcome),
            Err(_) => return outcome,
        }
    }
}

/// A lab with no window, and with its scene simulated to the end.
pub async fn headless_lab(
    mut scene: Scene,
    display: DisplaySettings,
    progress: &RecordingProgress,
) -> Result<Lab, RecordError> {
    scene.warnings.clear();
    let mut lab = Lab::new(scene, Storage::default());
    // The only possible notice at this point is that the 3D model failed to load.
    if let Some(notice) = lab.notice.take() {
        return Err(RecordError::Other(notice.text.trim_end_matches('.').to_owned()));
    }
    lab.select(display.selected);
    lab.set_light_theme(display.light_theme);
    lab.study.requested_runs = display.runs;
    lab.preferences.shows_all = true;
    while lab.poll_linear_analysis() | lab.poll_study() | lab.poll_baselines() | lab.runs.is_running() {
        if progress.is_cancelled() {
            return Err(RecordError::Cancelled);
        }
        lab.runs.wait();
        work::yield_now().await;
    }
    Ok(lab)
}
