//! A law as it is typeset. Formulas are TeX, with each symbol in backticks so that it can be explained.

use super::Term;
use crate::quantity::Param;

pub struct Equations {
    /// The torque is their sum.
    pub terms: &'static [(Term, &'static str)],
    pub definitions: &'static [&'static str],
    /// The law's own. They hide those of `extends`, and then of [`NOTATION`], that are spelt the same.
    pub symbols: &'static [Symbol],
    pub extends: Option<&'static Equations>,
}

pub struct Symbol {
    pub tex: &'static str,
    pub meaning: Meaning,
}

pub enum Meaning {
    Words(&'static str),
    /// A key of the controller.
    Gain(&'static Param),
    /// With the scene key that changes it.
    Setting(&'static str, &'static str),
}

impl Symbol {
    pub const fn new(tex: &'static str, words: &'static str) -> Self {
        Self { tex, meaning: Meaning::Words(words) }
    }

    pub const fn gain(tex: &'static str, param: &'static Param) -> Self {
        Self { tex, meaning: Meaning::Gain(param) }
    }
}

impl Equations {
    pub const NONE: Self = Self { terms: &[], definitions: &[], symbols: &[], extends: None };

    pub fn symbol(&self, tex: &str) -> Option<&'static Symbol> {
        let known =
            std::iter::successors(Some(self), |equations| equations.extends).flat_map(|equations| equations.symbols);
        known.chain(NOTATION).find(|symbol| symbol.tex == tex)
    }
}

/// What all laws share, as `docs/conventions.md` has it.
const NOTATION: &[Symbol] = &[
    Symbol::new("u", "The torque that the law asks for, in body axes."),
    Symbol::new(r"\omega", "The body's rate against the stars, as the gyro measures it."),
    Symbol::new(r"\delta\omega", "The rate error: the body's rate less the reference's."),
    Symbol::new(r"\omega_r", "The reference's rate, in body axes. It is zero for a fixed target."),
    Symbol::new(r"\dot\omega_r", "The reference's angular acceleration, in body axes."),
    Symbol::new("a", "The reference's acceleration as the body sees it. It is zero for a fixed target."),
    Symbol::new("q_e", "The error quaternion: the turn from the reference to the body."),
    Symbol::new(
        r"\varepsilon",
        "The vector part of the error quaternion: the error's axis, times the sine of half its angle.",
    ),
    Symbol::new(r"\dot\varepsilon", "The rate of ε, found from the attitude error and the rate error."),
    Symbol::new(r"\sigma", "The attitude error as MRPs: its axis, times the tangent of a quarter of its angle."),
    Symbol::new("s", "The sliding variable. While it is zero, the attitude error dies away by itself."),
    Symbol::new("L", "L(v) is the 3 × 6 matrix that gives Jv from the six inertias."),
    Symbol::new(r"\varphi", "φ(ω) holds the six products of the rate's components, of which ω×Jω is made."),
    Symbol::new(r"\hat\theta", "The estimates of the six inertias: J11, J22, J33, J12, J13 and J23."),
    Symbol::new(r"\dot{\hat\theta}", "How fast the six inertia estimates move."),
    Symbol::new(r"\hat\theta_0", "The first guess of the six inertias: those of Ĵ."),
    Symbol {
        tex: r"\hat J",
        meaning: Meaning::Setting("The inertia that the law was told. It may be wrong.", "spacecraft.inertia_error"),
    },
];

/// What a rigid body with the assumed inertia needs, to move as the reference does.
pub const MODEL_TORQUE: &str = r"`\hat J``a` + `\omega`\times`\hat J``\omega`";
