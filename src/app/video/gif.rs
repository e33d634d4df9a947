//! Writes a looping GIF. A single global palette prevents flicker, and each frame holds only the pixels that changed.

use std::collections::BTreeMap;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use color_quant::NeuQuant;
use gif::{DisposalMethod, Encoder, EncodingError, Repeat};

use super::{ClipPlan, Frame, FrameSink, RecordError};
use crate::export::{PendingFile, WriteError};

/// The palette is made from this many frames, spread over the clip.
const PALETTE_FRAMES: u64 = 6;
/// The transparent palette index.
const UNCHANGED: u8 = 255;
/// A pixel is redrawn once any channel has changed by this much since it was last drawn.
const TOLERANCE: u8 = 6;

pub struct Gif {
    encoder: Encoder<BufWriter<PendingFile>>,
    path: PathBuf,
    palette: NeuQuant,
    /// The nearest palette index for each colour at six bits a channel; `UNCHANGED` until it is needed.
    nearest: Vec<u8>,
    /// Each pixel as it was when it was last drawn.
    drawn: Vec<Option<[u8; 3]>>,
    fps: f64,
    frames_written: u64,
}

fn colour_bin([red, green, blue]: [u8; 3]) -> usize {
    usize::from(red >> 2) << 12 | usize::from(green >> 2) << 6 | usize::from(blue >> 2)
}

/// A colour histogram: for each bin, a representative colour and the number of pixels.
type ColourHistogram = BTreeMap<usize, ([u8; 3], u32)>;

/// Quantises the colours, weighted by the square root of their area so that the background leaves some for thin lines.
fn palette(counts: ColourHistogram) -> NeuQuant {
    let weighted = counts.into_values().flat_map(|([r, g, b], count)| [r, g, b, 255].repeat(count.isqrt() as usize));
    NeuQuant::new(1, UNCHANGED.into(), &weighted.collect::<Vec<_>>().repeat(4))
}

fn to_write_error(path: &Path, error: EncodingError) -> WriteError {
    WriteError::new(path, if let EncodingError::Io(cause) = error { cause } else { io::Error::other(error) })
}

impl Gif {
    pub async fn new(
        path: &Path,
        plan: &ClipPlan,
        mut draw: impl AsyncFnMut(u64) -> Result<Arc<Frame>, RecordError>,
    ) -> Result<Self, RecordError> {
        let file = BufWriter::new(PendingFile::new(path)?);
        let [width, height] = plan.size;
        let mut counts = ColourHistogram::new();
        for frame in (0..PALETTE_FRAMES).map(|k| k * (plan.frame_count() - 1) / (PALETTE_FRAMES - 1)) {
            for pixel in draw(frame).await?.image.as_chunks().0 {
                counts.entry(colour_bin(*pixel)).or_insert((*pixel, 0)).1 += 1;
            }
        }
        let palette = palette(counts);
        let encoder = Encoder::new(file, width as u16, height as u16, &palette.color_map_rgb());
        let encoder = encoder.and_then(|mut encoder| encoder.set_repeat(Repeat::Infinite).map(|()| encoder));
        Ok(Self {
            encoder: encoder.map_err(|error| to_write_error(path, error))?,
            path: path.to_owned(),
            palette,
            nearest: vec![UNCHANGED; 1 << 18],
            drawn: vec![None; (width * height) as usize],
            fps: plan.film.fps,
            frames_written: 0,
        })
    }
}

impl FrameSink for Gif {
    fn add(&mut self, Frame { image: frame, .. }: &Frame) -> Result<(), RecordError> {
        let index = |(pixel, drawn): (&[u8; 3], &mut Option<[u8; 3]>)| {
            if drawn.is_some_and(|drawn| (0..3).all(|k| drawn[k].abs_diff(pixel[k]) < TOLERANCE)) {
                return UNCHANGED;
            }
            *drawn = Some(*pixel);
            let nearest = &mut self.nearest[colour_bin(*pixel)];
            if *nearest == UNCHANGED {
                *nearest = self.palette.index_of(&[pixel[0], pixel[1], pixel[2], 255]) as u8;
            }
            *nearest
        };
        let indices: Vec<_> = frame.as_chunks().0.iter().zip(&mut self.drawn).map(index).collect();
        // Each frame ends at the nearest hundredth of a second, so rounding errors do not accumulate.
        let [start, end] =
            [self.frames_written, self.frames_written + 1].map(|frame| (100.0 * frame as f64 / self.fps).round());
        self.frames_written += 1;
        let frame = gif::Frame {
            delay: (end - start) as u16,
            dispose: DisposalMethod::Keep,
            ..gif::Frame::from_indexed_pixels(frame.width() as u16, frame.height() as u16, indices, Some(UNCHANGED))
        };
        Ok(self.encoder.write_frame(&frame).map_err(|error| to_write_error(&self.path, error))?)
    }

    fn finish(self: Box<Self>) -> Result<(), RecordError> {
        let file = self.encoder.into_inner().map_err(|error| to_write_error(&self.path, error))?;
        Ok(PendingFile::commit_buffered(file)?)
    }
}
