//! Conversions from a picture's types to Bevy's, shared by both renderers.

use bevy::prelude::*;

use super::{Paint, Solid};
use crate::attitude::{Rotation, Vector};

pub fn vec3_from(vector: &Vector) -> Vec3 {
    Vec3::from_array(vector.cast::<f32>().into())
}

pub fn quat_from(rotation: &Rotation) -> Quat {
    Quat::from_array(rotation.coords.cast::<f32>().into())
}

pub fn colour_from(colour: egui::Color32) -> Color {
    let [red, green, blue, alpha] = colour.to_srgba_unmultiplied();
    Color::srgba_u8(red, green, blue, alpha)
}

pub fn transform_of(solid: &Solid) -> Transform {
    Transform {
        translation: vec3_from(&solid.pose.translation.vector),
        rotation: quat_from(&solid.pose.rotation),
        scale: vec3_from(&solid.scale),
    }
}

impl Paint {
    pub fn translucent(colour: egui::Color32, opacity: f32) -> Self {
        Self::Translucent { colour, opacity: (255.0 * opacity).round() as u8 }
    }

    pub fn colour(self) -> LinearRgba {
        match self {
            Self::OwnMaterial => LinearRgba::WHITE,
            Self::Shaded(colour) | Self::Flat(colour) => colour_from(colour).to_linear(),
            Self::Translucent { colour, opacity } => {
                colour_from(colour).to_linear().with_alpha(f32::from(opacity) / 255.0)
            }
        }
    }
}
