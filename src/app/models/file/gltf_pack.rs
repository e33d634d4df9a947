//! Repacks a glTF model so that it is wholly in memory, within the size limits, and has only what is drawn.

use std::collections::{BTreeSet, HashSet};
use std::io::Cursor;

use base64::Engine;
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index, Root};
use gltf::mesh::Mode;
use gltf::{Document, Semantic};
use image::{ColorType, ImageDecoder, ImageFormat};

use super::{ModelError, ModelFolder, decode_downscaled, gltf_check, image_reader, max_texture_side};

/// A validated glTF document, and the single buffer that holds all its meshes and images.
pub struct PackedGltf {
    pub document: Document,
    pub blob: Vec<u8>,
}

pub fn pack(bytes: &[u8], mut folder: ModelFolder) -> Result<PackedGltf, ModelError> {
    let (mut root, binary_chunk) = gltf_check::parse(bytes)?;
    keep_what_is_drawn(&mut root);
    let mut root = Document::from_json(root).map_err(ModelError::damaged)?.into_json();
    let mut blob = join_buffers(&mut root, binary_chunk, &mut folder)?;
    embed_images(&mut root, &mut blob, &mut folder)?;
    root.buffers =
        vec![json::Buffer { byte_length: blob.len().into(), name: None, uri: None, extensions: None, extras: None }];
    let document = Document::from_json(root).map_err(ModelError::damaged)?;
    gltf_check::meshes(&document, &blob)?;
    Ok(PackedGltf { document, blob })
}

fn keep_what_is_drawn(root: &mut Root) {
    root.animations.clear();
    root.skins.clear();
    root.nodes.iter_mut().for_each(|node| node.skin = None);
    for mesh in &mut root.meshes {
        mesh.primitives.retain(|primitive| {
            [Mode::Triangles, Mode::TriangleStrip, Mode::TriangleFan].map(Valid).contains(&primitive.mode)
        });
        for primitive in &mut mesh.primitives {
            let material = primitive.material.and_then(|index| root.materials.get(index.value()));
            let map = material.and_then(|material| material.pbr_metallic_roughness.base_color_texture.as_ref());
            let uvs = primitive.attributes.remove(&Valid(Semantic::TexCoords(map.map_or(0, |map| map.tex_coord))));
            let semantics = [Semantic::Positions, Semantic::Normals, Semantic::Colors(0)].map(Valid);
            primitive.attributes.retain(|semantic, _| semantics.contains(semantic));
            primitive.attributes.extend(uvs.map(|accessor| (Valid(Semantic::TexCoords(0)), accessor)));
            primitive.targets = None;
        }
    }
    for material in &mut root.materials {
        material.extensions = None;
        material.occlusion_texture = None;
    }
}

fn fetch(uri: &str, folder: &mut ModelFolder) -> Result<Vec<u8>, ModelError> {
    match uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,")) {
        Some((_, data)) => base64::engine::general_purpose::STANDARD.decode(data).map_err(ModelError::damaged),
        None => folder.read_named(&percent_encoding::percent_decode_str(uri).decode_utf8_lossy()),
    }
}

/// Appends `bytes`, pads to a multiple of four, and returns their offset.
fn append(blob: &mut Vec<u8>, bytes: &[u8]) -> u64 {
    let start = blob.len();
    blob.extend(bytes);
    blob.resize(blob.len().next_multiple_of(4), 0);
    start as u64
}

fn join_buffers(
    root: &mut Root,
    mut binary_chunk: Option<Vec<u8>>,
    folder: &mut ModelFolder,
) -> Result<Vec<u8>, ModelError> {
    let mut blob = Vec::new();
    let mut starts = Vec::new();
    for buffer in &root.buffers {
        let bytes = buffer
            .uri
            .as_ref()
            .map_or_else(|| Ok(binary_chunk.take().unwrap_or_default()), |uri| fetch(uri, folder))?;
        starts.push(append(&mut blob, &bytes));
    }
    for view in &mut root.buffer_views {
        let offset = view.byte_offset.map_or(0, |offset| offset.0);
        view.byte_offset = Some(offset.saturating_add(starts[view.buffer.value()]).into());
        view.buffer = Index::new(0);
    }
    Ok(blob)
}

fn maps_of(material: &mut json::Material) -> impl Iterator<Item = &mut Index<json::Texture>> {
    let pbr = &mut material.pbr_metallic_roughness;
    let maps = [&mut pbr.base_color_texture, &mut pbr.metallic_roughness_texture, &mut material.emissive_texture];
    maps.into_iter()
        .flatten()
        .map(|map| &mut map.index)
        .chain(material.normal_texture.iter_mut().map(|map| &mut map.index))
}

