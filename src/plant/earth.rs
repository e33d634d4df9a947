//! The Earth: its size, its field and its air.

use crate::attitude::Vector;

/// m³/s², WGS 84
pub const EARTH_GM: f64 = 3.986_004_418e14;
/// m, WGS 84
pub const EARTH_RADIUS: f64 = 6_378_137.0;
/// rad/s, WGS 84
pub const EARTH_RATE: f64 = 7.292_115e-5;
/// In a low orbit, T.
pub const TYPICAL_FIELD: f64 = 3e-5;

/// IGRF-14 for 2025, cut at degree 1: its radius in m, and (g₁¹, h₁¹, g₁⁰) in T.
const FIELD_RADIUS: f64 = 6_371_200.0;
const DIPOLE: Vector = Vector::new(-1410.3e-9, 4545.5e-9, -29_350.0e-9);

/// Altitude in km, and density in kg/m³ (Vallado 2013, table 8-4).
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

/// B = (R/r)³ (3(m·r̂)r̂ − m), with both vectors in Earth-fixed axes.
pub fn field(position: &Vector) -> Vector {
    let up = position.normalize();
    (FIELD_RADIUS / position.norm()).powi(3) * (3.0 * DIPOLE.dot(&up) * up - DIPOLE)
}

/// Exponential between the table's rows, and beyond its last.
pub fn air_density(altitude: f64) -> f64 {
    let height = altitude.max(0.0) / 1e3;
    let above = AIR.partition_point(|(row, _)| *row <= height).clamp(1, AIR.len() - 1);
    let ((low, thick), (high, thin)) = (AIR[above - 1], AIR[above]);
    thick * (thin / thick).powf((height - low) / (high - low))
}
