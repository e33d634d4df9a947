//! Each controller has a shape as well as a colour, for those who cannot tell the colours apart.

use std::f32::consts::TAU;

use egui::{Color32, Painter, Pos2, Shape, Stroke, Vec2};

use crate::scene::Controller;

/// A controller's marker: a regular polygon, and the character that looks like it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ControllerSymbol {
    pub glyph: char,
    corners: u8,
    /// The direction of the first corner, clockwise from the top, in turns.
    first_corner_angle: f32,
}

const fn symbol(glyph: char, corners: u8, first_corner_angle: f32) -> ControllerSymbol {
    ControllerSymbol { glyph, corners, first_corner_angle }
}

/// There is one symbol fewer than there are colours, so that the pairs repeat only after 56 controllers.
const SYMBOLS: [ControllerSymbol; 7] = [
    symbol('●', 12, 0.0),
    symbol('▲', 3, 0.0),
    symbol('■', 4, 0.125),
    symbol('◆', 4, 0.0),
    symbol('▼', 3, 0.5),
    symbol('◀', 3, 0.75),
    symbol('▶', 3, 0.25),
];

impl ControllerSymbol {
    pub fn of(controller: &Controller) -> Self {
        SYMBOLS[controller.colour % SYMBOLS.len()]
    }

    /// Paints the symbol about as large as a disc of this radius.
    pub fn paint(self, painter: &Painter, centre: Pos2, radius: f32, colour: Color32, rim: Stroke) {
        let corners = f32::from(self.corners);
        let circumradius = radius * (TAU / corners / (TAU / corners).sin()).powf(0.4);
        let corner = |k: u8| {
            centre + circumradius * Vec2::angled(TAU * (f32::from(k) / corners + self.first_corner_angle - 0.25))
        };
        painter.add(Shape::convex_polygon((0..self.corners).map(corner).collect(), colour, rim));
    }
}
