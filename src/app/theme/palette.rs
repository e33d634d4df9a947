//! Colours, named by their role. x, y and z are red, green and blue, so no controller is.
//! The axes, the terms and the first four controllers also differ in lightness, for colour-blind users.
//! Each colour of text has a contrast of at least 4.5 with a panel, and an outline at least 3, as WCAG 2.1 AA asks.

use egui::{Color32, Frame, Margin, Ui};

use crate::scene::Controller;

pub struct Palette {
    /// Whether this is the dark theme.
    pub dark: bool,
    pub panel: Color32,
    /// The background of plots and text fields.
    pub inset_background: Color32,
    /// The background of the 3D view.
    pub view_background: Color32,
    /// The fill of buttons.
    pub button_fill: Color32,
    pub hovered: Color32,
    pub grid: Color32,
    /// The edges of fields and check boxes, and the rails of sliders.
    pub outline: Color32,
    pub text: Color32,
    pub muted: Color32,
    pub accent: Color32,
    pub danger: Color32,
    /// Targets, and success: inside the pointing cone, a goal met, or a right answer.
    pub on_target: Color32,
    /// Guaranteed bounds, and angular momentum.
    pub bound: Color32,
    pub sun: Color32,
    /// The geomagnetic field.
    pub field: Color32,
    /// Eclipses.
    pub shadow: Color32,
    /// Disturbance torques: gravity gradient, drag, solar pressure, the residual dipole, and the rest.
    pub disturbances: [Color32; 5],
    pub axes: [Color32; 3],
    /// Terms of the torque: feedback, feedforward, adaptive and switching.
    pub terms: [Color32; 4],
    pub controllers: [Color32; 8],
}

const fn hex(rgb: u32) -> Color32 {
    Color32::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

pub const DARK: Palette = Palette {
    dark: true,
    panel: hex(0x151a26),
    inset_background: hex(0x0b0e16),
    view_background: hex(0x070910),
    button_fill: hex(0x283146),
    hovered: hex(0x323d57),
    grid: hex(0x39435a),
    outline: hex(0x616d8a),
    text: hex(0xe8ecf5),
    muted: hex(0xa3aec4),
    accent: hex(0xffb347),
    danger: hex(0xff7a6e),
    on_target: hex(0x5fe6d2),
    bound: hex(0xf2e9c9),
    sun: hex(0xffe45c),
    field: hex(0xe08cff),
    shadow: hex(0x6f7fd6),
    disturbances: [hex(0xe8ecf5), hex(0x5fe6d2), hex(0xffe45c), hex(0xe08cff), hex(0xff9f85)],
    axes: [hex(0xf56458), hex(0x61e08d), hex(0x62a0f7)],
    terms: [hex(0xe8ecf5), hex(0x64d0b9), hex(0xd3cc35), hex(0xe28454)],
    controllers: [
        hex(0xffb347),
        hex(0xb996f2),
        hex(0xff6f9e),
        hex(0xfcfa77),
        hex(0x9be7ff),
        hex(0xc9a48a),
        hex(0xb9c0ff),
        hex(0xcfd6c4),
    ],
};

pub const LIGHT: Palette = Palette {
    dark: false,
    panel: hex(0xf1f3f8),
    inset_background: hex(0xffffff),
    view_background: hex(0xfbfcfe),
    button_fill: hex(0xe0e5f0),
    hovered: hex(0xd0d8e7),
    grid: hex(0xb4bdcf),
    outline: hex(0x808ba3),
    text: hex(0x171c28),
    muted: hex(0x505b72),
    accent: hex(0xa04700),
    danger: hex(0xc2281c),
    on_target: hex(0x027d6d),
    bound: hex(0x4a4020),
    sun: hex(0x8d6906),
    field: hex(0x9b2fc4),
    shadow: hex(0x4653a8),
    disturbances: [hex(0x171c28), hex(0x027d6d), hex(0x8d6906), hex(0x9b2fc4), hex(0xb5502e)],
    axes: [hex(0x970a04), hex(0x197e55), hex(0x2a38be)],
    terms: [hex(0x171c28), hex(0x007b77), hex(0x8d6900), hex(0x89320d)],
    controllers: [
        hex(0xa15e12),
        hex(0x8438c4),
        hex(0xcc2083),
        hex(0x4c4000),
        hex(0x02789a),
        hex(0x7d4f30),
        hex(0x4a4fb5),
        hex(0x55604a),
    ],
};

impl Palette {
    pub fn of(ui: &Ui) -> &'static Self {
        if ui.visuals().dark_mode { &DARK } else { &LIGHT }
    }

    /// Adapts an opacity in the 3D view from the dark theme to this one. Blending is linear, so white needs a higher
    /// opacity.
    pub fn themed_opacity(&self, opacity: f32) -> f32 {
        if self.dark { opacity } else { opacity.powf(0.6) }
    }

    /// A panel's frame, with these inner margins.
    pub fn frame(&self, x: i8, y: i8) -> Frame {
        Frame::new().fill(self.panel).inner_margin(Margin::symmetric(x, y))
    }

    /// The colour of one of a numbered series, such as reaction wheels or guidance modes. `index` is from 0.
    pub fn series_colour(&self, index: usize) -> Color32 {
        let round = index / self.terms.len();
        self.terms[index % self.terms.len()].lerp_to_gamma(self.axes[2], 0.25 * round as f32)
    }

    pub fn controller(&self, controller: &Controller) -> Color32 {
        self.controllers[controller.colour % self.controllers.len()]
    }
}
