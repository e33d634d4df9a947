//! The 3D models of spacecraft, in body axes and sized to fit inside the unit sphere on which attitudes are drawn.

mod builder;
pub mod devices;
mod file;
mod material;
mod shapes;
mod spacecraft;
mod station;

use bevy::math::Vec3;
use bevy::mesh::Mesh;
pub use material::{PbrMaterial, Texture};
pub use shapes::lathe;
pub use spacecraft::payload;

use crate::devices::FlexibleMode;
use crate::scene::{BuiltInModel, Model, Setup};

/// A model's approximate bounding radius. The attitude sphere's radius is 1.
pub const MODEL_RADIUS: f32 = 0.68;

/// The 3D model of a spacecraft, without its devices.
#[derive(Default)]
pub struct Hull {
    pub parts: Vec<Part>,
    /// The wireframe that is drawn when the cutaway overlay makes the hull transparent.
    pub edges: Vec<[Vec3; 2]>,
    /// Whether the model has an instrument along +z, and so is rotated to align that axis with the boresight.
    pub aligns_with_boresight: bool,
    /// Whether the convex pieces are real parts rather than an approximation, so that the model's outline may show the
    /// edges between them.
    pub has_exact_pieces: bool,
}

/// A mesh with one material. The vertex colours multiply the material's.
pub struct Part {
    pub mesh: Mesh,
    pub material: PbrMaterial,
    pub convex_pieces: Vec<ConvexPiece>,
    /// The centre of the part, if it is a strip of a flexible solar array.
    pub flexible_strip_centre: Option<Vec3>,
}

/// The vertices of a convex piece. An unselected spacecraft is drawn as a ghost: the outline of these pieces.
pub type ConvexPiece = Vec<Vec3>;

/// A hull is immutable, so it is compared by address.
impl PartialEq for Hull {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Hull {
    /// The scene's model. If its file cannot be read, gives the built-in satellite and an error message.
    pub fn for_setup(setup: &Setup) -> (Self, Option<String>) {
        let (mut hull, warning) = match &setup.model {
            Model::BuiltIn(shape) => (Self::built_in(*shape, setup), None),
            Model::File(path) => match file::load(path) {
                Ok(hull) => (hull, None),
                Err(reason) => {
                    (spacecraft::satellite(false), Some(format!("{} cannot be drawn: {reason}.", path.display())))
                }
            },
        };
        if is_flexible(setup) && hull.parts.iter().all(|part| part.flexible_strip_centre.is_none()) {
            hull.parts.extend(spacecraft::wings());
        }
        (hull, warning)
    }

    fn built_in(shape: BuiltInModel, setup: &Setup) -> Self {
        match shape {
            BuiltInModel::Satellite => spacecraft::satellite(is_flexible(setup)),
            BuiltInModel::CubeSat => spacecraft::cubesat(is_flexible(setup)),
            BuiltInModel::Telescope => spacecraft::telescope(is_flexible(setup)),
            BuiltInModel::Retriever => spacecraft::retriever(),
            BuiltInModel::Station => station::station(is_flexible(setup)),
            BuiltInModel::Block => spacecraft::block(&setup.body.inertia),
        }
    }

    /// Whether the model must be built again when the setup changes from `old` to `new`.
    pub fn needs_rebuild(old: &Setup, new: &Setup) -> bool {
        let is_reshaped = new.model == Model::BuiltIn(BuiltInModel::Block) && old.body.inertia != new.body.inertia;
        old.model != new.model || is_reshaped || is_flexible(old) != is_flexible(new)
    }
}

fn is_flexible(setup: &Setup) -> bool {
    setup.body.part::<FlexibleMode>().is_some()
}