/// Embeds each used image as one texture. An unreadable image is dropped, unless it is a base colour, which is an
/// error.
fn embed_images(root: &mut Root, blob: &mut Vec<u8>, folder: &mut ModelFolder) -> Result<(), ModelError> {
    let textures = std::mem::take(&mut root.textures);
    let images = std::mem::take(&mut root.images);
    let source = |texture: &Index<json::Texture>| textures[texture.value()].source.value();
    let used: BTreeSet<_> = root.materials.iter_mut().flat_map(maps_of).map(|texture| source(texture)).collect();
    let colour_maps = root.materials.iter().flat_map(|material| &material.pbr_metallic_roughness.base_color_texture);
    let colours: HashSet<_> = colour_maps.map(|map| source(&map.index)).collect();
    let mut new_indices = vec![None; images.len()];
    for &index in &used {
        let bytes = bytes_of(&images[index], root, blob, folder);
        match bytes.and_then(|bytes| fit_for_loader(bytes, max_texture_side(used.len()))) {
            Ok((bytes, format)) => new_indices[index] = Some(add_texture(root, blob, &bytes, format)),
            Err(error) if colours.contains(&index) => return Err(error),
            Err(_) => {}
        }
    }
    for material in &mut root.materials {
        let is_missing = |texture: &Index<json::Texture>| new_indices[source(texture)].is_none();
        material.pbr_metallic_roughness.metallic_roughness_texture.take_if(|map| is_missing(&map.index));
        material.normal_texture.take_if(|map| is_missing(&map.index));
        if material.emissive_texture.take_if(|map| is_missing(&map.index)).is_some() {
            material.emissive_factor = Default::default();
        }
        maps_of(material).for_each(|texture| *texture = new_indices[source(texture)].unwrap_or(*texture));
    }
    Ok(())
}

fn bytes_of(image: &json::Image, root: &Root, blob: &[u8], folder: &mut ModelFolder) -> Result<Vec<u8>, ModelError> {
    let Some(view) = image.buffer_view.and_then(|view| root.get(view)) else {
        return fetch(image.uri.as_deref().unwrap_or_default(), folder);
    };
    let [start, length] = [view.byte_offset.map_or(0, |offset| offset.0), view.byte_length.0].map(usize::try_from);
    let bytes = start.ok().zip(length.ok()).and_then(|(start, length)| blob.get(start..)?.get(..length));
    // Many images may refer to the same bytes, and each is copied.
    let bytes_left = (2 * super::MAX_BYTES as usize).saturating_sub(blob.len());
    match bytes {
        Some(bytes) if bytes.len() > bytes_left => Err(ModelError::TooLarge),
        Some(bytes) => Ok(bytes.to_vec()),
        None => Err(ModelError::damaged("a texture is cut short")),
    }
}

/// Limits an image to `max_side` pixels a side and 8 bits a channel. The loader would accept any size and bit depth.
fn fit_for_loader(bytes: Vec<u8>, max_side: u32) -> Result<(Vec<u8>, ImageFormat), ModelError> {
    let reader = image_reader(&bytes)?;
    let format = reader.format();
    let decoder = reader.into_decoder()?;
    let is_fit = <[u32; 2]>::from(decoder.dimensions()).iter().all(|side| *side <= max_side)
        && matches!(decoder.color_type(), ColorType::Rgb8 | ColorType::Rgba8);
    drop(decoder);
    if let Some(format) = format.filter(|_| is_fit) {
        return Ok((bytes, format));
    }
    let mut smaller = Vec::new();
    decode_downscaled(&bytes, max_side)?
        .write_with_encoder(image::codecs::png::PngEncoder::new(Cursor::new(&mut smaller)))?;
    Ok((smaller, ImageFormat::Png))
}

fn add_texture(root: &mut Root, blob: &mut Vec<u8>, bytes: &[u8], format: ImageFormat) -> Index<json::Texture> {
    let view = root.push(json::buffer::View {
        buffer: Index::new(0),
        byte_offset: Some(append(blob, bytes).into()),
        byte_length: bytes.len().into(),
        byte_stride: None,
        target: None,
        name: None,
        extensions: None,
        extras: None,
    });
    let source = root.push(json::Image {
        buffer_view: Some(view),
        mime_type: Some(json::image::MimeType(format.to_mime_type().to_owned())),
        uri: None,
        name: None,
        extensions: None,
        extras: None,
    });
    root.push(json::Texture { source, sampler: None, name: None, extensions: None, extras: None })
}
