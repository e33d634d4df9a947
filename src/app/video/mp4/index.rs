//! The start of an MP4 file, with what the muxer does not write: the voice's edit list, and the chapters' track.

use std::num::NonZeroU32;
use std::ops::Range;

use shiguredo_mp4::boxes::{
    BoxRecord, EdtsBox, ElstBox, ElstEntry, FontRecord, FreeBox, FtabBox, FtypBox, HdlrBox, MoovBox, SampleEntry,
    StyleRecord, TrakBox, Tx3gBox, UnknownBox,
};
use shiguredo_mp4::mux::FinalizedBoxes;
use shiguredo_mp4::{BoxHeader, BoxSize, BoxType, Decode, Encode, Error, ErrorKind, FixedPointNumber};

use crate::app::video::voice::Sound;

pub const CHAPTER_TIMESCALE: NonZeroU32 = NonZeroU32::new(1000).unwrap();
/// The most bytes of a chapter's name that players show.
const MAX_CHAPTER_BYTES: usize = 250;

/// An upper bound on the index's size, in bytes. A sample needs 4 for its size, and a sound's or a chapter's up to 8 for
/// its length. Each second has a chunk of each track, and a keyframe at most.
pub fn max_size(frames: usize, packets: usize, chapters: usize, span: &Range<f64>) -> usize {
    4096 + 8 * frames + 12 * (packets + chapters) + 64 * (span.end - span.start) as usize
}

/// The format of a QuickTime chapter track, which is timed text that no player draws.
pub fn chapter_entry() -> SampleEntry {
    SampleEntry::Tx3g(Tx3gBox {
        data_reference_index: Tx3gBox::DEFAULT_DATA_REFERENCE_INDEX,
        display_flags: 0,
        horizontal_justification: 0,
        vertical_justification: 0,
        background_color_rgba: [0; 4],
        default_text_box: BoxRecord { top: 0, left: 0, bottom: 0, right: 0 },
        default_style: StyleRecord {
            start_char: 0,
            end_char: 0,
            font_id: 1,
            face_style_flags: 0,
            font_size: 12,
            text_color_rgba: [255; 4],
        },
        ftab_box: FtabBox { entries: vec![FontRecord { font_id: 1, font_name: b"Sans-Serif".into() }] },
        unknown_boxes: Vec::new(),
    })
}

/// A chapter's name after its length, and then an `encd` box, which says that it is in UTF-8.
pub fn chapter_sample(name: &str) -> Vec<u8> {
    let name = name[..name.floor_char_boundary(MAX_CHAPTER_BYTES)].replace(char::is_control, " ");
    [&(name.len() as u16).to_be_bytes(), name.as_bytes(), b"\0\0\0\x0cencd\0\0\x01\0"].concat()
}

/// All that precedes the samples, for a video of `length` seconds.
pub fn head(boxes: &FinalizedBoxes, length: f64, sound: Option<&Sound>, has_chapters: bool) -> Result<Vec<u8>, Error> {
    let mut moov = boxes.moov_box().clone();
    let per_second = f64::from(moov.mvhd_box.timescale.get());
    let ticks = |seconds: f64| (seconds * per_second).round() as u64;
    // Players and scripts expect the picture first.
    let order = [HdlrBox::HANDLER_TYPE_VIDE, HdlrBox::HANDLER_TYPE_SOUN, HdlrBox::HANDLER_TYPE_TEXT];
    moov.trak_boxes.sort_by_key(|trak| order.iter().position(|kind| *kind == trak.mdia_box.hdlr_box.handler_type));
    moov.trak_boxes.iter_mut().zip(1..).for_each(|(trak, id)| trak.tkhd_box.track_id = id);
    if let Some(sound) = sound.filter(|sound| !sound.packets.is_empty()) {
        add_edit_list(&mut moov.trak_boxes[1], sound, length, ticks);
    }
    moov.mvhd_box.duration = ticks(length);
    if has_chapters {
        link_chapters(&mut moov);
    }
    let pieces: Vec<_> = boxes.offset_and_bytes_pairs().collect();
    let ((_, muxers_head), (mdat_offset, mdat_header)) = (pieces[0], pieces[pieces.len() - 1]);
    let mut head = [FtypBox::decode(muxers_head)?.0.encode_to_vec()?, moov.encode_to_vec()?].concat();
    let spare = (mdat_offset as usize).checked_sub(head.len() + BoxHeader::MIN_SIZE);
    let spare = spare.ok_or_else(|| Error::with_reason(ErrorKind::InvalidData, "the index outgrew its room"))?;
    head.extend(FreeBox { payload: vec![0; spare] }.encode_to_vec()?);
    Ok([&head, mdat_header].concat())
}

/// The edit list skips the encoder's priming samples, which would otherwise make the voice late.
fn add_edit_list(trak: &mut TrakBox, sound: &Sound, length: f64, ticks: impl Fn(f64) -> u64) {
    let edit = |seconds: f64, media_time: i64| ElstEntry {
        edit_duration: ticks(seconds),
        media_time,
        media_rate: FixedPointNumber::new(1, 0),
    };
    let end = sound.time_in_video(trak.mdia_box.mdhd_box.duration).min(length);
    let silence = (sound.delay > 0.0).then(|| edit(sound.delay, -1));
    let entries = silence.into_iter().chain([edit(end - sound.delay, sound.skipped as i64)]).collect();
    trak.tkhd_box.duration = ticks(end);
    trak.edts_box = Some(EdtsBox { elst_box: Some(ElstBox { entries }), unknown_boxes: Vec::new() });
}

/// Has the other tracks refer to the last one as their chapters, and keeps it from being played as subtitles.
fn link_chapters(moov: &mut MoovBox) {
    let Some((chapters, others)) = moov.trak_boxes.split_last_mut() else { return };
    chapters.tkhd_box.flag_track_enabled = false;
    let payload = [&b"\0\0\0\x0cchap"[..], &chapters.tkhd_box.track_id.to_be_bytes()].concat();
    let box_type = BoxType::Normal(*b"tref");
    let reference =
        UnknownBox { box_type, box_size: BoxSize::with_payload_size(box_type, payload.len() as u64), payload };
    others.iter_mut().for_each(|trak| trak.unknown_boxes.push(reference.clone()));
}
