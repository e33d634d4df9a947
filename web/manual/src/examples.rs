//! The address that opens an example in the lab. `docs/hosting.md` gives its form.

use std::io::Write;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::write::DeflateEncoder;

/// The spacecraft and controller that the manual's tests add to a partial scene.
const SCENE_DEFAULTS: &str = "[spacecraft]\ninertia = 10\n[[controller]]\nname = 'rls'\nlaw = 'indirect-adaptive'\n";

/// The URL fragment that opens a code block in the lab. `None` if the block has no scene or film, or needs a file.
pub fn fragment(checkout: &Path, language: &str, code: &str) -> Option<String> {
    match language {
        "toml" if code.lines().any(|line| line.starts_with("path =") || line.starts_with("voice =")) => None,
        "toml" if code.contains("[[shot]]") => text_fragment("film-text", code),
        "toml" if code.contains("[spacecraft]") => text_fragment("text", code),
        "toml" => text_fragment("text", &format!("{code}\n{SCENE_DEFAULTS}")),
        "sh" => built_in_fragment(checkout, code.lines().filter_map(|line| line.split_whitespace().nth(2))),
        "python" => {
            built_in_fragment(checkout, code.split("open(\"").skip(1).filter_map(|rest| rest.split('"').next()))
        }
        _ => None,
    }
}

fn built_in_fragment<'a>(checkout: &Path, mut names: impl Iterator<Item = &'a str>) -> Option<String> {
    names.find(|name| checkout.join(format!("scenes/{name}.toml")).is_file()).map(|name| format!("scene={name}"))
}

fn text_fragment(key: &str, text: &str) -> Option<String> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(text.as_bytes()).ok()?;
    Some(format!("{key}={}", URL_SAFE_NO_PAD.encode(encoder.finish().ok()?)))
}
