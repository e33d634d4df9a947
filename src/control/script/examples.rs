//! The scripts that are embedded in the binary. A scene names one as it would a file.

use crate::control::Sizing;

pub struct Example {
    pub name: &'static str,
    pub title: &'static str,
    pub source: &'static str,
    /// Default gains, scaled to the spacecraft.
    pub params: fn(&Sizing) -> Vec<(&'static str, f64)>,
}

pub const ALL: [Example; 3] = [
    Example { name: "pd", title: "PD", source: include_str!("../../../laws/pd.rhai"), params: pd },
    Example {
        name: "pid",
        title: "PID",
        source: include_str!("../../../laws/pid.rhai"),
        params: |craft| [pd(craft), vec![("ki", 0.5 * craft.torque() * craft.bandwidth), ("reach", 0.1)]].concat(),
    },
    Example {
        name: "adaptive",
        title: "Adaptive",
        source: include_str!("../../../laws/adaptive.rhai"),
        params: |craft| {
            let inertia_gain = 0.2 * craft.torque() / craft.excitation().powi(2);
            let own = [
                ("inertia_gain", inertia_gain),
                ("torque_gain", craft.torque()),
                ("cross_gain", 0.5 * craft.bandwidth),
            ];
            [pd(craft), own.into()].concat()
        },
    },
];

fn pd(craft: &Sizing) -> Vec<(&'static str, f64)> {
    vec![("k1", 4.0 * craft.torque()), ("k2", craft.damping())]
}
