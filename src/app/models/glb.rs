//! A user's .glb model: its triangles, base colours and textures, centred and scaled to fit.
//! The file's own x, y and z are the body axes.

use std::path::Path;

use bevy::asset::RenderAssetUsages;
use bevy::image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor};
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;

use super::{Hull, Part, REACH, glb_check};
use crate::host::files;

const MOST_BYTES: u64 = 200 << 20;
const MOST_CORNERS: usize = 9_000_000;
const MOST_NODES: usize = 20_000;
const WIDEST_TEXTURE: u32 = 2048;

/// All the triangles that share a texture, or have none.
#[derive(Default)]
struct Batch {
    image: Option<usize>,
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    colours: Vec<Vec4>,
    uvs: Vec<Vec2>,
}

pub fn load(path: &Path) -> Result<Hull, String> {
    if files::stamp(path).is_some_and(|file| file.length > MOST_BYTES) {
        return Err(format!("it is larger than {} MiB", MOST_BYTES >> 20));
    }
    let bytes = files::read(path, MOST_BYTES).map_err(|error| error.to_string())?;
    if !bytes.starts_with(b"glTF") {
        return Err("it is not a binary glTF file; export the model as .glb".to_owned());
    }
    let file = glb_check::parse(&bytes)?;
    let blob = file.blob.as_deref().ok_or("it holds no geometry of its own")?;
    let scene = file.default_scene().or(file.scenes().next()).ok_or("it has no scene")?;
    let mut batches: Vec<Batch> = Vec::new();
    let (mut waiting, mut visited): (Vec<_>, _) = (scene.nodes().map(|node| (node, Mat4::IDENTITY)).collect(), 0);
    while let Some((node, parent)) = waiting.pop() {
        visited += 1;
        if visited + waiting.len() > MOST_NODES {
            return Err(format!("it has more than {MOST_NODES} nodes, or nodes in a loop"));
        }
        let pose = parent * Mat4::from_cols_array_2d(&node.transform().matrix());
        waiting.extend(node.children().map(|child| (child, pose)));
        let primitives = node.mesh().into_iter().flat_map(|mesh| mesh.primitives());
        for primitive in primitives.filter(|primitive| primitive.mode() == gltf::mesh::Mode::Triangles) {
            add(&mut batches, &primitive, blob, pose)?;
        }
    }
    let corners = || batches.iter().flat_map(|batch| batch.positions.iter().copied());
    let centre = corners().reduce(Vec3::min).zip(corners().reduce(Vec3::max)).map(|(low, high)| low.midpoint(high));
    let centre = centre.ok_or("it has no triangles")?;
    let scale = REACH / corners().map(|corner| corner.distance(centre)).fold(0.0, f32::max);
    if !scale.is_normal() || !corners().all(Vec3::is_finite) {
        return Err("it has no size, or coordinates that are not finite".to_owned());
    }
    let part = |batch: Batch| {
        let texture = batch.image.map(|index| texture(&file, blob, index)).transpose()?;
        let count = batch.positions.len() as u32;
        let positions: Vec<_> = batch.positions.into_iter().map(|corner| (corner - centre) * scale).collect();
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, batch.normals)
            .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, batch.colours)
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, batch.uvs)
            .with_inserted_indices(Indices::U32((0..count).collect()));
        Ok(Part { mesh, texture, bends_at: None })
    };
    let parts = batches.into_iter().filter(|batch| !batch.positions.is_empty()).map(part);
    Ok(Hull { parts: parts.collect::<Result<_, String>>()?, ..Hull::default() })
}

