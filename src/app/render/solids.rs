//! The picture's solids, as a pool of mesh entities.

use std::collections::HashMap;
use std::sync::Arc;

use bevy::camera::visibility::NoFrustumCulling;
use bevy::prelude::*;

use super::Draw;
use super::surface::Surface;
use crate::app::lab::Lab;
use crate::app::models::Hull;
use crate::app::picture::{Form, Paint, Picture, pose_of, vec3_from};

#[derive(Resource, Default)]
struct Store {
    hull: Arc<Hull>,
    /// The flag is whether it has its own colours.
    meshes: HashMap<(Form, bool), Handle<Mesh>>,
    /// With the part of the hull whose texture it has.
    materials: HashMap<(Paint, Option<usize>), Handle<Surface>>,
    sun: Vec3,
    pool: Vec<Entity>,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Store>().add_systems(Update, draw.in_set(Draw));
}

type Drawn<'a> = (&'a mut Mesh3d, &'a mut MeshMaterial3d<Surface>, &'a mut Transform);

#[allow(clippy::too_many_arguments, reason = "a system's arguments are its needs")]
fn draw(
    mut commands: Commands,
    picture: Res<Picture>,
    lab: Res<Lab>,
    mut store: ResMut<Store>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<Surface>>,
    mut images: ResMut<Assets<Image>>,
    mut drawn: Query<Drawn>,
) {
    let store = &mut *store;
    if !Arc::ptr_eq(&store.hull, &lab.hull) {
        store.hull = lab.hull.clone();
        store.meshes.retain(|(form, _), _| !matches!(form, Form::Hull(_)));
        store.materials.clear();
    }
    let sun = vec3_from(&picture.sky.sunlight);
    if std::mem::replace(&mut store.sun, sun) != sun {
        store.materials.clear();
    }
    for entity in store.pool.drain(picture.solids.len().min(store.pool.len())..) {
        commands.entity(entity).despawn();
    }
    for (index, solid) in picture.solids.iter().enumerate() {
        let (is_natural, hull) = (solid.paint == Paint::Natural, &store.hull);
        let textured = match solid.form {
            Form::Hull(part) if is_natural && hull.parts[part].texture.is_some() => Some(part),
            _ => None,
        };
        let mesh = store.meshes.entry((solid.form, is_natural)).or_insert_with(|| {
            let mut mesh = solid.form.mesh(hull);
            // The shader uses whatever a mesh has.
            if !is_natural {
                mesh.remove_attribute(Mesh::ATTRIBUTE_COLOR);
            }
            if textured.is_none() {
                mesh.remove_attribute(Mesh::ATTRIBUTE_UV_0);
            }
            meshes.add(mesh)
        });
        let material = store.materials.entry((solid.paint, textured)).or_insert_with(|| {
            let texture = textured.and_then(|part| hull.parts[part].texture.clone()).map(|image| images.add(image));
            materials.add(Surface::new(solid.paint, sun, texture))
        });
        let (mesh, material, pose) = (Mesh3d(mesh.clone()), MeshMaterial3d(material.clone()), pose_of(solid));
        match store.pool.get(index).and_then(|entity| drawn.get_mut(*entity).ok()) {
            Some((mut old_mesh, mut old_material, mut old_pose)) => {
                old_mesh.set_if_neq(mesh);
                old_material.set_if_neq(material);
                old_pose.set_if_neq(pose);
            }
            None => store.pool.push(commands.spawn((mesh, material, pose, NoFrustumCulling)).id()),
        }
    }
}

#[cfg(test)]
mod tests {
    use bevy::mesh::VertexAttributeValues;

    use super::*;
    use crate::app::picture::compose;
    use crate::app::tests::flown_lab;

    /// Reads the arrowheads back from Bevy's meshes and transforms, and takes R(q) from its textbook formula.
    #[test]
    fn the_drawn_body_axes_point_where_q_says() {
        let (mut lab, _folder) = flown_lab("retriever");
        let mut app = App::new();
        app.init_resource::<Assets<Mesh>>()
            .init_resource::<Assets<Surface>>()
            .init_resource::<Assets<Image>>()
            .add_plugins(plugin);
        for row in [0, 130, 400] {
            let sample = lab.flights.shown.history.tracks[0].samples[row];
            lab.seek(sample.time);
            let colours = lab.palette().axes.map(crate::app::picture::colour_from);
            app.insert_resource(compose(&lab)).insert_resource(lab).update();
            let [x, y, z, w] = sample.state.attitude.coords.cast::<f32>().into();
            let columns = [
                vec3(1.0 - 2.0 * (y * y + z * z), 2.0 * (x * y + w * z), 2.0 * (x * z - w * y)),
                vec3(2.0 * (x * y - w * z), 1.0 - 2.0 * (x * x + z * z), 2.0 * (y * z + w * x)),
                vec3(2.0 * (x * z + w * y), 2.0 * (y * z - w * x), 1.0 - 2.0 * (x * x + y * y)),
            ];
            for (colour, column) in colours.into_iter().zip(columns) {
                assert!(farthest_point(app.world_mut(), colour).normalize().distance(column) < 1e-5, "row {row}");
            }
            lab = app.world_mut().remove_resource().unwrap();
        }
    }

    fn farthest_point(world: &mut World, colour: Color) -> Vec3 {
        let mut query = world.query::<(&Mesh3d, &MeshMaterial3d<Surface>, &Transform)>();
        let (meshes, materials) = (world.resource::<Assets<Mesh>>(), world.resource::<Assets<Surface>>());
        let painted =
            query.iter(world).filter(|(_, material, _)| materials.get(*material).unwrap().colour == colour.to_linear());
        let points = painted.flat_map(|(mesh, _, pose)| {
            let points = meshes
                .get(mesh)
                .unwrap()
                .attribute(Mesh::ATTRIBUTE_POSITION)
                .and_then(VertexAttributeValues::as_float3);
            points.unwrap().iter().map(|point| pose.transform_point((*point).into()))
        });
        points.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap()
    }
}
