//! Renders the picture's solids, from pools of mesh entities.

use std::collections::HashMap;
use std::sync::Arc;

use bevy::camera::visibility::NoFrustumCulling;
use bevy::ecs::system::SystemParam;
use bevy::image::ImageAddressMode;
use bevy::light::NotShadowCaster;
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;

use super::surface::{ColourSpace, Lighting, Surface};
use super::textures::texture;
use super::{NeedsRedraw, Quality, SyncFromPicture};
use crate::app::models::{Hull, PbrMaterial, Texture};
use crate::app::picture::{MeshKind, Paint, Picture, Solid, transform_of};

/// The key of a pool. An entity never changes its mesh or material, so it is drawn correctly in the frame in which it
/// moves.
type PoolKey = (MeshKind, Paint);

#[derive(Resource, Default)]
struct AssetCache {
    hull: Arc<Hull>,
    /// The flag in the key is whether the mesh keeps its vertex colours.
    meshes: HashMap<(MeshKind, bool), Handle<Mesh>>,
    paints: HashMap<Paint, Handle<Surface>>,
    pbr_surfaces: Vec<(PbrMaterial, Handle<Surface>)>,
    textures: Vec<(Texture, ColourSpace, Handle<Image>)>,
    pools: HashMap<PoolKey, Vec<Entity>>,
}

#[derive(SystemParam)]
struct SolidAssets<'w> {
    cache: ResMut<'w, AssetCache>,
    meshes: ResMut<'w, Assets<Mesh>>,
    materials: ResMut<'w, Assets<Surface>>,
    images: ResMut<'w, Assets<Image>>,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<AssetCache>().add_systems(Update, (draw, light).chain().in_set(SyncFromPicture));
}

impl SolidAssets<'_> {
    fn mesh(&mut self, (mesh_kind, paint): PoolKey) -> Handle<Mesh> {
        let AssetCache { hull, meshes, .. } = &mut *self.cache;
        let handle = meshes.entry((mesh_kind, paint == Paint::OwnMaterial)).or_insert_with(|| {
            let mut mesh = mesh_kind.mesh(hull);
            // The shader lights any mesh with vertex colours as a spacecraft.
            if paint != Paint::OwnMaterial {
                mesh.remove_attribute(Mesh::ATTRIBUTE_COLOR);
                mesh.remove_attribute(Mesh::ATTRIBUTE_UV_0);
            }
            self.meshes.add(mesh)
        });
        handle.clone()
    }

    fn material(&mut self, (mesh_kind, paint): PoolKey) -> Handle<Surface> {
        let AssetCache { hull, paints, pbr_surfaces, textures, .. } = &mut *self.cache;
        if paint != Paint::OwnMaterial {
            return paints.entry(paint).or_insert_with(|| self.materials.add(Surface::for_overlay(paint))).clone();
        }
        let material = mesh_kind.material(hull);
        if let Some((_, handle)) = pbr_surfaces.iter().find(|(other, _)| *other == material) {
            return handle.clone();
        }
        let handle = self.materials.add(Surface::from_material(&material, |map, colour_space| {
            let cached = textures.iter().find(|(other, other_space, _)| other == map && *other_space == colour_space);
            cached.map(|(.., image)| image.clone()).unwrap_or_else(|| {
                let image = self.images.add(image_of(map, colour_space));
                textures.push((map.clone(), colour_space, image.clone()));
                image
            })
        }));
        pbr_surfaces.push((material, handle.clone()));
        handle
    }
}

fn image_of(Texture(image): &Texture, colour_space: ColourSpace) -> Image {
    let format =
        if colour_space == ColourSpace::Srgb { TextureFormat::Rgba8UnormSrgb } else { TextureFormat::Rgba8Unorm };
    texture::<4>(image.dimensions(), image.to_vec(), format, ImageAddressMode::Repeat)
}

