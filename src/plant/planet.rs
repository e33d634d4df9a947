//! What a craft can orbit: each one's size and turning, and the Earth's field and air.

use crate::attitude::{Moving, Vector};
use crate::quantity::choices;

choices! {
    #[derive(Default)]
    pub enum Planet {
        #[default]
        Earth = "earth",
        Mars = "mars",
        Moon = "moon",
    }
}

/// It is a sphere that turns about inertial z.
pub struct Globe {
    /// As a sentence names it.
    pub title: &'static str,
    /// μ, m³/s²
    pub gm: f64,
    /// m
    pub radius: f64,
    /// rad/s
    pub rate: f64,
}

impl Planet {
    /// The Earth's figures are those of WGS 84.
    pub fn globe(self) -> &'static Globe {
        match self {
            Self::Earth => &Globe { title: "the Earth", gm: 3.986_004_418e14, radius: 6_378_137.0, rate: 7.292_115e-5 },
            Self::Mars => &Globe { title: "Mars", gm: 4.282_837e13, radius: 3_396_190.0, rate: 7.088_218e-5 },
            Self::Moon => &Globe { title: "the Moon", gm: 4.902_800e12, radius: 1_737_400.0, rate: 2.661_700e-6 },
        }
    }

    pub fn has_field(self) -> bool {
        self == Self::Earth
    }
}

/// In a low orbit, T.
pub const TYPICAL_FIELD: f64 = 3e-5;

/// IGRF-14 for 2025, cut at degree 1: its radius in m, and (g₁¹, h₁¹, g₁⁰) in T.
const FIELD_RADIUS: f64 = 6_371_200.0;
pub const DIPOLE: Vector = Vector::new(-1410.3e-9, 4545.5e-9, -29_350.0e-9);

/// Altitude in km, and density in kg/m³ (12 of the 28 rows of Vallado 2013, table 8-4).
/// Saved scenes depend on this choice of rows.
const AIR: [(f64, f64); 12] = [
    (0.0, 1.225),
    (100.0, 5.297e-7),
    (120.0, 2.438e-8),
    (150.0, 2.070e-9),
    (200.0, 2.789e-10),
    (300.0, 2.418e-11),
    (400.0, 3.725e-12),
    (500.0, 6.967e-13),
    (600.0, 1.454e-13),
    (700.0, 3.614e-14),
    (800.0, 1.170e-14),
    (1000.0, 3.019e-15),
];

/// B = (R/r)³ (3(m·r̂)r̂ − m)
pub fn field(dipole: &Vector, up: &Vector, radius: f64) -> Vector {
    (FIELD_RADIUS / radius).powi(3) * (3.0 * dipole.dot(up) * up - dipole)
}

/// Along it, with its derivatives.
pub fn field_line(dipole: Moving, up: Moving) -> Moving {
    up * dipole.dot(&up) * 3.0 - dipole
}

/// Exponential between the table's rows, and beyond its last.
pub fn air_density(altitude: f64) -> f64 {
    let height = altitude.max(0.0) / 1e3;
    let above = AIR.partition_point(|(row, _)| *row <= height).clamp(1, AIR.len() - 1);
    let (low, thick) = AIR[above - 1];
    let (high, thin) = AIR[above];
    thick * (thin / thick).powf((height - low) / (high - low))
}
