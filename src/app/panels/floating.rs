//! The look of what floats over the 3D view.

use egui::Frame;

use crate::app::lab::Lab;

/// The translucent background of a panel that floats over the 3D view.
pub fn floating_panel_style(lab: &Lab) -> Frame {
    Frame::new().fill(lab.palette().panel.gamma_multiply(0.88)).corner_radius(7).inner_margin(3)
}
