//! The torques that an external controller returned. A scene holds them as text, so saving, undo and links keep them.
//!
//! The text is Base64 of: the format, 1; the number of plots; each plot's width, its name's length and its name; and
//! for each call the torque (3 × f64), the checksum (f32) and the plots' values (f64, NaN before the first). Counts are
//! one byte, and numbers little-endian.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::attitude::Vector;
use crate::control::{Measurement, PlottedSignal, plotted};

const FORMAT: u8 = 1;
/// Tolerance on the checksum, about 0.001°. Another machine's sines may differ in their last digit.
const CHECKSUM_TOLERANCE: f32 = 1e-5;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TorqueLog {
    calls: Vec<Call>,
}

#[derive(Clone, Debug, PartialEq)]
struct Call {
    torque: Vector,
    checksum: f32,
    /// Each later call's list starts with these same plots, in the same order.
    plotted: Vec<PlottedSignal>,
}

/// ε · (1, 0.618, 0.414): one number that changes with the attitude error, about nearly any axis.
fn checksum(measurement: &Measurement) -> f32 {
    measurement.error.vector().dot(&Vector::new(1.0, 0.618, 0.414)) as f32
}

#[cfg(feature = "bindings")]
impl TorqueLog {
    /// A longer log would not fit in a scene.
    pub const MAX_CALLS: usize = 110_000;

    pub fn calls(&self) -> usize {
        self.calls.len()
    }

    pub fn add(&mut self, measurement: &Measurement, torque: Vector, plotted: &[PlottedSignal]) {
        self.calls.push(Call { torque, checksum: checksum(measurement), plotted: plotted.to_vec() });
    }

    pub fn text(&self) -> String {
        let plots = self.calls.last().map_or(&[][..], |call| &call.plotted);
        let mut bytes = vec![FORMAT, plots.len() as u8];
        for PlottedSignal { readout, .. } in plots {
            bytes.extend([readout.width() as u8, readout.title.len() as u8]);
            bytes.extend(readout.title.bytes());
        }
        for call in &self.calls {
            bytes.extend(call.torque.iter().flat_map(|part| part.to_le_bytes()));
            bytes.extend(call.checksum.to_le_bytes());
            for (index, PlottedSignal { readout, .. }) in plots.iter().enumerate() {
                let value = call.plotted.get(index).map_or(Vector::repeat(f64::NAN), |plot| plot.value);
                bytes.extend(value.iter().take(readout.width()).flat_map(|part| part.to_le_bytes()));
            }
        }
        STANDARD.encode(bytes)
    }
}

impl TorqueLog {
    /// The logged torque of one call. Fails if the motion differs from the logged run's.
    pub fn replay(
        &self,
        call: usize,
        measurement: &Measurement,
        plotted: &mut Vec<PlottedSignal>,
    ) -> Result<Vector, &'static str> {
        let call = self.calls.get(call).ok_or("its log ends here: run it for longer, in the program that made it")?;
        if (call.checksum - checksum(measurement)).abs() > CHECKSUM_TOLERANCE {
            return Err(
                "its log is of the scene as it was: undo the change, or run it again in the program that made it",
            );
        }
        plotted.clone_from(&call.plotted);
        Ok(call.torque)
    }

    /// Decodes a log. `None` if the text is corrupt.
    pub fn parse(text: &str) -> Option<Self> {
        let bytes = STANDARD.decode(text.trim()).ok()?;
        let mut rest = Bytes(&bytes);
        let [FORMAT, count] = rest.take()? else { return None };
        let plots: Vec<_> = (0..count).map(|_| rest.plot_header()).collect::<Option<_>>()?;
        let mut log = Self::default();
        let mut plotted = Vec::new();
        while !rest.0.is_empty() {
            let torque = rest.vector(3)?;
            let checksum = f32::from_le_bytes(rest.take()?);
            for PlotHeader { name, width } in &plots {
                plotted::store(&mut plotted, name, rest.vector(*width)?, *width).ok()?;
            }
            log.calls.push(Call { torque, checksum, plotted: plotted.clone() });
        }
        Some(log)
    }
}

struct PlotHeader<'a> {
    name: &'a str,
    width: usize,
}

struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    fn plot_header(&mut self) -> Option<PlotHeader<'a>> {
        let [width @ (1 | 3), length] = self.take()? else { return None };
        let name = str::from_utf8(self.0.split_off(..usize::from(length))?).ok()?;
        Some(PlotHeader { name, width: width.into() })
    }

    /// Reads `width` numbers. A single number is repeated in all three components.
    fn vector(&mut self, width: usize) -> Option<Vector> {
        let mut number = || self.take().map(f64::from_le_bytes);
        let x = number()?;
        Some(if width == 1 { Vector::repeat(x) } else { Vector::new(x, number()?, number()?) })
    }
}
