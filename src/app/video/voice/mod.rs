//! Reads a film's voice as AAC packets, ready for an MP4 file.

mod m4a;
mod transcode;

use std::num::NonZeroU32;
use std::ops::Range;

use shiguredo_mp4::boxes::SampleEntry;

use crate::app::clip::{RecordError, RecordingProgress};
use crate::film::Voice;
use crate::host::files;

pub const MAX_BYTES: u64 = 256 << 20;
/// The packets that are kept before the first that is heard, since each overlaps the one before it.
const PRE_ROLL: usize = 2;
/// A voice that outlasts its film by less than this is not worth a remark, s.
const SLACK: f64 = 0.5;
const HOW_TO_CONVERT: &str = "Export it as AAC in .m4a, or as WAV at 44.1 or 48 kHz, from Audacity or your recorder";

#[derive(Debug, thiserror::Error)]
pub enum VoiceError {
    #[error("there is no such file{}", if files::ARE_ON_DISK { "" } else { " here, so drop it on the page" })]
    Missing,
    #[error("it is larger than {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("{0}")]
    Unreadable(#[from] std::io::Error),
    #[error("it is cut short or damaged")]
    Damaged,
    #[error("it holds no sound. {HOW_TO_CONVERT}")]
    Silent,
    #[error("{0}. {HOW_TO_CONVERT}")]
    Unsupported(&'static str),
}

/// An AAC track, and its place in a video.
pub struct Sound {
    pub entry: SampleEntry,
    /// Ticks a second.
    pub timescale: NonZeroU32,
    pub data: Vec<u8>,
    pub packets: Vec<Packet>,
    /// The ticks at the start of the packets that are not heard.
    pub skipped: u64,
    /// The silence before the voice, s.
    pub delay: f64,
    /// Whether the voice goes on after the video's end.
    pub is_cut: bool,
}

pub struct Packet {
    /// Its place in [`Sound::data`].
    pub bytes: Range<usize>,
    /// In ticks.
    pub duration: u32,
}

impl Sound {
    /// The time in the video that lies this many ticks into the packets, s.
    pub fn time_in_video(&self, ticks: u64) -> f64 {
        self.delay + (ticks as f64 - self.skipped as f64) / f64::from(self.timescale.get())
    }

    /// Keeps `length` seconds, from the time `from` in the recording.
    fn trim(&mut self, from: f64, length: f64) {
        let ends = self.packets.iter().scan(0, |ticks, packet| {
            *ticks += u64::from(packet.duration);
            Some(*ticks)
        });
        let bounds: Vec<_> = [0].into_iter().chain(ends).collect();
        let from = from - self.delay;
        self.delay = (-from).max(0.0);
        self.skipped += (from.max(0.0) * f64::from(self.timescale.get())).round() as u64;
        self.is_cut = self.time_in_video(bounds[self.packets.len()]) > length + SLACK;
        let first_heard = bounds.partition_point(|ticks| *ticks <= self.skipped) - 1;
        let end = bounds.partition_point(|ticks| self.time_in_video(*ticks) < length).min(self.packets.len());
        let first = first_heard.saturating_sub(PRE_ROLL);
        self.packets.truncate(if first_heard < end && self.delay < length { end } else { 0 });
        self.packets.drain(..first.min(self.packets.len()));
        self.skipped -= bounds[first];
    }
}

/// Reads the part of the voice that is heard in this span of film time, s.
pub async fn read(voice: &Voice, span: Range<f64>, progress: &RecordingProgress) -> Result<Sound, RecordError> {
    let read = async || match files::stamp(&voice.path).ok_or(VoiceError::Missing)?.length {
        length if length > MAX_BYTES => Err(VoiceError::TooLarge),
        _ => parse(files::read(&voice.path, MAX_BYTES)?, voice.from + span.end + 2.0 * SLACK, progress).await,
    };
    let sound = read().await;
    if progress.is_cancelled() {
        return Err(RecordError::Cancelled);
    }
    let mut sound = sound.map_err(|reason| RecordError::Voice { path: voice.path.clone(), reason: reason.into() })?;
    sound.trim(voice.from + span.start, span.end - span.start);
    Ok(sound)
}

/// Reads a sound file, whatever its extension says. What lies after `until` seconds may be left out.
pub async fn parse(bytes: Vec<u8>, until: f64, progress: &RecordingProgress) -> Result<Sound, VoiceError> {
    let is_mp4 = bytes.get(4..8) == Some(b"ftyp");
    let sound = if is_mp4 { m4a::read(bytes)? } else { transcode::read(bytes, until, progress).await? };
    Some(sound).filter(|sound| !sound.packets.is_empty()).ok_or(VoiceError::Silent)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_corrupted_sound_file_is_read_or_refused() {
        let (folder, mut rng) = (tempfile::tempdir().unwrap(), rand_pcg::Pcg64::seed_from_u64(0));
        for (name, cases) in [("tone.m4a", 3000), ("tone.wav", 200), ("tone.mp3", 200)] {
            let mut ffmpeg = std::process::Command::new("ffmpeg");
            ffmpeg.current_dir(&folder).args(["-v", "error", "-f", "lavfi", "-i", "sine=d=0.1", name]);
            assert!(ffmpeg.status().expect("ffmpeg is needed").success());
            let whole = std::fs::read(folder.path().join(name)).unwrap();
            let read = |bytes| crate::host::work::block_on(parse(bytes, 1.0, &RecordingProgress::default()));
            assert!(read(whole.clone()).is_ok());
            let mut refused = 0;
            for _ in 0..cases {
                let mut bytes = whole.clone();
                // A WAV's structure is all in its header.
                let span = if name == "tone.wav" { 80 } else { bytes.len() };
                for _ in 0..3 {
                    bytes[rng.random_range(0..span)] = [0, 0x7f, 0xff, rng.random()][rng.random_range(0..4)];
                }
                match read(bytes) {
                    Ok(mut sound) => {
                        sound.trim(rng.random_range(-0.1..0.2), 0.1);
                        assert!(sound.packets.iter().all(|packet| packet.bytes.end <= sound.data.len()));
                    }
                    Err(_) => refused += 1,
                }
            }
            assert!(refused > 0, "{name}");
        }
    }
}
