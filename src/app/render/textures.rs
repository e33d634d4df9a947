//! Builds mipmapped textures, so that distant surfaces do not alias.

use bevy::asset::RenderAssetUsages;
use bevy::image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor};
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};

/// A mipmapped texture with `N` bytes a texel. It repeats horizontally, and follows `address_mode_v` vertically.
pub fn texture<const N: usize>(
    (width, height): (u32, u32),
    mut bytes: Vec<u8>,
    format: TextureFormat,
    address_mode_v: ImageAddressMode,
) -> Image {
    let size = Extent3d { width, height, depth_or_array_layers: 1 };
    let mut image = Image::new_uninit(size, TextureDimension::D2, format, RenderAssetUsages::RENDER_WORLD);
    let mut level = uvec2(width, height).as_usizevec2();
    bytes.reserve_exact(bytes.len() / 3 + N);
    while level.max_element() > 1 {
        let half = next_mip_level::<N>(bytes[bytes.len() - N * level.element_product()..].as_chunks().0, level);
        bytes.extend(half.as_flattened());
        level = (level / 2).max(bevy::math::USizeVec2::ONE);
        image.texture_descriptor.mip_level_count += 1;
    }
    image.data = Some(bytes);
    image.sampler = ImageSampler::Descriptor(ImageSamplerDescriptor {
        address_mode_u: ImageAddressMode::Repeat,
        address_mode_v,
        ..ImageSamplerDescriptor::linear()
    });
    image
}

fn next_mip_level<const N: usize>(texels: &[[u8; N]], size: bevy::math::USizeVec2) -> Vec<[u8; N]> {
    let mut half = Vec::with_capacity(texels.len() / 4 + 1);
    for rows in texels.chunks(2 * size.x).take((size.y / 2).max(1)) {
        let [upper, lower] = [&rows[..size.x], &rows[rows.len() - size.x..]];
        half.extend((0..(size.x / 2).max(1)).map(|column| {
            let [left, right] = [2 * column, (2 * column + 1).min(size.x - 1)];
            let four = [upper[left], upper[right], lower[left], lower[right]];
            std::array::from_fn(|byte| ((four.iter().map(|texel| u16::from(texel[byte])).sum::<u16>() + 2) / 4) as u8)
        }));
    }
    half
}
