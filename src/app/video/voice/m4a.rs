//! Takes the AAC packets out of an .m4a or .mp4 file, as they are.

use shiguredo_mp4::aux::SampleTableAccessor;
use shiguredo_mp4::boxes::{HdlrBox, MoovBox, SampleEntry};
use shiguredo_mp4::{BoxHeader, Decode};

use super::{Packet, Sound, VoiceError};

/// Two hours of packets at 96 kHz.
const MAX_PACKETS: u32 = 700_000;
/// The object types of AAC, in MPEG-4 and in MPEG-2's three profiles.
const AAC: [u8; 4] = [0x40, 0x66, 0x67, 0x68];

/// The index of the file, and its bytes.
fn find_index(mut rest: &[u8]) -> Option<(MoovBox, &[u8])> {
    loop {
        let (header, _) = BoxHeader::decode(rest).ok()?;
        let size = usize::try_from(header.box_size.get()).ok().filter(|size| *size >= BoxHeader::MIN_SIZE);
        if header.box_type == MoovBox::TYPE {
            return MoovBox::decode(rest).ok().map(|(index, size)| (index, &rest[..size]));
        }
        rest = rest.get(size?..)?;
    }
}

/// The priming samples that Apple's recorders state in the tag `iTunSMPB`, in place of an edit list. Its text is
/// hexadecimal numbers, of which this is the second.
fn apple_priming(index: &[u8]) -> Option<u64> {
    const TAG: &[u8] = b"iTunSMPB";
    const DATA_HEADER: usize = 16;
    let start = index.windows(TAG.len()).position(|window| window == TAG)? + TAG.len() + DATA_HEADER;
    let text = str::from_utf8(index.get(start..start + 19)?).ok()?;
    u64::from_str_radix(text.split_whitespace().nth(1)?, 16).ok().filter(|samples| *samples < 1 << 14)
}

pub fn read(data: Vec<u8>) -> Result<Sound, VoiceError> {
    let (index, index_bytes) = find_index(&data).ok_or(VoiceError::Damaged)?;
    let mut tracks = index.trak_boxes.iter();
    let track =
        tracks.find(|it| it.mdia_box.hdlr_box.handler_type == HdlrBox::HANDLER_TYPE_SOUN).ok_or(VoiceError::Silent)?;
    let table = &track.mdia_box.minf_box.stbl_box;
    let entry = match &table.stsd_box.entries[..] {
        [entry @ SampleEntry::Mp4a(aac)] if AAC.contains(&aac.esds_box.es.dec_config_descr.object_type_indication) => {
            entry.clone()
        }
        _ => return Err(VoiceError::Unsupported("its sound is not AAC; a phone's lossless setting makes such files")),
    };
    let samples = SampleTableAccessor::new(table).map_err(|_| VoiceError::Damaged)?;
    if index.mvex_box.is_some() {
        return Err(VoiceError::Unsupported("it is a fragmented MP4"));
    } else if samples.sample_count() > MAX_PACKETS {
        return Err(VoiceError::Unsupported("it lasts for hours"));
    }
    let mut total_bytes = 0;
    let packets = samples.samples().map(|sample| {
        let start = usize::try_from(sample.data_offset()).ok()?;
        let bytes = start..start.checked_add(sample.data_size() as usize).filter(|end| *end <= data.len())?;
        // Packets that overlapped could make a video far larger than this file.
        total_bytes += bytes.len();
        (total_bytes <= data.len()).then_some(Packet { bytes, duration: sample.duration() })
    });
    let packets = packets.collect::<Option<_>>().ok_or(VoiceError::Damaged)?;
    let edits = track.edts_box.as_ref().and_then(|edits| edits.elst_box.as_ref()).map_or(&[][..], |list| &list.entries);
    let silence: f64 = edits.iter().take_while(|edit| edit.media_time < 0).map(|edit| edit.edit_duration as f64).sum();
    let skipped = edits.iter().find_map(|edit| u64::try_from(edit.media_time).ok()).filter(|ticks| *ticks > 0);
    Ok(Sound {
        timescale: track.mdia_box.mdhd_box.timescale,
        skipped: skipped.or_else(|| apple_priming(index_bytes)).unwrap_or(0),
        delay: silence / f64::from(index.mvhd_box.timescale.get()),
        is_cut: false,
        entry,
        packets,
        data,
    })
}

#[cfg(test)]
mod tests {
    /// Apple's encoder primes with 2112 samples, which is hexadecimal 840.
    #[test]
    fn a_voice_memos_priming_is_read_from_its_tag() {
        let tag = b"\0\0\0\x14name\0\0\0\0iTunSMPB\0\0\0\x84data\0\0\0\x01\0\0\0\0 00000000 00000840 000001C0 00000000";
        assert_eq!([super::apple_priming(tag), super::apple_priming(&tag[..40])], [Some(2112), None]);
    }
}
