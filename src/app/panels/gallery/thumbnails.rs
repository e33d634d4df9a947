//! The gallery's thumbnails. They are all on one sheet, `assets/gallery.jpg`, loaded when the gallery first opens.

use std::task::Poll;
use std::time::Duration;

use egui::{ColorImage, Context, TextureHandle, TextureId, TextureOptions};
use image::GenericImageView;

use super::catalogue::gallery_items;
use crate::host::{LazyImage, Task, images};

/// The layout of the image that holds every thumbnail.
pub struct ThumbnailSheet;

impl ThumbnailSheet {
    pub const TILE: [u32; 2] = [384, 216];
    pub const COLUMNS: u32 = 8;

    /// The top left corner of a tile.
    pub fn corner(index: usize) -> [u32; 2] {
        [index as u32 % Self::COLUMNS * Self::TILE[0], index as u32 / Self::COLUMNS * Self::TILE[1]]
    }

    async fn tiles() -> Option<Vec<ColorImage>> {
        let sheet = image::load_from_memory(&images::fetch(LazyImage::Gallery).await?).ok()?.into_rgb8();
        let tile = |[left, top]: [u32; 2]| {
            let tile = sheet.try_view(left, top, Self::TILE[0], Self::TILE[1]).ok()?.to_image();
            Some(ColorImage::from_rgb(Self::TILE.map(|side| side as usize), &tile))
        };
        Some((0..gallery_items().len()).map(Self::corner).map_while(tile).collect())
    }
}

#[derive(Default)]
pub enum Thumbnails {
    #[default]
    NotRequested,
    Loading(Task<Option<Vec<ColorImage>>>),
    /// Empty if the download failed.
    Loaded(Vec<TextureHandle>),
}

impl Thumbnails {
    /// Starts loading the thumbnails, or checks whether they have arrived. Call it once per frame.
    pub fn poll_loading(&mut self, context: &Context) {
        match self {
            Self::Loaded(_) => return,
            Self::NotRequested => *self = Self::Loading(Task::start(ThumbnailSheet::tiles)),
            Self::Loading(task) => {
                if let Poll::Ready(tiles) = task.poll(Duration::ZERO) {
                    let load = |tile| context.load_texture("gallery", tile, TextureOptions::LINEAR);
                    *self = Self::Loaded(tiles.flatten().into_iter().flatten().map(load).collect());
                }
            }
        }
        context.request_repaint();
    }

    /// The thumbnail of the gallery item with this index, once it has loaded.
    pub fn of(&self, index: usize) -> Option<TextureId> {
        if let Self::Loaded(tiles) = self { tiles.get(index).map(TextureHandle::id) } else { None }
    }
}
