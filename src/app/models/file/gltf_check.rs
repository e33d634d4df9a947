//! Validates what Bevy's loader and the gltf crate assume, and would panic on. A browser cannot catch a panic, so the
//! checks come first.

use gltf::accessor::DataType::{F32, U8, U16, U32};
use gltf::accessor::Dimensions::{Scalar, Vec2, Vec3, Vec4};
use gltf::{Accessor, Document, Gltf, Primitive, Semantic, json};

use super::{MAX_TRIANGLES, ModelError};

const HEADER_BYTES: u32 = 12;

/// Parses a file into its JSON root and, for a .glb file, its binary chunk.
pub fn parse(bytes: &[u8]) -> Result<(json::Root, Option<Vec<u8>>), ModelError> {
    let stated_length = bytes.get(8..).and_then(|rest| rest.first_chunk()).map(|word| u32::from_le_bytes(*word));
    if bytes.starts_with(b"glTF") && stated_length < Some(HEADER_BYTES) {
        return Err(ModelError::damaged("its header is invalid"));
    }
    let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let Gltf { document, blob } = Gltf::from_slice_without_validation(unmarked).map_err(ModelError::damaged)?;
    let root = document.into_json();
    let is_supported = |name: &&String| json::extensions::ENABLED_EXTENSIONS.contains(&name.as_str());
    if let Some(name) = root.extensions_required.iter().find(|name| !is_supported(name)) {
        return Err(ModelError::Unsupported(name.chars().take(60).collect()));
    }
    let mut attributes =
        root.meshes.iter().flat_map(|mesh| &mesh.primitives).flat_map(|primitive| primitive.attributes.values());
    let has_source = |image: &json::Image| match image.buffer_view {
        Some(_) => image.mime_type.is_some(),
        None => image.uri.is_some(),
    };
    if attributes.any(|index| index.value() >= root.accessors.len()) || !root.images.iter().all(has_source) {
        return Err(ModelError::damaged("it refers to an accessor or image that does not exist"));
    }
    Ok((root, blob))
}

/// Validates the meshes of a document whose data is all in `blob`.
pub fn meshes(document: &Document, blob: &[u8]) -> Result<(), ModelError> {
    let mut vertex_total = 0_usize;
    for primitive in document.meshes().flat_map(|mesh| mesh.primitives()) {
        let accessors = primitive.attributes().map(|(_, accessor)| accessor).chain(primitive.indices());
        vertex_total = vertex_total.saturating_add(accessors.map(|accessor| accessor.count()).max().unwrap_or(0));
        if vertex_total > 3 * MAX_TRIANGLES {
            return Err(ModelError::TooManyTriangles);
        }
        if !has_valid_accessors(&primitive, blob) {
            return Err(ModelError::damaged("a mesh's data does not match its accessors"));
        }
        let reader = primitive.reader(|_| Some(blob));
        let vertex_count =
            reader.read_positions().ok_or_else(|| ModelError::damaged("a mesh's vertex positions are missing"))?.len();
        if primitive.attributes().any(|(_, accessor)| accessor.count() != vertex_count) {
            return Err(ModelError::damaged("a mesh's vertex attributes differ in length"));
        }
        if reader.read_indices().is_some_and(|accessor| accessor.into_u32().any(|index| index as usize >= vertex_count))
        {
            return Err(ModelError::damaged("a triangle refers to a vertex that does not exist"));
        }
    }
    Ok(())
}

/// Whether each of a primitive's accessors has a type that its semantic allows, and lies within `blob`.
fn has_valid_accessors(primitive: &Primitive, blob: &[u8]) -> bool {
    let has_valid_type = |semantic: &Semantic, accessor: &Accessor| match semantic {
        Semantic::Positions | Semantic::Normals => matches!((accessor.dimensions(), accessor.data_type()), (Vec3, F32)),
        Semantic::Colors(_) => matches!((accessor.dimensions(), accessor.data_type()), (Vec3 | Vec4, U8 | U16 | F32)),
        Semantic::TexCoords(_) => matches!((accessor.dimensions(), accessor.data_type()), (Vec2, U8 | U16 | F32)),
        _ => true,
    };
    let are_indices =
        |accessor: &Accessor| matches!((accessor.dimensions(), accessor.data_type()), (Scalar, U8 | U16 | U32));
    primitive.attributes().all(|(semantic, accessor)| has_valid_type(&semantic, &accessor) && fits(&accessor, blob))
        && primitive.indices().is_none_or(|accessor| are_indices(&accessor) && fits(&accessor, blob))
}

fn fits(accessor: &Accessor, blob: &[u8]) -> bool {
    let holds = |view: gltf::buffer::View, offset: usize, item_bytes: usize| {
        view.stride().is_none_or(|stride| stride >= item_bytes)
            && [offset, view.offset(), view.length()].iter().all(|bytes| *bytes <= blob.len())
    };
    let holds_sparse = |sparse: gltf::accessor::sparse::Sparse| {
        let indices = sparse.indices();
        let values = sparse.values();
        (1..=accessor.count()).contains(&sparse.count())
            && holds(indices.view(), indices.offset(), indices.index_type().size())
            && holds(values.view(), values.offset(), accessor.size())
    };
    accessor.count() > 0
        && accessor.view().is_none_or(|view| holds(view, accessor.offset(), accessor.size()))
        && accessor.sparse().is_none_or(holds_sparse)
}
