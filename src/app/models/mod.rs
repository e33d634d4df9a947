//! What a craft looks like. Models are in body axes, and sized to fit inside the attitude sphere.

mod builder;
mod craft;
pub mod devices;
mod file;
mod finish;
mod shapes;
mod station;

use bevy::math::Vec3;
use bevy::mesh::Mesh;
pub use craft::cargo;
pub use finish::{Finish, Texture};
pub use shapes::turned;

use crate::devices::FlexibleMode;
use crate::scene::{Model, Setup, Shape};

/// The attitude sphere's radius is 1, and a model reaches about this far.
pub const REACH: f32 = 0.68;

#[derive(Default)]
pub struct Hull {
    pub parts: Vec<Part>,
    /// What is drawn of it when it is cut away.
    pub edges: Vec<[Vec3; 2]>,
    /// Its +z is an instrument, which is turned to lie along the boresight.
    pub aims: bool,
    /// Its lumps are real pieces, so a ghost may show the lines between them.
    pub has_true_lumps: bool,
}

/// Its colours are those of its vertices, times those of its finish.
pub struct Part {
    pub mesh: Mesh,
    pub finish: Finish,
    pub lumps: Vec<Lump>,
    /// The middle of a strip of a flexible array.
    pub bends_at: Option<Vec3>,
}

/// The corners of a convex piece. A ghost is the outline of these.
pub type Lump = Vec<Vec3>;

/// A hull never changes, so it equals only itself.
impl PartialEq for Hull {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Hull {
    /// A model that cannot be read gives the satellite, and a complaint.
    pub fn of(setup: &Setup) -> (Self, Option<String>) {
        let (mut hull, complaint) = match &setup.model {
            Model::BuiltIn(shape) => (Self::built_in(*shape, setup), None),
            Model::File(path) => match file::load(path) {
                Ok(hull) => (hull, None),
                Err(reason) => {
                    (craft::satellite(false), Some(format!("{} cannot be drawn: {reason}.", path.display())))
                }
            },
        };
        if flexes(setup) && hull.parts.iter().all(|part| part.bends_at.is_none()) {
            hull.parts.extend(craft::wings());
        }
        (hull, complaint)
    }

    fn built_in(shape: Shape, setup: &Setup) -> Self {
        match shape {
            Shape::Satellite => craft::satellite(flexes(setup)),
            Shape::CubeSat => craft::cubesat(flexes(setup)),
            Shape::Telescope => craft::telescope(flexes(setup)),
            Shape::Retriever => craft::retriever(),
            Shape::Station => station::station(flexes(setup)),
            Shape::Block => craft::block(&setup.body.inertia),
        }
    }

    pub fn would_differ(old: &Setup, new: &Setup) -> bool {
        let is_reshaped = new.model == Model::BuiltIn(Shape::Block) && old.body.inertia != new.body.inertia;
        old.model != new.model || is_reshaped || flexes(old) != flexes(new)
    }
}

fn flexes(setup: &Setup) -> bool {
    setup.body.part::<FlexibleMode>().is_some()
}
