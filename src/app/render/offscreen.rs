//! Runs Bevy without a window, one frame at a time, and reads the image back.

use std::sync::mpsc::{TryRecvError, channel};
use std::time::Duration;

use bevy::app::{PanicHandlerPlugin, PluginGroupBuilder, PluginsState};
use bevy::asset::RenderAssetUsages;
use bevy::log::LogPlugin;
use bevy::prelude::*;
use bevy::render::RenderApp;
use bevy::render::batching::gpu_preprocessing::GpuPreprocessingSupport;
use bevy::render::error_handler::{RenderErrorHandler, RenderErrorPolicy};
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::PipelineDescriptor::RenderPipelineDescriptor;
use bevy::render::render_resource::{
    Buffer, BufferDescriptor, BufferUsages, CachedPipeline, CachedPipelineState, Extent3d, MapMode, PipelineCache,
    TexelCopyBufferInfo, TexelCopyBufferLayout, TextureDimension, TextureFormat, TextureUsages,
};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use bevy::shader::ShaderCacheError::{CreateShaderModule, ProcessShaderError};
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;
use image::RgbImage;

use crate::host::{Instant, NoAdapter, graphics, work};

/// How long to wait for the graphics driver.
pub const DRIVER_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Debug, thiserror::Error)]
pub enum DrawError {
    #[error(transparent)]
    NoAdapter(#[from] NoAdapter),
    #[error("the graphics driver failed ({0})")]
    Driver(String),
}

impl DrawError {
    pub fn driver(cause: impl ToString) -> Self {
        Self::Driver(cause.to_string().split_whitespace().take(60).collect::<Vec<_>>().join(" "))
    }
}

#[derive(Resource)]
struct Failure(String);

/// A new texture of this size in pixels, which can be rendered to and read back.
pub fn render_target_image([width, height]: [u32; 2]) -> Image {
    let size = Extent3d { width, height, depth_or_array_layers: 1 };
    let mut image =
        Image::new_uninit(size, TextureDimension::D2, TextureFormat::Rgba8UnormSrgb, RenderAssetUsages::default());
    image.texture_descriptor.usage |= TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
    image
}

pub struct OffscreenApp {
    pub app: App,
    ready_pipelines: usize,
}

impl OffscreenApp {
    pub async fn open(bevy_plugins: PluginGroupBuilder, configure: impl FnOnce(&mut App)) -> Result<Self, DrawError> {
        let bevy_plugins = bevy_plugins
            .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
            .disable::<WinitPlugin>()
            // A windowed app in the same process has already set these up.
            .disable::<PanicHandlerPlugin>()
            .disable::<LogPlugin>();
        let mut app = App::new();
        graphics::catch_panic(|| configure(app.add_plugins(bevy_plugins))).map_err(DrawError::driver)?;
        app.insert_resource(RenderErrorHandler(|error, world, _| {
            world.get_resource_or_insert_with(|| Failure(error.description.clone()));
            RenderErrorPolicy::StopRendering
        }));
        while app.plugins_state() == PluginsState::Adding {
            work::yield_now().await;
        }
        graphics::catch_panic(|| app.finish()).map_err(DrawError::driver)?;
        app.cleanup();
        Ok(Self { app, ready_pipelines: 0 })
    }

    /// Renders a frame, and returns whether all the pipelines that it needed were already compiled.
    pub fn update(&mut self) -> Result<bool, DrawError> {
        graphics::catch_panic(|| self.app.update()).map_err(DrawError::driver)?;
        if let Some(Failure(cause)) = self.app.world().get_resource() {
            return Err(DrawError::driver(cause));
        }
        let world = self.app.sub_app(RenderApp).world();
        // Bevy queues compute pipelines even where they are unsupported, as in OpenGL.
        let computes = world.get_resource().is_some_and(GpuPreprocessingSupport::is_available);
        let is_used =
            |pipeline: &&CachedPipeline| computes || matches!(pipeline.descriptor, RenderPipelineDescriptor(_));
        let mut ready = 0;
        let mut is_waiting = false;
        for pipeline in world.resource::<PipelineCache>().pipelines().filter(is_used) {
            match &pipeline.state {
                CachedPipelineState::Ok(_) => ready += 1,
                CachedPipelineState::Err(error @ (ProcessShaderError(_) | CreateShaderModule(_))) => {
                    return Err(DrawError::driver(error));
                }
                _ => is_waiting = true,
            }
        }
        Ok(std::mem::replace(&mut self.ready_pipelines, ready) == ready && !is_waiting)
    }

    pub async fn read_back(&self, target: &Handle<Image>) -> Result<RgbImage, DrawError> {
        let world = self.app.sub_app(RenderApp).world();
        let target = world.resource::<RenderAssets<GpuImage>>().get(target);
        let texture = &target.ok_or_else(|| DrawError::driver("it has no render target"))?.texture;
        let device = world.resource::<RenderDevice>();
        let width = texture.width();
        let height = texture.height();
        let row_bytes = RenderDevice::align_copy_bytes_per_row(4 * width as usize);
        let buffer = device.create_buffer(&BufferDescriptor {
            label: None,
            size: row_bytes as u64 * u64::from(height),
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = TexelCopyBufferLayout { bytes_per_row: Some(row_bytes as u32), ..default() };
        let mut encoder = device.create_command_encoder(&default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            TexelCopyBufferInfo { buffer: &buffer, layout },
            texture.size(),
        );
        world.resource::<RenderQueue>().submit([encoder.finish()]);
        map_buffer(&buffer, device).await?;

        let mut image = RgbImage::new(width, height);
        let bytes = buffer.get_mapped_range(..);
        for (row, drawn) in image.chunks_mut(3 * width as usize).zip(bytes.chunks(row_bytes)) {
            for (pixel, [colour @ .., _]) in row.as_chunks_mut().0.iter_mut().zip(drawn.as_chunks::<4>().0) {
                *pixel = *colour;
            }
        }
        Ok(image)
    }
}

async fn map_buffer(buffer: &Buffer, device: &RenderDevice) -> Result<(), DrawError> {
    let (sender, receiver) = channel();
    buffer.map_async(MapMode::Read, .., move |outcome| _ = sender.send(outcome));
    let started = Instant::now();
    loop {
        graphics::poll_device(device).await;
        match receiver.try_recv() {
            Ok(outcome) => return outcome.map_err(DrawError::driver),
            Err(TryRecvError::Empty) if started.elapsed() < DRIVER_TIMEOUT => {}
            Err(_) => return Err(DrawError::driver("a frame could not be read back")),
        }
    }
}
