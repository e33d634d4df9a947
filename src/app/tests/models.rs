//! Loading users' 3D models in glTF, STL and OBJ.

use serde_json::{Value, json};

use super::harness::TestWindow;
use crate::app::models::{Hull, MODEL_RADIUS};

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

fn with_dropped_glb(bytes: &[u8]) -> TestWindow {
    let mut window = TestWindow::open("flip");
    let path = window.path("craft.glb");
    std::fs::write(&path, bytes).unwrap();
    window.drop_file(&path);
    window
}

#[test]
fn a_model_is_centred_and_scaled_to_fit() {
    let window = with_dropped_glb(&glb(|_| {}));
    let corners = window.lab().hull.parts[0].mesh.triangles().unwrap().next().unwrap().vertices;
    // They are corners of the box that is centred.
    assert!(corners.iter().all(|corner| (corner.length() - MODEL_RADIUS).abs() < 1e-5), "{corners:?}");
}

#[test]
fn a_bad_model_gives_its_cause_and_the_spacecraft_keeps_running() {
    for (bytes, cause) in [
        (b"solid craft".to_vec(), "not a binary glTF"),
        (glb(|_| {})[..60].to_vec(), "damaged"),
        (glb(|root| root["accessors"][0]["count"] = json!(300)), "vertex positions are missing"),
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
        let window = with_dropped_glb(&bytes);
        assert!(window.shows_text("craft.glb cannot be drawn") && window.shows_text(cause), "{cause}");
        assert!(!window.lab().hull.parts.is_empty());
    }
}

fn triangles(window: &TestWindow) -> usize {
    window.lab().hull.parts.iter().map(|part| part.mesh.triangles().unwrap().count()).sum()
}

/// Writes the files, and drops the first, which is the model, on the window.
fn with_model_files(files: &[(&str, &[u8])]) -> TestWindow {
    let mut window = TestWindow::open("flip");
    for (name, bytes) in files {
        std::fs::write(window.path(name), bytes).unwrap();
    }
    window.drop_file(&window.path(files[0].0));
    window
}

fn png(width: u32, colour: [u8; 3]) -> Vec<u8> {
    crate::app::raster::encode_png(&image::RgbImage::from_pixel(width, 2, colour.into())).unwrap()
}

fn textured_gltf() -> Value {
    json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0, 1] }],
        "nodes": [{ "mesh": 0 }, { "mesh": 0, "translation": [0, 0, 1] }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "material": 0 }] }],
        "materials": [{
            "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 }, "metallicFactor": 0.25, "roughnessFactor": 0.75 },
            "normalTexture": { "index": 1 },
        }],
        "textures": [{ "source": 0 }, { "source": 1 }],
        "images": [{ "uri": "my%20paint.png" }, { "uri": "C:\\Users\\me\\bumps.png" }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0] },
            { "bufferView": 1, "componentType": 5126, "count": 3, "type": "VEC2" },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 36 }, { "buffer": 1, "byteLength": 24 }],
        "buffers": [
            { "byteLength": 36, "uri": "craft.bin" },
            { "byteLength": 24, "uri": format!("data:application/octet-stream;base64,{}", "A".repeat(32)) },
        ],
    })
}

fn corners() -> Vec<u8> {
    [0f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes).concat()
}

#[test]
fn a_gltf_model_brings_its_data_its_textures_and_its_material() {
    let text = textured_gltf().to_string();
    let corners = corners();
    let paint = png(5000, [200, 10, 30]);
    let bumps = png(2, [128, 128, 255]);
    let files: [(_, &[u8]); 4] =
        [("craft.gltf", text.as_bytes()), ("craft.bin", &corners), ("my paint.png", &paint), ("bumps.png", &bumps)];
    let window = with_model_files(&files);
    let material = &window.lab().hull.parts[0].material;
    assert_eq!((triangles(&window), material.metallic, material.roughness), (2, 0.25, 0.75));
    let [paint, bumps] = [&material.colour_map, &material.normal_map].map(|map| &map.as_ref().unwrap().0);
    assert_eq!((paint.width(), paint[(0, 0)].0, bumps[(0, 0)].0), (2048, [200, 10, 30, 255], [128, 128, 255, 255]));

    assert_eq!(triangles(&with_model_files(&files[..3])), 2, "it can do without its bumps");
    assert!(with_model_files(&files[..2]).shows_text("it needs my paint.png"));
    assert!(with_model_files(&files[..1]).shows_text("it needs craft.bin"));
}

const FACET: &str =
    "facet normal 0 0 1\n outer loop\n vertex 0 0 0\n vertex 1.0E+00 0 0\n vertex 0 1 0\n endloop\nendfacet\n";

