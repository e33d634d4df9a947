//! The XML form, put into the text form so that one reader serves both.

use quick_xml::Reader;
use quick_xml::errors::Error;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use crate::ephemeris::FileError;
use crate::text::excerpt;

const DEEPEST: usize = 16;
const LONGEST_VALUE: usize = 4000;
/// A quaternion's elements are named, so they may come in any order. The others come in the order of the text form.
const QUATERNION: [&str; 8] = ["Q1", "Q2", "Q3", "QC", "Q1_DOT", "Q2_DOT", "Q3_DOT", "QC_DOT"];

#[derive(Default)]
pub struct Transcript {
    pub text: String,
    /// For each of its lines, the XML's.
    pub lines: Vec<usize>,
}

#[derive(Default)]
struct Scribe {
    transcript: Transcript,
    /// The elements that are open.
    path: Vec<String>,
    line: usize,
    value: String,
    /// The cells of the row that is being read, each with its place in the row.
    cells: Vec<(usize, String)>,
}

pub fn transcribe(xml: &str) -> Result<Transcript, FileError> {
    let mut reader = Reader::from_str(xml);
    let mut scribe = Scribe { line: 1, ..Scribe::default() };
    let mut counted = 0;
    reader.config_mut().expand_empty_elements = true;
    loop {
        let event = reader.read_event();
        let reached = (reader.buffer_position() as usize).clamp(counted, xml.len());
        scribe.line += xml.as_bytes()[counted..reached].iter().filter(|byte| **byte == b'\n').count();
        counted = reached;
        match event {
            // A file that is cut off ends inside a tag, and the rows before it are whole.
            Ok(Event::Eof) => break,
            Err(Error::Syntax(_)) if reached == xml.len() => break,
            Ok(event) => scribe.take(event).map_err(|message| FileError::new(message).at(scribe.line))?,
            Err(error) => return Err(FileError::new(format!("this is not valid XML: {error}")).at(scribe.line)),
        }
    }
    match scribe.transcript.text.is_empty() {
        true => Err(FileError::new("this XML has no <aem> element, so it is not an attitude ephemeris")),
        false => Ok(scribe.transcript),
    }
}

impl Scribe {
    fn is_in(&self, element: &str) -> bool {
        self.path.iter().any(|open| open == element)
    }

    fn write(&mut self, line: &str) {
        self.transcript.text.extend(line.split_whitespace().flat_map(|word| [word, " "]).chain(["\n"]));
        self.transcript.lines.push(self.line);
    }

    fn take(&mut self, event: Event) -> Result<(), Misshapen> {
        match event {
            Event::Start(tag) => self.open(&tag)?,
            Event::End(_) => self.close(),
            Event::Text(text) => self.value += String::from_utf8_lossy(&text).as_ref(),
            Event::CData(text) => self.value += String::from_utf8_lossy(&text).as_ref(),
            Event::GeneralRef(name) => match name.resolve_char_ref() {
                Ok(Some(letter)) => self.value.push(letter),
                _ => self.value += resolve_predefined_entity(&String::from_utf8_lossy(&name)).unwrap_or("?"),
            },
            _ => {}
        }
        self.value.truncate(self.value.floor_char_boundary(LONGEST_VALUE));
        Ok(())
    }

    fn open(&mut self, tag: &BytesStart) -> Result<(), Misshapen> {
        let name = excerpt(&String::from_utf8_lossy(tag.local_name().as_ref()));
        match name.as_str() {
            _ if self.path.len() == DEEPEST => return Err(Misshapen::TooDeep),
            "aem" if !self.transcript.text.is_empty() => {
                return Err(Misshapen::SecondAem);
            }
            "aem" => {
                let version = tag.try_get_attribute("version").ok().flatten().ok_or(Misshapen::NoVersion)?;
                self.write(&format!("CCSDS_AEM_VERS = {}", String::from_utf8_lossy(&version.value)));
            }
            "metadata" if self.is_in("aem") => self.write("META_START"),
            "data" if self.is_in("aem") => self.write("DATA_START"),
            _ => {}
        }
        self.path.push(name);
        self.value.clear();
        Ok(())
    }

    fn close(&mut self) {
        let name = self.path.pop().unwrap_or_default();
        let value = std::mem::take(&mut self.value);
        match name.as_str() {
            _ if !self.is_in("aem") => {}
            "metadata" => {
                self.write("QUATERNION_TYPE = LAST");
                self.write("META_STOP");
            }
            "data" => self.write("DATA_STOP"),
            "attitudeState" => {
                self.cells.sort_by_key(|(place, _)| *place);
                let row: Vec<_> = self.cells.drain(..).map(|(_, cell)| cell).collect();
                self.write(&row.join(" "));
            }
            _ if value.trim().is_empty() => {}
            "COMMENT" => self.write(&format!("COMMENT {value}")),
            "EPOCH" => self.cells.push((0, value)),
            _ if self.is_in("attitudeState") => {
                let place = QUATERNION.iter().position(|known| *known == name).unwrap_or(QUATERNION.len());
                self.cells.push((1 + place, value));
            }
            _ => self.write(&format!("{name} = {value}")),
        }
    }
}

#[derive(Debug, thiserror::Error)]
enum Misshapen {
    #[error("an AEM's elements nest at most {DEEPEST} deep")]
    TooDeep,
    #[error("this is a second AEM: give each its own file")]
    SecondAem,
    #[error("<aem> has no `version`: add it")]
    NoVersion,
}
