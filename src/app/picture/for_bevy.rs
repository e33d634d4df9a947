//! A picture's parts in Bevy's types, which both renderers use.

use bevy::prelude::*;

use super::{Paint, Solid};
use crate::attitude::{Rotation, Vector};
use crate::host;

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

pub fn pose_of(solid: &Solid) -> Transform {
    Transform {
        translation: vec3_from(&solid.pose.translation.vector),
        rotation: quat_from(&solid.pose.rotation),
        scale: vec3_from(&solid.scale),
    }
}

pub fn earth_map() -> image::ImageResult<image::RgbaImage> {
    Ok(image::load_from_memory(&host::maps::earth())?.into_rgba8())
}

impl Paint {
    pub fn colour(self) -> LinearRgba {
        match self {
            Self::Natural => LinearRgba::WHITE,
            Self::Ghost(colour) | Self::Flat(colour) => colour_from(colour).to_linear(),
        }
    }

    /// How far lighting shades it, from 0 to 1.
    pub fn lit(self) -> f32 {
        match self {
            Self::Natural => 1.0,
            Self::Ghost(_) => 0.6,
            Self::Flat(_) => 0.0,
        }
    }
}
