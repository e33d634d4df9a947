// Craft and overlays. It is far simpler than Bevy's own shading, which a machine with no GPU is slow to draw.
// `src/app/raster/solids.rs` does the same for clips: change both together.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_pbr::mesh_view_bindings::view

struct Surface {
    colour: vec4<f32>,
    sun: vec3<f32>,
    lit: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> surface: Surface;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var paint: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var paint_sampler: sampler;

const SUNLIGHT: vec3<f32> = vec3(0.80, 0.76, 0.68);
// From beside the camera, so that no face is black. It is stronger in eclipse, when `sun` is zero.
const FILL: vec3<f32> = vec3(0.30, 0.33, 0.38);
const AMBIENT: vec3<f32> = vec3(0.05, 0.06, 0.085);

@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
    var colour = surface.colour.rgb;
#ifdef VERTEX_COLORS
    colour *= in.color.rgb;
#endif
#ifdef VERTEX_UVS_A
    colour *= textureSample(paint, paint_sampler, in.uv).rgb;
#endif
    let to_eye = normalize(view.world_position - in.world_position.xyz);
    let normal = normalize(in.world_normal) * select(-1.0, 1.0, dot(in.world_normal, to_eye) > -0.2);
    let to_fill = normalize((view.world_from_view * vec4(-0.45, 0.2, 0.87, 0.0)).xyz);
    let sunny = max(dot(normal, surface.sun), 0.0);
    let glint = pow(max(dot(normal, normalize(surface.sun + to_eye)), 0.0), 40.0) * min(4.0 * sunny, 1.0);
    let rim = pow(1.0 - clamp(dot(normal, to_eye), 0.0, 1.0), 4.0);
    let light = AMBIENT + SUNLIGHT * sunny + FILL * (1.5 - 0.5 * length(surface.sun)) * max(dot(normal, to_fill), 0.0);
    let shaded = colour * light + glint * (0.12 + 0.35 * colour) + rim * vec3(0.02, 0.035, 0.07);
    return vec4(mix(colour, shaded, surface.lit), surface.colour.a);
}