fn draw(
    mut commands: Commands,
    picture: Res<Picture>,
    mut assets: SolidAssets,
    mut poses: Query<&mut Transform, With<Mesh3d>>,
    mut needs_redraw: ResMut<NeedsRedraw>,
) {
    if !picture.is_changed() {
        return;
    }
    let mut spare = std::mem::take(&mut assets.cache.pools);
    if assets.cache.hull != picture.hull {
        *assets.cache = AssetCache { hull: picture.hull.clone(), ..default() };
        spare.drain().flat_map(|(_, pool)| pool).for_each(|entity| commands.entity(entity).despawn());
    }
    // In reverse, the order in which the pools are popped, so that each solid keeps its entity.
    for solid in picture.solids.iter().rev() {
        let key = (solid.mesh_kind, solid.paint);
        let entity = spare.get_mut(&key).and_then(Vec::pop).unwrap_or_else(|| {
            needs_redraw.0 = true;
            spawn(&mut commands, &mut assets, solid)
        });
        if let Ok(mut pose) = poses.get_mut(entity) {
            pose.set_if_neq(transform_of(solid));
        }
        assets.cache.pools.entry(key).or_default().insert(0, entity);
    }
    for entity in spare.into_values().flatten() {
        commands.entity(entity).despawn();
    }
}

fn spawn(commands: &mut Commands, assets: &mut SolidAssets, solid: &Solid) -> Entity {
    let key = (solid.mesh_kind, solid.paint);
    let components = (Mesh3d(assets.mesh(key)), MeshMaterial3d(assets.material(key)));
    let mut entity = commands.spawn((components, transform_of(solid), NoFrustumCulling));
    entity.insert_if(NotShadowCaster, || solid.paint != Paint::OwnMaterial).id()
}

fn light(picture: Res<Picture>, quality: Res<Quality>, cache: Res<AssetCache>, mut materials: ResMut<Assets<Surface>>) {
    let lighting = Lighting::of(&picture.light);
    let is_full = *quality == Quality::Full;
    let is_stale = |surface: &Surface| surface.uniforms.lighting != lighting || surface.is_full_quality != is_full;
    for (_, handle) in &cache.pbr_surfaces {
        if materials.get(handle).is_some_and(is_stale)
            && let Some(mut material) = materials.get_mut(handle)
        {
            material.uniforms.lighting = lighting.clone();
            material.is_full_quality = is_full;
        }
    }
}

#[cfg(test)]
mod tests {
    use bevy::mesh::VertexAttributeValues;

    use super::*;
    use crate::app::picture::compose;
    use crate::app::tests::simulated_lab;

    /// Reads the arrowheads back from Bevy's meshes and transforms, and takes R(q) from its textbook formula.
    #[test]
    fn the_drawn_body_axes_match_the_attitude_quaternion() {
        let (mut lab, _folder) = simulated_lab("retriever");
        let mut app = App::new();
        app.init_resource::<Assets<Mesh>>()
            .init_resource::<Assets<Surface>>()
            .init_resource::<Assets<Image>>()
            .init_resource::<NeedsRedraw>()
            .insert_resource(Quality::Full)
            .add_plugins(plugin);
        for row in [0, 130, 400] {
            let sample = lab.runs.shown.history.tracks[0].samples[row];
            lab.seek(sample.time);
            let colours = lab.palette().axes.map(crate::app::picture::colour_from);
            app.insert_resource(compose(&lab)).update();
            let [x, y, z, w] = sample.state.attitude.coords.cast::<f32>().into();
            let columns = [
                vec3(1.0 - 2.0 * (y * y + z * z), 2.0 * (x * y + w * z), 2.0 * (x * z - w * y)),
                vec3(2.0 * (x * y - w * z), 1.0 - 2.0 * (x * x + z * z), 2.0 * (y * z + w * x)),
                vec3(2.0 * (x * z + w * y), 2.0 * (y * z - w * x), 1.0 - 2.0 * (x * x + y * y)),
            ];
            for (colour, column) in colours.into_iter().zip(columns) {
                assert!(farthest_point(app.world_mut(), colour).normalize().distance(column) < 1e-5, "row {row}");
            }
        }
    }

    fn farthest_point(world: &mut World, colour: Color) -> Vec3 {
        let mut query = world.query::<(&Mesh3d, &MeshMaterial3d<Surface>, &Transform)>();
        let meshes = world.resource::<Assets<Mesh>>();
        let materials = world.resource::<Assets<Surface>>();
        let painted = query
            .iter(world)
            .filter(|(_, material, _)| materials.get(*material).unwrap().uniforms.colour == colour.to_linear());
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
