//! Finds a scene's controller by the name that the user gave.

use crate::scene::Scene;

#[derive(Debug, thiserror::Error)]
#[error("there is no controller `{wanted}`: the scene has `{}`", .available.join("`, `"))]
pub struct UnknownController {
    wanted: String,
    available: Vec<String>,
}

pub fn index_of(scene: &Scene, wanted: &str) -> Result<usize, UnknownController> {
    let controllers = &scene.setup.controllers;
    controllers.iter().position(|controller| controller.name == wanted).ok_or_else(|| UnknownController {
        wanted: wanted.to_owned(),
        available: controllers.iter().map(|controller| controller.name.clone()).collect(),
    })
}
