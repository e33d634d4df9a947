//! A law's equations for display. Formulas are TeX, with each symbol in backticks so that it can have a tooltip.

use super::Term;
use crate::quantity::Param;

pub struct Equations {
    /// The terms whose sum is the torque.
    pub terms: &'static [(Term, &'static str)],
    pub definitions: &'static [&'static str],
    /// The law's symbols. A lookup tries these first, then those of `extends`, then [`NOTATION`].
    pub symbols: &'static [Symbol],
    pub extends: Option<&'static Equations>,
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Symbol {
    pub tex: &'static str,
    pub meaning: SymbolMeaning,
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub enum SymbolMeaning {
    Description(&'static str),
    /// A key of the controller.
    Gain(&'static Param),
    /// A description, and the scene key that changes the quantity.
    Setting(&'static str, &'static str),
}

impl Symbol {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub const fn new(tex: &'static str, words: &'static str) -> Self {
        Self { tex, meaning: SymbolMeaning::Description(words) }
    }

    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub const fn gain(tex: &'static str, param: &'static Param) -> Self {
        Self { tex, meaning: SymbolMeaning::Gain(param) }
    }
}

impl Equations {
    pub const NONE: Self = Self { terms: &[], definitions: &[], symbols: &[], extends: None };

    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn symbol(&self, tex: &str) -> Option<&'static Symbol> {
        let known =
            std::iter::successors(Some(self), |equations| equations.extends).flat_map(|equations| equations.symbols);
        known.chain(NOTATION).find(|symbol| symbol.tex == tex)
    }
}

/// The notation that all laws share, as in `docs/conventions.md`.
const NOTATION: &[Symbol] = &[
    Symbol::new("u", "The commanded control torque, in body axes."),
    Symbol::new(r"\omega", "The body's angular velocity relative to inertial space, as the gyro measures it."),
    Symbol::new(r"\delta\omega", "The rate error: the body's angular velocity minus the reference's."),
    Symbol::new(r"\omega_r", "The reference's angular velocity, in body axes. It is zero for a fixed target."),
    Symbol::new(r"\dot\omega_r", "The reference's angular acceleration, in body axes."),
    Symbol::new(
        "a",
        "The derivative of the reference's angular velocity, taken in the body frame. It is zero for a fixed target.",
    ),
    Symbol::new("q_e", "The error quaternion: the rotation from the reference to the body."),
    Symbol::new(
        r"\varepsilon",
        "The vector part of the error quaternion: the error's axis, times the sine of half its angle.",
    ),
    Symbol::new(r"\dot\varepsilon", "The rate of ε, found from the attitude error and the rate error."),
    Symbol::new(
        r"\sigma",
        "The attitude error as modified Rodrigues parameters (MRPs): its axis, times the tangent of a quarter of its angle.",
    ),
    Symbol::new("s", "The sliding variable. While it is zero, the attitude error decays by itself."),
    Symbol::new("L", "L(v) is the 3 × 6 matrix that gives Jv from the six inertia parameters."),
    Symbol::new(r"\varphi", "φ(ω) holds the six products of the rate's components, of which ω×Jω is made."),
    Symbol::new(r"\hat\theta", "The estimates of the six inertia parameters: J11, J22, J33, J12, J13 and J23."),
    Symbol::new(r"\dot{\hat\theta}", "The update law: the rate of change of the six inertia estimates."),
    Symbol::new(r"\hat\theta_0", "The initial estimates of the six inertia parameters: those of Ĵ."),
    Symbol {
        tex: r"\hat J",
        meaning: SymbolMeaning::Setting(
            "The assumed inertia, which may differ from the true one.",
            "spacecraft.inertia_error",
        ),
    },
];

/// The feedforward torque that a rigid body with the assumed inertia needs to follow the reference.
pub const MODEL_TORQUE: &str = r"`\hat J``a` + `\omega`\times`\hat J``\omega`";
