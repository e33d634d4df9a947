//! Reads glTF with Bevy's loader, in a separate app, so that a model needs no window and serves both renderers.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use bevy::asset::io::memory::{Dir, MemoryAssetReader};
use bevy::asset::io::{AssetSourceBuilder, AssetSourceId};
use bevy::asset::{AssetMetaCheck, handle_internal_asset_events};
use bevy::image::{CompressedImageFormatSupport, CompressedImageFormats};
use bevy::mesh::VertexAttributeValues;
use bevy::prelude::*;
use bevy_gltf::{Gltf, GltfMaterial, GltfMesh, GltfPlugin, GltfPrimitive};
use gltf::json::validation::Checked;
use gltf::mesh::Mode;
use image::RgbaImage;

use super::gltf_pack::{PackedGltf, pack};
use super::soup::{Submesh, TriangleSoup, Vertices};
use super::{MAX_NODES, ModelError, ModelFolder};
use crate::app::models::{PbrMaterial, Texture};

const NAME: &str = "model.glb";

pub fn read(bytes: &[u8], folder: ModelFolder) -> Result<TriangleSoup, ModelError> {
    let packed = pack(bytes, folder)?;
    let mesh_instances = mesh_instances(&packed.document)?;
    let modes = packed.document.meshes().map(|mesh| mesh.primitives().map(|primitive| primitive.mode()).collect());
    let modes: Vec<Vec<_>> = modes.collect();
    let meshes = load(for_loader(packed)?, &modes)?;
    let mut soup = TriangleSoup::default();
    for (mesh, pose) in mesh_instances {
        meshes[mesh].iter().try_for_each(|submesh| soup.add(submesh, pose))?;
    }
    Ok(soup)
}

/// The index and transform of each mesh instance. Bevy's loader would recurse to any depth and overflow the stack.
fn mesh_instances(document: &gltf::Document) -> Result<Vec<(usize, Mat4)>, ModelError> {
    let scene = document.default_scene().or(document.scenes().next()).ok_or(ModelError::Empty)?;
    let mut stack: Vec<_> = scene.nodes().map(|node| (node, Mat4::IDENTITY)).collect();
    let mut mesh_instances = Vec::new();
    let mut visited = 0;
    while let Some((node, parent)) = stack.pop() {
        visited += 1;
        if visited + stack.len() > MAX_NODES {
            return Err(ModelError::TooManyNodes);
        }
        let pose = parent * Mat4::from_cols_array_2d(&node.transform().matrix());
        stack.extend(node.children().map(|child| (child, pose)));
        mesh_instances.extend(node.mesh().map(|mesh| (mesh.index(), pose)));
    }
    Ok(mesh_instances)
}

/// Writes a .glb file with no nodes and every primitive as points. The loader does not support triangle fans, and would
/// spend long computing unused tangents.
fn for_loader(PackedGltf { document, blob }: PackedGltf) -> Result<Vec<u8>, ModelError> {
    let mut root = document.into_json();
    root.scene = None;
    root.scenes.clear();
    root.nodes.clear();
    for primitive in root.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
        primitive.mode = Checked::Valid(Mode::Points);
    }
    let json = root.to_vec().map_err(ModelError::damaged)?;
    let header = gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 };
    gltf::Glb { header, json: json.into(), bin: Some(blob.into()) }.to_vec().map_err(ModelError::damaged)
}

/// Runs Bevy's loader, and returns the primitives of each mesh.
fn load(glb: Vec<u8>, modes: &[Vec<Mode>]) -> Result<Vec<Vec<Submesh>>, ModelError> {
    let root = Dir::default();
    root.insert_asset(Path::new(NAME), glb);
    let source = AssetSourceBuilder::new(move || Box::new(MemoryAssetReader { root: root.clone() }));
    let mut app = App::new();
    app.register_asset_source(AssetSourceId::Default, source)
        .insert_resource(CompressedImageFormatSupport(CompressedImageFormats::NONE))
        .add_plugins(TaskPoolPlugin::default())
        .add_plugins(AssetPlugin { meta_check: AssetMetaCheck::Never, ..default() })
        .init_asset::<Mesh>()
        .init_asset::<Image>()
        .add_plugins(GltfPlugin::default())
        .finish();
    let world = app.world_mut();
    let server = world.resource::<AssetServer>().clone();
    let loading = server.load_builder().load_untyped_async(NAME);
    let handle = bevy::tasks::block_on(loading)
        .map_err(|error| ModelError::damaged(error.to_string().rsplit("GltfLoader': ").next().unwrap_or_default()))?;
    handle_internal_asset_events(world);

    let mut loaded = LoadedAssets { world, textures: HashMap::new() };
    let model = loaded.get(&handle.typed::<Gltf>())?;
    let submeshes = |(mesh, modes): (&Handle<GltfMesh>, &Vec<Mode>)| {
        loaded
            .get(mesh)?
            .primitives
            .iter()
            .zip(modes)
            .map(|(primitive, mode)| loaded.submesh(primitive, *mode))
            .collect()
    };
    model.meshes.iter().zip(modes).map(submeshes).collect()
}

