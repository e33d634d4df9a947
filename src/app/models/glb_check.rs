//! What the gltf crate takes on trust, and panics on. A browser cannot catch a panic, so it is checked first.

use gltf::accessor::DataType::{F32, U8, U16, U32};
use gltf::accessor::Dimensions::{Scalar, Vec2, Vec3, Vec4};
use gltf::{Accessor, Document, Gltf, Primitive, Semantic};

const HEADER_BYTES: u32 = 12;

pub const DAMAGED: &str = "its data is damaged";

pub fn parse(bytes: &[u8]) -> Result<Gltf, String> {
    let unreadable = |error| format!("it is damaged, or compressed in a way that is not supported ({error})");
    let stated_length = bytes.get(8..).and_then(|rest| rest.first_chunk()).map(|word| u32::from_le_bytes(*word));
    if stated_length < Some(HEADER_BYTES) {
        return Err(DAMAGED.to_owned());
    }
    let Gltf { document, blob } = Gltf::from_slice_without_validation(bytes).map_err(unreadable)?;
    let root = document.into_json();
    let mut attributes = root.meshes.iter().flat_map(|mesh| &mesh.primitives).flat_map(|it| it.attributes.values());
    let has_source = |image: &gltf::json::Image| match image.buffer_view {
        Some(_) => image.mime_type.is_some(),
        None => image.uri.is_some(),
    };
    if attributes.any(|index| index.value() >= root.accessors.len()) || !root.images.iter().all(has_source) {
        return Err(DAMAGED.to_owned());
    }
    Ok(Gltf { document: Document::from_json(root).map_err(unreadable)?, blob })
}

/// Whether each of its lists has a type that its use allows, and lies within the data.
pub fn is_sound(primitive: &Primitive, blob: &[u8]) -> bool {
    let has_its_type = |semantic: &Semantic, list: &Accessor| match semantic {
        Semantic::Positions | Semantic::Normals => matches!((list.dimensions(), list.data_type()), (Vec3, F32)),
        Semantic::Colors(_) => matches!((list.dimensions(), list.data_type()), (Vec3 | Vec4, U8 | U16 | F32)),
        Semantic::TexCoords(_) => matches!((list.dimensions(), list.data_type()), (Vec2, U8 | U16 | F32)),
        _ => true,
    };
    let are_indices = |list: &Accessor| matches!((list.dimensions(), list.data_type()), (Scalar, U8 | U16 | U32));
    primitive.attributes().all(|(semantic, list)| has_its_type(&semantic, &list) && fits(&list, blob))
        && primitive.indices().is_none_or(|list| are_indices(&list) && fits(&list, blob))
}

fn fits(list: &Accessor, blob: &[u8]) -> bool {
    let holds = |view: gltf::buffer::View, offset: usize, item_bytes: usize| {
        view.stride().is_none_or(|stride| stride >= item_bytes)
            && [offset, view.offset(), view.length()].iter().all(|bytes| *bytes <= blob.len())
    };
    let holds_changes = |sparse: gltf::accessor::sparse::Sparse| {
        let (indices, values) = (sparse.indices(), sparse.values());
        (1..=list.count()).contains(&sparse.count())
            && holds(indices.view(), indices.offset(), indices.index_type().size())
            && holds(values.view(), values.offset(), list.size())
    };
    list.count() > 0
        && list.view().is_none_or(|view| holds(view, list.offset(), list.size()))
        && list.sparse().is_none_or(holds_changes)
}