fn add(batches: &mut Vec<Batch>, primitive: &gltf::Primitive, blob: &[u8], pose: Mat4) -> Result<(), String> {
    let counts = primitive
        .attributes()
        .map(|(_, accessor)| accessor)
        .chain(primitive.indices())
        .map(|accessor| accessor.count());
    let so_far: usize = batches.iter().map(|batch| batch.positions.len()).sum();
    if counts.max().unwrap_or(0).saturating_add(so_far) > MOST_CORNERS {
        return Err(format!("it has more than {} million triangles", MOST_CORNERS / 3_000_000));
    }
    if !glb_check::is_sound(primitive, blob) {
        return Err(glb_check::DAMAGED.to_owned());
    }
    let reader = primitive.reader(|buffer| matches!(buffer.source(), gltf::buffer::Source::Bin).then_some(blob));
    let positions = reader.read_positions().ok_or("a mesh's points are missing, or are in another file")?;
    let positions: Vec<_> = positions.map(|point| pose.transform_point3(point.into())).collect();
    let indices: Vec<_> =
        reader.read_indices().map_or((0..positions.len() as u32).collect(), |indices| indices.into_u32().collect());
    let turn = Mat3::from_mat4(pose).inverse().transpose();
    let normals: Vec<_> = reader.read_normals().into_iter().flatten().map(|normal| turn * Vec3::from(normal)).collect();
    let colours: Vec<_> = reader.read_colors(0).into_iter().flat_map(|colours| colours.into_rgba_f32()).collect();
    let paint = primitive.material().pbr_metallic_roughness();
    let set = paint.base_color_texture().map_or(0, |info| info.tex_coord());
    let uvs: Vec<_> = reader.read_tex_coords(set).into_iter().flat_map(|uvs| uvs.into_f32()).collect();

    let image = paint.base_color_texture().map(|info| info.texture().source().index());
    let position = batches.iter().position(|batch| batch.image == image).unwrap_or_else(|| {
        batches.push(Batch { image, ..Batch::default() });
        batches.len() - 1
    });
    let batch = &mut batches[position];
    for triangle in indices.as_chunks::<3>().0 {
        let mut triangle = triangle.map(|index| index as usize);
        if pose.determinant() < 0.0 {
            triangle.reverse();
        }
        let [Some(a), Some(b), Some(c)] = triangle.map(|index| positions.get(index).copied()) else {
            return Err("a triangle names a point that is not there".to_owned());
        };
        let flat = (b - a).cross(c - a).normalize_or(Vec3::Z);
        batch.positions.extend([a, b, c]);
        for index in triangle {
            let tint = colours.get(index).map_or(Vec4::ONE, |colour| Vec4::from(*colour));
            batch.normals.push(normals.get(index).map_or(flat, |normal| normal.normalize_or(flat)));
            batch.colours.push((tint * Vec4::from(paint.base_color_factor())).with_w(1.0));
            batch.uvs.push(uvs.get(index).copied().unwrap_or_default().into());
        }
    }
    Ok(())
}

fn texture(file: &gltf::Gltf, blob: &[u8], index: usize) -> Result<Image, String> {
    let Some(gltf::image::Source::View { view, .. }) = file.images().nth(index).map(|image| image.source()) else {
        return Err("a texture is in another file; export it with the textures embedded".to_owned());
    };
    let bytes = blob.get(view.offset()..view.offset().saturating_add(view.length())).ok_or("a texture is cut short")?;
    let mut decoded = image::load_from_memory(bytes).map_err(|error| format!("a texture cannot be read ({error})"))?;
    if decoded.width().max(decoded.height()) > WIDEST_TEXTURE {
        decoded = decoded.thumbnail(WIDEST_TEXTURE, WIDEST_TEXTURE);
    }
    let mut texture = Image::from_dynamic(decoded.into_rgba8().into(), true, RenderAssetUsages::default());
    let (address_mode_u, address_mode_v) = (ImageAddressMode::Repeat, ImageAddressMode::Repeat);
    texture.sampler = ImageSampler::Descriptor(ImageSamplerDescriptor {
        address_mode_u,
        address_mode_v,
        ..ImageSamplerDescriptor::linear()
    });
    Ok(texture)
}
