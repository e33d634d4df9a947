// Replaces bevy_egui's shader. egui's colours are meant to be blended in sRGB space, but the target blends linearly,
// which thins dark text and greys pale backgrounds. This shader reproduces the sRGB result over the theme's background,
// white or black. The app prepends the constant `ON_WHITE`.

// The scale is in xy, and the translation in zw.
@group(0) @binding(0) var<uniform> clip_from_points: vec4<f32>;
@group(1) @binding(0) var image: texture_2d<f32>;
@group(1) @binding(1) var image_sampler: sampler;

struct VertexOutput {
    @builtin(position) clip_position: vec4<f32>,
    @location(0) uv: vec2<f32>,
    @location(1) tint: vec4<f32>,
}

fn decode(srgb: vec4<f32>) -> vec4<f32> {
    return select(pow((srgb + 0.055) / 1.055, vec4(2.4)), srgb / 12.92, srgb <= vec4(0.04045));
}

fn encode(light: vec3<f32>) -> vec3<f32> {
    return select(1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, 12.92 * light, light <= vec3(0.0031308));
}

@vertex
fn vs_main(@location(0) points: vec2<f32>, @location(1) uv: vec2<f32>, @location(2) tint: vec4<f32>) -> VertexOutput {
    return VertexOutput(vec4(points * clip_from_points.xy + clip_from_points.zw, 0.0, 1.0), uv, tint);
}

@fragment
fn fs_main(fragment_input: VertexOutput) -> @location(0) vec4<f32> {
    let texel = textureSample(image, image_sampler, fragment_input.uv);
    let colour = fragment_input.tint * vec4(encode(texel.rgb), texel.a);
    let transparency = 1.0 - colour.a;
    // Only one channel can be exact over both black and white. That channel sets the output alpha.
    let exact_channel = select(dot(colour.rgb, vec3(0.3, 0.55, 0.15)), min(colour.r, min(colour.g, colour.b)), ON_WHITE);
    let over_black = decode(vec4(colour.rgb, exact_channel));
    let over_white = decode(vec4(colour.rgb, exact_channel) + transparency);
    let transmittance = clamp(over_white.a - over_black.a, 0.0, 1.0);
    return vec4(select(over_black.rgb, over_white.rgb - transmittance, ON_WHITE), 1.0 - transmittance);
}
