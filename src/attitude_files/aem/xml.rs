//! Converts an XML AEM to keyword-value notation (KVN), so that one reader serves both.

use quick_xml::Reader;
use quick_xml::errors::Error;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use crate::attitude_files::FileError;
use crate::text::excerpt;

const MAX_DEPTH: usize = 16;
const MAX_VALUE_LENGTH: usize = 4000;
/// A quaternion's elements are named, so they may come in any order. Other elements come in the order of KVN.
const QUATERNION: [&str; 8] = ["Q1", "Q2", "Q3", "QC", "Q1_DOT", "Q2_DOT", "Q3_DOT", "QC_DOT"];

/// An AEM converted from XML to KVN.
#[derive(Default)]
pub struct KvnText {
    pub text: String,
    /// For each line of `text`, its line number in the XML.
    pub lines: Vec<usize>,
}

#[derive(Default)]
struct KvnConverter {
    converted: KvnText,
    /// The names of the open elements, outermost first.
    path: Vec<String>,
    line: usize,
    value: String,
    /// The cells of the current row, each with its position in the row.
    cells: Vec<(usize, String)>,
}

pub fn to_kvn(xml: &str) -> Result<KvnText, FileError> {
    let mut reader = Reader::from_str(xml);
    let mut converter = KvnConverter { line: 1, ..KvnConverter::default() };
    let mut counted = 0;
    reader.config_mut().expand_empty_elements = true;
    loop {
        let event = reader.read_event();
        let reached = (reader.buffer_position() as usize).clamp(counted, xml.len());
        converter.line += xml.as_bytes()[counted..reached].iter().filter(|byte| **byte == b'\n').count();
        counted = reached;
        match event {
            // A truncated file ends inside a tag, and the rows before that are complete.
            Ok(Event::Eof) => break,
            Err(Error::Syntax(_)) if reached == xml.len() => break,
            Ok(event) => converter.handle(event).map_err(|message| FileError::new(message).at_line(converter.line))?,
            Err(error) => return Err(FileError::new(format!("this is not valid XML: {error}")).at_line(converter.line)),
        }
    }
    match converter.converted.text.is_empty() {
        true => Err(FileError::new("this XML has no <aem> element, so it is not an attitude ephemeris")),
        false => Ok(converter.converted),
    }
}

impl KvnConverter {
    fn is_in(&self, element: &str) -> bool {
        self.path.iter().any(|open| open == element)
    }

    fn write(&mut self, line: &str) {
        self.converted.text.extend(line.split_whitespace().flat_map(|word| [word, " "]).chain(["\n"]));
        self.converted.lines.push(self.line);
    }

    fn handle(&mut self, event: Event) -> Result<(), XmlStructureError> {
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
        self.value.truncate(self.value.floor_char_boundary(MAX_VALUE_LENGTH));
        Ok(())
    }

    fn open(&mut self, tag: &BytesStart) -> Result<(), XmlStructureError> {
        let name = excerpt(&String::from_utf8_lossy(tag.local_name().as_ref()));
        match name.as_str() {
            _ if self.path.len() == MAX_DEPTH => return Err(XmlStructureError::TooDeep),
            "aem" if !self.converted.text.is_empty() => {
                return Err(XmlStructureError::SecondAem);
            }
            "aem" => {
                let version = tag.try_get_attribute("version").ok().flatten().ok_or(XmlStructureError::NoVersion)?;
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
                self.cells.sort_by_key(|(position, _)| *position);
                let row: Vec<_> = self.cells.drain(..).map(|(_, cell)| cell).collect();
                self.write(&row.join(" "));
            }
            _ if value.trim().is_empty() => {}
            "COMMENT" => self.write(&format!("COMMENT {value}")),
            "EPOCH" => self.cells.push((0, value)),
            _ if self.is_in("attitudeState") => {
                let position = QUATERNION.iter().position(|known| *known == name).unwrap_or(QUATERNION.len());
                self.cells.push((1 + position, value));
            }
            _ => self.write(&format!("{name} = {value}")),
        }
    }
}

#[derive(Debug, thiserror::Error)]
enum XmlStructureError {
    #[error("an AEM's elements nest at most {MAX_DEPTH} deep")]
    TooDeep,
    #[error("this is a second AEM: give each its own file")]
    SecondAem,
    #[error("<aem> has no `version`: add it")]
    NoVersion,
}
