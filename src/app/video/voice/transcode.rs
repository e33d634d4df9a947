//! Decodes a WAV or MP3 file, and encodes it as AAC.

use std::io::{Cursor, ErrorKind};
use std::num::NonZeroU32;

use rusty_aac::{AacEncoder, AacEncoderConfig, WindowShape};
use shiguredo_mp4::bitstream::aac::{Mp4aSampleEntryConfig, build_mp4a_box, parse_audio_specific_config};
use shiguredo_mp4::boxes::SampleEntry;
use symphonia::core::errors::Error as DecodeError;
use symphonia::core::formats::TrackType;
use symphonia::core::io::MediaSourceStream;

use super::{Packet, Sound, VoiceError};
use crate::app::clip::RecordingProgress;
use crate::host::work;

/// The samples of each channel in a packet, and those by which the encoder delays the sound.
const PACKET_SAMPLES: usize = 1024;
const BITS_PER_SAMPLE: u32 = 4;
/// The encoder takes a whole recording at once, so it is given this many packets at a time, which keeps memory low and
/// a browser responsive.
const SEGMENT_PACKETS: usize = 96;
/// The packets that a segment shares with each neighbour, so that both choose the same windows where they meet.
const OVERLAP_PACKETS: usize = 8;

pub async fn read(bytes: Vec<u8>, until: f64, progress: &RecordingProgress) -> Result<Sound, VoiceError> {
    let unknown = || VoiceError::Unsupported("it is not an .m4a, .wav or .mp3 file that can be read");
    let source = MediaSourceStream::new(Box::new(Cursor::new(bytes)), Default::default());
    let probed =
        symphonia::default::get_probe().probe(&Default::default(), source, Default::default(), Default::default());
    let mut reader = probed.map_err(|_| unknown())?;
    let format = reader.default_track(TrackType::Audio).and_then(|track| track.codec_params.as_ref()?.audio());
    let format = format.ok_or(VoiceError::Silent)?;
    let mut decoder =
        symphonia::default::get_codecs().make_audio_decoder(format, &Default::default()).map_err(|_| unknown())?;
    let channels = format.channels.as_ref().map_or(0, |channels| channels.count());
    let mut encoder = SegmentEncoder::new(format.sample_rate.unwrap_or(0), channels)?;
    let (mut samples, mut seconds) = (Vec::new(), 0.0);
    while seconds < until.max(1.0) && !progress.is_cancelled() {
        let packet = match reader.next_packet() {
            Ok(Some(packet)) => packet,
            Ok(None) => break,
            // A recorder that streams its file cannot state the length.
            Err(DecodeError::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => break,
            Err(_) => return Err(VoiceError::Damaged),
        };
        let decoded = decoder.decode(&packet).map_err(|_| VoiceError::Damaged)?;
        decoded.copy_to_vec_interleaved::<f32>(&mut samples);
        seconds += decoded.frames() as f64 / f64::from(encoder.sound.timescale.get());
        encoder.push(&samples)?;
        work::yield_if_due().await;
    }
    if seconds == 0.0 {
        return Err(VoiceError::Silent);
    }
    encoder.encode(usize::MAX)?;
    Ok(encoder.sound)
}

struct SegmentEncoder {
    sound: Sound,
    channels: usize,
    /// Interleaved samples, from the overlap before the next packet.
    pending: Vec<f32>,
}

impl SegmentEncoder {
    fn new(rate: u32, channels: usize) -> Result<Self, VoiceError> {
        let unsupported = || VoiceError::Unsupported("it must be mono or stereo, at a usual sampling rate");
        let is_usual = (1..=2).contains(&channels) && rusty_aac::sf_index_for_rate(rate).is_some();
        let timescale = NonZeroU32::new(rate).filter(|_| is_usual).ok_or_else(unsupported)?;
        let bitrate = BITS_PER_SAMPLE * rate * channels as u32;
        let limits =
            Mp4aSampleEntryConfig { es_id: 1, buffer_size_db: 1536, max_bitrate: 2 * bitrate, avg_bitrate: bitrate };
        let config = parse_audio_specific_config(&rusty_aac::audio_specific_config_bytes(rate, channels as u16));
        let entry = config.and_then(|config| build_mp4a_box(&config, &limits)).map_err(|_| unsupported())?;
        let sound = Sound {
            entry: SampleEntry::Mp4a(entry),
            timescale,
            data: Vec::new(),
            packets: Vec::new(),
            skipped: PACKET_SAMPLES as u64,
            delay: 0.0,
            is_cut: false,
        };
        Ok(Self { sound, channels, pending: Vec::new() })
    }

    fn packets_of_overlap(&self) -> usize {
        self.sound.packets.len().min(OVERLAP_PACKETS)
    }

    fn push(&mut self, samples: &[f32]) -> Result<(), VoiceError> {
        self.pending.extend(samples);
        let per_packet = PACKET_SAMPLES * self.channels;
        while self.pending.len() >= (self.packets_of_overlap() + SEGMENT_PACKETS + OVERLAP_PACKETS) * per_packet {
            let done = self.packets_of_overlap() + SEGMENT_PACKETS - OVERLAP_PACKETS;
            self.encode(SEGMENT_PACKETS)?;
            self.pending.drain(..done * per_packet);
        }
        Ok(())
    }

    /// Encodes the pending samples, and keeps up to `count` packets.
    fn encode(&mut self, count: usize) -> Result<(), VoiceError> {
        let rate = self.sound.timescale.get();
        let bitrate_bps = BITS_PER_SAMPLE * rate * self.channels as u32;
        // One window shape throughout lets segments join. This one leaks less than the sine window, so vowels are cleaner.
        let mut encoder =
            AacEncoder::new(AacEncoderConfig { bitrate_bps, window_shape: WindowShape::Kbd, ..Default::default() });
        encoder.push_pcm(&self.pending, self.channels as u16, rate).map_err(|_| VoiceError::Damaged)?;
        encoder.finish();
        for packet in std::iter::from_fn(|| encoder.next_packet().ok()).skip(self.packets_of_overlap()).take(count) {
            let start = self.sound.data.len();
            self.sound.data.extend(packet.data);
            self.sound.packets.push(Packet { bytes: start..self.sound.data.len(), duration: packet.duration });
        }
        Ok(())
    }
}
