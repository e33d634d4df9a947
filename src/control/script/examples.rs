//! The scripts that are embedded in the binary. A scene names one as it would a file.

use crate::control::{BDot, TypicalScales};

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Example {
    pub name: &'static str,
    pub title: &'static str,
    pub source: &'static str,
    /// Default gains, scaled to the spacecraft.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub params: fn(&TypicalScales) -> Vec<(&'static str, f64)>,
}

pub const ALL: [Example; 6] = [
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
    Example {
        name: "b-dot",
        title: "B-dot",
        source: include_str!("../../../assets/laws/b-dot.rhai"),
        params: |scales| vec![("b_dot_gain", BDot::default_gain(scales))],
    },
    Example {
        name: "allocation",
        title: "Wheel allocation",
        source: include_str!("../../../assets/laws/allocation.rhai"),
        params: |scales| [pd(scales), vec![("failed_wheel", 2.0)]].concat(),
    },
    Example {
        name: "cone-avoidance",
        title: "Cone avoidance",
        source: include_str!("../../../assets/laws/cone-avoidance.rhai"),
        params: |scales| [pd(scales), vec![("cone_gain", scales.torque()), ("cone_margin", 0.2)]].concat(),
    },
];

fn pd(scales: &TypicalScales) -> Vec<(&'static str, f64)> {
    vec![("k1", 4.0 * scales.torque()), ("k2", scales.damping())]
}
