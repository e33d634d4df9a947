//! Users' own .glb models.

use serde_json::{Value, json};

use super::desk::Desk;
use crate::app::models::REACH;

/// One triangle, hundreds of metres across and far from the origin.
fn glb(change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let corners = [1000f32, 0.0, 0.0, 1400.0, 0.0, 0.0, 1000.0, 300.0, 0.0].map(f32::to_le_bytes).concat();
    let mut root = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [1000, 0, 0], "max": [1400, 300, 0] },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 36 }],
        "buffers": [{ "byteLength": 36 }],
    });
    change(&mut root);
    let mut text = root.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let word = |number: usize| (number as u32).to_le_bytes();
    let total = word(28 + text.len() + corners.len());
    [&b"glTF"[..], &word(2), &total, &word(text.len()), b"JSON", &text, &word(corners.len()), b"BIN\0", &corners]
        .concat()
}

fn dropped(bytes: &[u8]) -> Desk {
    let mut desk = Desk::open("flip");
    let path = desk.path("craft.glb");
    std::fs::write(&path, bytes).unwrap();
    desk.drop_file(&path);
    desk
}

#[test]
fn a_model_is_centred_and_scaled_to_fit() {
    let desk = dropped(&glb(|_| {}));
    let corners = desk.lab().hull.parts[0].mesh.triangles().unwrap().next().unwrap().vertices;
    // They are corners of the box that is centred.
    assert!(corners.iter().all(|corner| (corner.length() - REACH).abs() < 1e-5), "{corners:?}");
}

#[test]
fn a_bad_model_gives_its_cause_and_the_craft_flies_on() {
    for (bytes, cause) in [
        (b"solid craft".to_vec(), "not a binary glTF"),
        (glb(|_| {})[..60].to_vec(), "damaged"),
        (glb(|root| root["accessors"][0]["count"] = json!(300)), "points are missing"),
        (glb(|root| root["nodes"][0]["children"] = json!([0])), "loop"),
        (glb(|root| root["nodes"][0]["scale"] = json!([0, 0, 0])), "no size"),
        (glb(|root| root["nodes"][0] = json!({})), "no triangles"),
        ([&b"glTF"[..], &[2, 0, 0, 0, 3, 0, 0, 0]].concat(), "damaged"),
        (glb(|root| root["accessors"][0]["count"] = json!(0)), "damaged"),
        (glb(|root| root["accessors"][0]["componentType"] = json!(5121)), "damaged"),
        (glb(|root| root["accessors"][0]["byteOffset"] = json!(u64::MAX)), "damaged"),
        (glb(|root| root["bufferViews"][0]["byteStride"] = json!(4)), "damaged"),
        (glb(|root| root["meshes"][0]["primitives"][0]["attributes"]["POSITION"] = json!(7)), "damaged"),
        (glb(|root| root["meshes"][0]["primitives"][0]["attributes"]["TEXCOORD_0"] = json!(0)), "damaged"),
        (glb(|root| root["meshes"][0]["primitives"][0]["indices"] = json!(0)), "damaged"),
        (glb(|root| root["images"] = json!([{ "bufferView": 0 }])), "damaged"),
    ] {
        let desk = dropped(&bytes);
        assert!(desk.says("craft.glb cannot be drawn") && desk.says(cause), "{cause}");
        assert!(!desk.lab().hull.parts.is_empty());
    }
}
