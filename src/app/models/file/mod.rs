//! Loads a user's 3D model, centred and scaled to fit. The file's x, y and z are the body axes.

mod cad;
mod convex_pieces;
mod gltf;
mod gltf_check;
mod gltf_pack;
mod soup;
mod texture_map;

use std::io::{self, Cursor};
use std::path::Path;

use image::{DynamicImage, ImageError, ImageReader};

use super::Hull;
use crate::host::files;
use crate::scene::ModelFormat;

/// The limit on the size of a model together with the files that it refers to.
const MAX_BYTES: u64 = 200 << 20;
const MAX_TRIANGLES: usize = 3_000_000;
const MAX_NODES: usize = 20_000;
/// Textures are downscaled until each side is at most this, and together they have at most `MAX_TEXELS`.
const MAX_TEXTURE_SIDE: u32 = 2048;
const MAX_TEXELS: u32 = 1 << 26;

/// Why a model cannot be loaded. Each message follows “… cannot be drawn: ”.
#[derive(Debug, thiserror::Error)]
pub enum ModelError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("it needs {name}, which cannot be read ({cause})")]
    MissingFile { name: String, cause: io::Error },
    #[error("it is larger than {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("it has more than {} million triangles; export it with a coarser mesh", MAX_TRIANGLES / 1_000_000)]
    TooManyTriangles,
    #[error("it has more than {MAX_NODES} nodes, or nodes in a loop")]
    TooManyNodes,
    #[error("it is not {0}")]
    WrongFormat(&'static str),
    #[error("it is damaged ({0})")]
    Damaged(String),
    #[error("it needs the extension {0}, which is not supported; export it without compression")]
    Unsupported(String),
    #[error("a texture cannot be read ({0})")]
    Texture(#[from] ImageError),
    #[error("it has no triangles")]
    Empty,
    #[error("it has no size, or coordinates that are not finite")]
    Degenerate,
}

impl ModelError {
    fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string().chars().take(200).collect())
    }
}

pub fn load(path: &Path) -> Result<Hull, ModelError> {
    let mut folder = ModelFolder { path: path.parent().unwrap_or(path), bytes_left: MAX_BYTES };
    let bytes = folder.read(path)?;
    let soup = match ModelFormat::of(path) {
        Some(ModelFormat::Stl) => cad::stl(bytes),
        Some(ModelFormat::Obj) => cad::obj(&bytes, folder),
        Some(ModelFormat::Gltf) => gltf::read(&bytes, folder),
        _ if bytes.starts_with(b"glTF") => gltf::read(&bytes, folder),
        _ => Err(ModelError::WrongFormat("a binary glTF file; export the model as .glb")),
    };
    soup?.into_hull()
}

/// The folder of a model's other files, and what remains of the size limit.
struct ModelFolder<'a> {
    path: &'a Path,
    bytes_left: u64,
}

impl ModelFolder<'_> {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, ModelError> {
        let length = files::stamp(path).map_or(0, |file| file.length);
        self.bytes_left = self.bytes_left.checked_sub(length).ok_or(ModelError::TooLarge)?;
        Ok(files::read(path, length)?)
    }

    /// Exporters often write the path that a file had on their own machine, so its bare name is tried too.
    fn read_named(&mut self, name: &str) -> Result<Vec<u8>, ModelError> {
        let name = name.replace('\\', "/");
        let bare = self.path.join(name.rsplit('/').next().unwrap_or_default());
        // A UNC path would make Windows connect to another machine.
        let given = Some(self.path.join(&name)).filter(|path| !name.starts_with("//") && crate::host::is_file(path));
        self.read(&given.unwrap_or(bare)).map_err(|error| match error {
            ModelError::Io(cause) => ModelError::MissingFile { name: name.chars().take(120).collect(), cause },
            other => other,
        })
    }
}

/// The largest side of a texture, in a model with this many.
fn max_texture_side(textures: usize) -> u32 {
    (MAX_TEXELS / textures.clamp(1, 1 << 16) as u32).isqrt().min(MAX_TEXTURE_SIDE)
}

fn image_reader(bytes: &[u8]) -> io::Result<ImageReader<Cursor<&[u8]>>> {
    ImageReader::new(Cursor::new(bytes)).with_guessed_format()
}

fn decode_downscaled(bytes: &[u8], max_side: u32) -> Result<DynamicImage, ModelError> {
    let image = image_reader(bytes)?.decode()?;
    let is_too_wide = image.width().max(image.height()) > max_side;
    Ok(if is_too_wide { image.thumbnail(max_side, max_side) } else { image }.into_rgba8().into())
}
