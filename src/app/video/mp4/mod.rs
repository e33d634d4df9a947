//! Writes an MP4 file as its frames arrive: H.264 video, with a voice and chapters if there are any. Room is kept at
//! the start for the index, so that the file plays before it has all been downloaded.

mod index;

use std::io::Write;
use std::num::NonZeroU32;
use std::path::Path;

use shiguredo_mp4::TrackKind;
use shiguredo_mp4::bitstream::h264::{
    H264SampleEntryConfig, LengthSize, annexb_to_length_prefixed, build_avc1_box_from_annexb,
};
use shiguredo_mp4::boxes::SampleEntry;
use shiguredo_mp4::mux::{Mp4FileMuxer, Mp4FileMuxerOptions, Sample};

use super::voice::Sound;
use super::{ClipPlan, Frame, FrameSink, RecordError, h264};
use crate::export::PendingFile;
use crate::film::Cue;
use crate::host::{EncodedFrame, Encoder};

/// Each frame lasts this many ticks, so that any usual frame rate is a whole number of ticks a second.
const TICKS_PER_FRAME: u32 = 1000;
/// The sound is written this far ahead of the picture, in one run of packets, s.
const INTERLEAVE: f64 = 1.0;

pub struct Mp4 {
    encoder: Encoder,
    file: SampleFile,
    /// Ticks a second.
    timescale: NonZeroU32,
    frames_written: u64,
    sound: Option<Sound>,
    /// The number of the sound's packets that are written, and their length in its ticks.
    sound_written: (usize, u64),
    has_chapters: bool,
}

/// The file, and the muxer that indexes what is written to it.
struct SampleFile {
    file: PendingFile,
    muxer: Mp4FileMuxer,
    position: u64,
}

/// One track's constants, as the muxer takes them with each sample.
struct TrackFormat {
    kind: TrackKind,
    timescale: NonZeroU32,
    /// `None` after a track's first sample.
    entry: Option<SampleEntry>,
}

fn to_record_error(error: impl std::fmt::Display) -> RecordError {
    RecordError::Other(format!("the video cannot be encoded: {error}"))
}

impl SampleFile {
    fn append(&mut self, track: TrackFormat, bytes: &[u8], duration: u32, keyframe: bool) -> Result<(), RecordError> {
        self.file.write_all(bytes).map_err(|error| self.file.error(error))?;
        let sample = Sample {
            track_kind: track.kind,
            sample_entry: track.entry,
            timescale: track.timescale,
            composition_time_offset: None,
            data_offset: self.position,
            data_size: bytes.len(),
            keyframe,
            duration,
        };
        self.position += bytes.len() as u64;
        self.muxer.append_sample(&sample).map_err(to_record_error)
    }
}

impl Mp4 {
    pub fn new(path: &Path, plan: &ClipPlan, sound: Option<Sound>) -> Result<Self, RecordError> {
        let (fps, span) = (plan.film.fps, plan.span());
        let chapters = Cue::within(plan.film.chapters(), &span);
        let packet_count = sound.as_ref().map_or(0, |sound| sound.packets.len());
        let reserved_moov_box_size = index::max_size(plan.frame_count() as usize, packet_count, chapters.len(), &span);
        let options = Mp4FileMuxerOptions { reserved_moov_box_size, ..Default::default() };
        let muxer = Mp4FileMuxer::with_options(options).map_err(to_record_error)?;
        let mut file = PendingFile::new(path)?;
        file.write_all(muxer.initial_boxes_bytes()).map_err(|error| file.error(error))?;
        let mut file = SampleFile { position: muxer.initial_boxes_bytes().len() as u64, file, muxer };
        for Cue { span, text } in &chapters {
            let [start, end] =
                [span.start, span.end].map(|time| (time * f64::from(index::CHAPTER_TIMESCALE.get())).round() as u32);
            let track = TrackFormat {
                kind: TrackKind::Subtitle,
                timescale: index::CHAPTER_TIMESCALE,
                entry: Some(index::chapter_entry()),
            };
            file.append(track, &index::chapter_sample(text), end - start, true)?;
        }
        Ok(Self {
            encoder: Encoder::new(h264::settings(plan.size, fps)).map_err(to_record_error)?,
            timescale: NonZeroU32::new((fps * f64::from(TICKS_PER_FRAME)).round() as u32).unwrap_or(NonZeroU32::MIN),
            frames_written: 0,
            sound_written: (0, 0),
            has_chapters: !chapters.is_empty(),
            file,
            sound,
        })
    }

    /// The length of the picture so far, s.
    fn length(&self) -> f64 {
        self.frames_written as f64 * f64::from(TICKS_PER_FRAME) / f64::from(self.timescale.get())
    }

    fn write_encoded_frames(&mut self) -> Result<(), RecordError> {
        let length_size = LengthSize::FourBytes;
        while let Some(EncodedFrame { bytes, is_keyframe }) = self.encoder.take_encoded().map_err(to_record_error)? {
            let entry = (self.frames_written == 0)
                .then(|| build_avc1_box_from_annexb(&bytes, &H264SampleEntryConfig { length_size }));
            let entry = entry.transpose().map_err(to_record_error)?.map(SampleEntry::Avc1);
            let track = TrackFormat { kind: TrackKind::Video, timescale: self.timescale, entry };
            let bytes = annexb_to_length_prefixed(&bytes, length_size).map_err(to_record_error)?;
            self.file.append(track, &bytes, TICKS_PER_FRAME, is_keyframe)?;
            self.frames_written += 1;
            self.write_sound((self.length() / INTERLEAVE).ceil() * INTERLEAVE)?;
        }
        Ok(())
    }

    /// Writes the sound's packets that start before this time in the video, s.
    fn write_sound(&mut self, until: f64) -> Result<(), RecordError> {
        let Some(sound) = &self.sound else { return Ok(()) };
        let (count, ticks) = &mut self.sound_written;
        while let Some(packet) = sound.packets.get(*count).filter(|_| sound.time_in_video(*ticks) < until) {
            let entry = (*count == 0).then(|| sound.entry.clone());
            let track = TrackFormat { kind: TrackKind::Audio, timescale: sound.timescale, entry };
            self.file.append(track, &sound.data[packet.bytes.clone()], packet.duration, true)?;
            *count += 1;
            *ticks += u64::from(packet.duration);
        }
        Ok(())
    }
}

impl FrameSink for Mp4 {
    fn add(&mut self, frame: &Frame) -> Result<(), RecordError> {
        self.encoder.encode(&h264::bt709(&frame.image)).map_err(to_record_error)?;
        self.write_encoded_frames()
    }

    fn flush(&mut self) {
        self.encoder.flush();
    }

    fn is_busy(&self) -> bool {
        self.encoder.is_busy()
    }

    fn finish(mut self: Box<Self>) -> Result<(), RecordError> {
        self.write_encoded_frames()?;
        self.write_sound(f64::INFINITY)?;
        let length = self.length();
        let SampleFile { mut file, mut muxer, .. } = self.file;
        let boxes = muxer.finalize().map_err(to_record_error)?;
        let head = index::head(boxes, length, self.sound.as_ref(), self.has_chapters).map_err(to_record_error)?;
        file.overwrite_start(&head)?;
        Ok(file.commit()?)
    }
}