fn binary_stl(title: &str, stated: u32, triangles: usize) -> Vec<u8> {
    let triangle = [&[0; 12], &corners()[..], &[0; 2]].concat();
    [format!("{title:80}").as_bytes(), &stated.to_le_bytes(), &triangle.repeat(triangles)].concat()
}

const OBJ: &str = "mtllib craft.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nusemtl red\nf 1/1 2/1 3/1 4/1\n";

#[test]
fn stl_and_obj_open_as_cad_programs_write_them() {
    let assembly = format!("solid a\n{FACET}endsolid a\nsolid\n{FACET}endsolid\n");
    let from_windows = format!("\u{feff}{}", assembly.to_uppercase().replace('\n', "\r\n"));
    for bytes in
        [assembly.into_bytes(), from_windows.into_bytes(), binary_stl("", 2, 2), binary_stl("solid part\n", 2, 2)]
    {
        assert_eq!(triangles(&with_model_files(&[("CRAFT.STL", &bytes)])), 2);
    }
    assert_eq!(triangles(&with_model_files(&[("craft.obj", OBJ.as_bytes())])), 2, "it can do without its materials");
    for options in ["", "-s 2 2 1 -clamp on -bm 1"] {
        let library = format!("newmtl red\nmap_Kd {options} my paint.png");
        let paint = png(2, [9; 3]);
        let files: [(_, &[u8]); 3] =
            [("craft.obj", OBJ.as_bytes()), ("craft.mtl", library.as_bytes()), ("my paint.png", &paint)];
        assert!(with_model_files(&files).lab().hull.parts[0].material.colour_map.is_some(), "{library}");
    }
}

#[test]
fn a_broken_or_huge_model_of_any_format_is_refused_with_its_cause() {
    let mut compressed = textured_gltf();
    compressed["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
    for (name, bytes, cause) in [
        ("craft.stl", binary_stl("", 9, 2), "cut short"),
        ("craft.stl", binary_stl("", 3_000_001, 3_000_001), "more than 3 million triangles"),
        ("craft.stl", b"solid a\nfacet normal 0 0".to_vec(), "damaged"),
        ("craft.stl", Vec::new(), "not an STL file"),
        ("craft.obj", b"v 0 0 0\nf 1 2 3".to_vec(), "damaged"),
        ("craft.obj", b"Dear all,".to_vec(), "no triangles"),
        ("craft.obj", OBJ.replace("v 1 1 0", "v 1 nan 0").into_bytes(), "not finite"),
        ("craft.gltf", b"{".to_vec(), "damaged"),
        ("craft.gltf", compressed.to_string().into_bytes(), "KHR_draco_mesh_compression"),
    ] {
        let window = with_model_files(&[(name, &bytes)]);
        assert!(window.shows_text("cannot be drawn") && window.shows_text(cause), "{cause}");
    }
    let mut window = TestWindow::open("flip");
    std::fs::File::create(window.path("vast.stl")).unwrap().set_len(201 << 20).unwrap();
    window.drop_file(&window.path("vast.stl"));
    assert!(window.shows_text("larger than 200 MiB"));
}

/// On the desktop Bevy's loader would catch its own panic, and a browser could not.
#[test]
fn no_number_in_a_model_makes_its_reader_panic() {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in [("craft.bin", corners()), ("my paint.png", png(2, [9; 3])), ("bumps.png", png(2, [9; 3]))] {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut refused = 0;
    for (name, text) in
        [("m.gltf", textured_gltf().to_string()), ("m.obj", OBJ.into()), ("m.stl", format!("solid\n{FACET}"))]
    {
        let path = folder.path().join(name);
        std::fs::write(&path, &text).unwrap();
        let scene =
            crate::Scene::open("flip").unwrap().with(&[&format!("spacecraft.model='{}'", path.display())]).unwrap();
        for (at, _) in text.match_indices(|letter: char| letter.is_ascii_digit()) {
            for number in ["0", "1", "2", "7", "-1", "4000000000", "18446744073709551615"] {
                std::fs::write(&path, [&text[..at], number, &text[at + 1..]].concat()).unwrap();
                let warning = Hull::for_setup(&scene.setup).1;
                assert!(warning.as_ref().is_none_or(|it| !it.contains("panic")), "{warning:?}");
                refused += usize::from(warning.is_some());
            }
        }
    }
    assert!(refused > 100);
}

#[test]
fn strips_and_fans_are_triangles_and_points_are_not() {
    for mode in [5, 6] {
        assert_eq!(
            triangles(&with_dropped_glb(&glb(|root| root["meshes"][0]["primitives"][0]["mode"] = json!(mode)))),
            1
        );
    }
    assert!(
        with_dropped_glb(&glb(|root| root["meshes"][0]["primitives"][0]["mode"] = json!(0))).shows_text("no triangles")
    );
}
