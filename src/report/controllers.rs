//! Finds a scene's controller by the name that the user gave.

use crate::scene::Scene;

#[derive(Debug, thiserror::Error)]
#[error("there is no controller `{requested}`: the scene has `{}`", .available.join("`, `"))]
pub struct UnknownController {
    requested: String,
    available: Vec<String>,
}

/// The index of the controller with this name.
pub fn index_of(scene: &Scene, requested: &str) -> Result<usize, UnknownController> {
    let controllers = &scene.setup.controllers;
    controllers.iter().position(|controller| controller.name == requested).ok_or_else(|| UnknownController {
        requested: requested.to_owned(),
        available: controllers.iter().map(|controller| controller.name.clone()).collect(),
    })
}
