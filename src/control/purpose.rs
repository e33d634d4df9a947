//! What each control law is for, and the terms on which it works. The menu of laws is made from these.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    UserDefined,
    Feedback,
    Robust,
    Adaptive,
    Constrained,
    Special,
}

impl Purpose {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn title(self) -> &'static str {
        match self {
            Self::UserDefined => "Your own",
            Self::Feedback => "Feedback and tracking",
            Self::Robust => "Disturbance rejection",
            Self::Adaptive => "Unknown inertia",
            Self::Constrained => "Constraints and optimality",
            Self::Special => "Special tasks",
        }
    }
}

/// A law's stability claim, in a line.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Claim {
    pub purpose: Purpose,
    pub assumes: &'static str,
    pub promises: &'static str,
}

impl Claim {
    pub const fn new(purpose: Purpose, assumes: &'static str, promises: &'static str) -> Self {
        Self { purpose, assumes, promises }
    }
}
