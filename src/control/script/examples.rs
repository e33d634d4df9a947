//! The scripts that are embedded in the binary. A scene names one as it would a file.

use crate::control::TypicalScales;

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Example {
    pub name: &'static str,
    pub title: &'static str,
    pub source: &'static str,
    /// Default gains, scaled to the spacecraft.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub params: fn(&TypicalScales) -> Vec<(&'static str, f64)>,
}

pub const ALL: [Example; 3] = [
    Example { name: "pd", title: "PD", source: include_str!("../../../assets/laws/pd.rhai"), params: pd },
    Example {
        name: "pid",
        title: "PID",
        source: include_str!("../../../assets/laws/pid.rhai"),
        params: |scales| [pd(scales), vec![("ki", 0.5 * scales.torque() * scales.bandwidth), ("reach", 0.1)]].concat(),
    },
    Example {
        name: "adaptive",
        title: "Adaptive",
        source: include_str!("../../../assets/laws/adaptive.rhai"),
        params: |scales| {
            let inertia_gain = 0.2 * scales.torque() / scales.typical_acceleration().powi(2);
            let own = [
                ("inertia_gain", inertia_gain),
                ("torque_gain", scales.torque()),
                ("cross_gain", 0.5 * scales.bandwidth),
            ];
            [pd(scales), own.into()].concat()
        },
    },
];

fn pd(scales: &TypicalScales) -> Vec<(&'static str, f64)> {
    vec![("k1", 4.0 * scales.torque()), ("k2", scales.damping())]
}
