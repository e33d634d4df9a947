//! Optional CSV columns that give the attitude as MRPs or Euler angles.

use std::str::FromStr;

use crate::attitude::{EulerSequence, Vector, mrp};
use crate::sim::Sample;

/// Three optional columns, as one item of `--columns` names them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExtraColumns {
    /// Whether the columns give the attitude error, not the attitude relative to the inertial frame.
    is_error: bool,
    form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Mrp,
    Euler(EulerSequence),
}

impl FromStr for ExtraColumns {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim().to_lowercase().replace(['-', '_'], "");
        let (is_error, name) = text.strip_prefix("error").map_or((false, text.as_str()), |name| (true, name));
        let form = match name {
            "mrp" | "mrps" => Some(Form::Mrp),
            _ => EulerSequence::parse(name.trim_start_matches("euler")).map(Form::Euler),
        };
        let form =
            form.ok_or("write mrp, or euler with a sequence, such as euler321 or euler313; error_ may come first")?;
        Ok(Self { is_error, form })
    }
}

impl ExtraColumns {
    /// The columns of which one is called `name`, with or without `_deg`, and its index among them.
    pub fn containing(name: &str) -> Option<(Self, usize)> {
        let name = name.trim_end_matches("_deg");
        let columns: Self = name.rsplit_once('_')?.0.parse().ok()?;
        Some((columns, columns.names().iter().position(|own| own.trim_end_matches("_deg") == name)?))
    }

    pub fn names(self) -> [String; 3] {
        let error = if self.is_error { "error_" } else { "" };
        match self.form {
            Form::Mrp => ["x", "y", "z"].map(|axis| format!("{error}mrp_{axis}")),
            Form::Euler(sequence) => [1, 2, 3].map(|index| format!("{error}euler{sequence}_{index}_deg")),
        }
    }

    /// The three values for one sample. MRPs describe the shorter rotation, so their norm is at most one.
    pub fn values(self, sample: &Sample) -> [f64; 3] {
        let attitude = if self.is_error { sample.error } else { sample.state.attitude };
        let values: Vector = match self.form {
            Form::Mrp => mrp(&attitude),
            Form::Euler(sequence) => sequence.angles(&attitude).map(f64::to_degrees),
        };
        values.add_scalar(0.0).into()
    }
}
