//! Reads STL and OBJ models, as CAD programs write them.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use bevy::prelude::*;

use super::soup::{Submesh, TriangleSoup, Vertices};
use super::texture_map::TextureMap;
use super::{MAX_TRIANGLES, ModelError, ModelFolder, decode_downscaled, max_texture_side};
use crate::app::models::{PbrMaterial, Texture};

/// The default colour, in linear RGBA.
const GREY: Vec4 = vec4(0.55, 0.57, 0.6, 1.0);
const STL_TITLE_BYTES: usize = 80;

fn text_of(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}

pub fn stl(mut bytes: Vec<u8>) -> Result<TriangleSoup, ModelError> {
    // Some binary files begin with "solid" too, but their triangle count contains a zero byte, which text never does.
    let opening = text_of(&bytes[..bytes.len().min(512)]).to_ascii_lowercase();
    if opening.trim_start().starts_with("solid") && !opening.contains('\0') {
        bytes = as_one_solid(&text_of(&bytes)).into_bytes();
    } else {
        check_binary(&bytes)?;
        bytes[..STL_TITLE_BYTES].fill(0);
    }
    let mut positions = Vec::new();
    for triangle in stl_io::create_stl_reader(&mut Cursor::new(bytes)).map_err(ModelError::damaged)? {
        positions.extend(triangle.map_err(ModelError::damaged)?.vertices.map(|vertex| Vec3::from(vertex.0)));
    }
    let triangles = (0..positions.len()).step_by(3).map(|first| [first, first + 1, first + 2]).collect();
    let submesh = Submesh {
        vertices: Vertices { positions, ..default() },
        triangles,
        colour: GREY,
        material: PbrMaterial::SATIN,
    };
    let mut soup = TriangleSoup::default();
    soup.add(&submesh, Mat4::IDENTITY)?;
    Ok(soup)
}

fn check_binary(bytes: &[u8]) -> Result<(), ModelError> {
    const TRIANGLE_BYTES: usize = 50;
    let counted = bytes.get(STL_TITLE_BYTES..).and_then(|rest| rest.split_first_chunk());
    let (count, triangles) = counted.ok_or(ModelError::WrongFormat("an STL file"))?;
    match u32::from_le_bytes(*count) as usize {
        count if count > triangles.len() / TRIANGLE_BYTES => {
            Err(ModelError::WrongFormat("an STL file, or is cut short"))
        }
        count if count > MAX_TRIANGLES => Err(ModelError::TooManyTriangles),
        _ => Ok(()),
    }
}

/// Merges the solids of an ASCII STL file. An assembly has several, and the reader would stop after the first.
fn as_one_solid(text: &str) -> String {
    let text = text.to_ascii_lowercase();
    let lines = text.split(['\r', '\n']).map(str::trim);
    let facets = lines.filter(|line| !line.is_empty() && !line.starts_with("solid") && !line.starts_with("endsolid"));
    ["solid model"].into_iter().chain(facets).chain(["endsolid model"]).flat_map(|line| [line, "\n"]).collect()
}

/// Reads an OBJ file. Its materials or textures are often missing, and the model is then drawn plain.
pub fn obj(bytes: &[u8], folder: ModelFolder) -> Result<TriangleSoup, ModelError> {
    let folder = RefCell::new(folder);
    let library = |path: &Path| match folder.borrow_mut().read_named(&path.to_string_lossy()) {
        Ok(bytes) => tobj::load_mtl_buf(&mut text_of(&bytes).as_bytes()),
        Err(_) => Err(tobj::LoadError::OpenFileFailed),
    };
    // The reader refuses a material with no name, which exporters write for faces that have none.
    let text = text_of(bytes);
    let text: String =
        text.split_inclusive('\n').map(|line| if line.trim() == "usemtl" { "usemtl -\n" } else { line }).collect();
    let (models, materials) =
        tobj::load_obj_buf(&mut text.as_bytes(), &tobj::GPU_LOAD_OPTIONS, library).map_err(ModelError::damaged)?;
    let materials = materials.unwrap_or_default();
    let max_side = max_texture_side(materials.iter().filter(|material| material.diffuse_texture.is_some()).count());
    let mut textures = HashMap::new();
    let mut texture = |name: &str| {
        let read = || decode_downscaled(&folder.borrow_mut().read_named(name).ok()?, max_side).ok();
        textures.entry(name.to_owned()).or_insert_with(|| Some(Texture(Arc::new(read()?.into_rgba8())))).clone()
    };
    let mut soup = TriangleSoup::default();
    for tobj::Model { mesh, .. } in models {
        let material = mesh.material_id.and_then(|index| materials.get(index));
        let map = material.and_then(|material| material.diffuse_texture.as_deref()).map(TextureMap::parse);
        let colour_map = map.as_ref().and_then(|map| texture(map.file));
        let (scale, offset) =
            map.map_or((Vec2::ONE, Vec2::ZERO), |map| (Vec2::from_array(map.scale), Vec2::from_array(map.offset)));
        let uvs = mesh.texcoords.as_chunks::<2>().0.iter().map(|uv| Vec2::from_array(*uv) * scale + offset);
        let vectors = |list: &[f32]| list.as_chunks().0.iter().copied().map(Vec3::from_array).collect::<Vec<_>>();
        let colour = match material.and_then(|material| material.diffuse) {
            _ if colour_map.is_some() || !mesh.vertex_color.is_empty() => Vec4::ONE,
            Some(colour) => linear(colour.into()),
            None => GREY,
        };
        let vertices = Vertices {
            positions: vectors(&mesh.positions),
            normals: vectors(&mesh.normals),
            colours: vectors(&mesh.vertex_color).into_iter().map(linear).collect(),
            // OBJ measures v from the bottom of the image.
            uvs: uvs.map(|uv| vec2(uv.x, 1.0 - uv.y)).collect(),
        };
        let triangles =
            mesh.indices.as_chunks().0.iter().map(|triangle| triangle.map(|index| index as usize)).collect();
        let material = PbrMaterial { colour_map, ..PbrMaterial::plain(0.0, 0.5) };
        soup.add(&Submesh { vertices, triangles, colour, material }, Mat4::IDENTITY)?;
    }
    Ok(soup)
}

fn linear(srgb: Vec3) -> Vec4 {
    srgb.max(Vec3::ZERO).min(Vec3::ONE).map(Srgba::gamma_function).extend(1.0)
}