fn triangles(indices: &[usize], mode: Mode) -> Vec<[usize; 3]> {
    match mode {
        Mode::TriangleStrip => indices.array_windows().copied().collect(),
        Mode::TriangleFan => indices.array_windows().map(|[_, second, third]| [indices[0], *second, *third]).collect(),
        _ => indices.as_chunks().0.to_vec(),
    }
}

struct LoadedAssets<'a> {
    world: &'a World,
    textures: HashMap<AssetId<Image>, Texture>,
}

impl<'a> LoadedAssets<'a> {
    fn get<A: Asset>(&self, handle: &Handle<A>) -> Result<&'a A, ModelError> {
        self.world.resource::<Assets<A>>().get(handle).ok_or_else(|| ModelError::damaged("a part of it did not load"))
    }

    fn texture(&mut self, handle: &Option<Handle<Image>>) -> Option<Texture> {
        let handle = handle.as_ref()?;
        if !self.textures.contains_key(&handle.id()) {
            let image = self.get(handle).ok()?;
            let pixels = RgbaImage::from_raw(image.width(), image.height(), image.data.clone()?)?;
            self.textures.insert(handle.id(), Texture(Arc::new(pixels)));
        }
        self.textures.get(&handle.id()).cloned()
    }

    fn material(&mut self, material: &GltfMaterial) -> PbrMaterial {
        PbrMaterial {
            metallic: material.metallic,
            roughness: material.perceptual_roughness,
            emissive: material.emissive.to_vec3(),
            alpha_cutoff: match material.alpha_mode {
                AlphaMode::Opaque => 0.0,
                AlphaMode::Mask(alpha_cutoff) => alpha_cutoff,
                _ => 0.1,
            },
            colour_map: self.texture(&material.base_color_texture),
            metallic_roughness_map: self.texture(&material.metallic_roughness_texture),
            normal_map: self.texture(&material.normal_map_texture),
            emissive_map: self.texture(&material.emissive_texture),
        }
    }

    fn submesh(&mut self, primitive: &GltfPrimitive, mode: Mode) -> Result<Submesh, ModelError> {
        let mesh = self.get(&primitive.mesh)?;
        let material = primitive.material.as_ref().map(|material| self.get(material)).transpose()?;
        let transform = material.map(|material| material.uv_transform).unwrap_or_default();
        let vectors = |attribute| {
            let list = mesh.attribute(attribute).and_then(VertexAttributeValues::as_float3).unwrap_or_default();
            list.iter().copied().map(Vec3::from).collect()
        };
        let mut vertices = Vertices {
            positions: vectors(Mesh::ATTRIBUTE_POSITION),
            normals: vectors(Mesh::ATTRIBUTE_NORMAL),
            ..default()
        };
        if let Some(VertexAttributeValues::Float32x4(colours)) = mesh.attribute(Mesh::ATTRIBUTE_COLOR) {
            vertices.colours = colours.iter().copied().map(Vec4::from).collect();
        }
        if let Some(VertexAttributeValues::Float32x2(uvs)) = mesh.attribute(Mesh::ATTRIBUTE_UV_0) {
            vertices.uvs = uvs.iter().map(|uv| transform.transform_point2((*uv).into())).collect();
        }
        let indices: Vec<_> =
            mesh.indices().map_or_else(|| (0..vertices.positions.len()).collect(), |indices| indices.iter().collect());
        Ok(Submesh {
            vertices,
            triangles: triangles(&indices, mode),
            colour: material.map_or(Vec4::ONE, |material| material.base_color.to_linear().to_vec4()),
            material: material.map_or(PbrMaterial::SATIN, |material| self.material(material)),
        })
    }
}
