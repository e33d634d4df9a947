// Shades every solid. A mesh with vertex colours is part of a spacecraft, and is lit by the Sun, the planet and a fill
// light beside the camera. The rest are overlays. This shader is far shorter than Bevy's standard material, which a
// browser takes seconds to compile.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_pbr::mesh_view_bindings::{lights, view}

#ifdef VERTEX_COLORS
#import bevy_core_pipeline::tonemapping::tone_mapping
#import bevy_pbr::mesh_view_types::DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT
#import bevy_pbr::shadows::sample_directional_cascade
#endif

struct Lighting {
    to_planet: vec3<f32>,
    // The cosine of the planet's angular radius.
    cos_planet_radius: f32,
    albedo: vec3<f32>,
    sunlight: f32,
    ambient: f32,
    has_neighbours: u32,
}

// Must match `SurfaceUniform` in `src/app/render/surface.rs`.
struct Surface {
    colour: vec4<f32>,
    emissive: vec3<f32>,
    metallic: f32,
    roughness: f32,
    alpha_cutoff: f32,
    has_normal_map: u32,
    lighting: Lighting,
    roundness: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> surface: Surface;

#ifdef VERTEX_COLORS
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var colour_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var colour_sampler: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(3) var metallic_roughness_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(4) var metallic_roughness_sampler: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(5) var normal_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(6) var normal_sampler: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(7) var emissive_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(8) var emissive_sampler: sampler;

// The radiance of white paint that faces the Sun.
const SUNLIGHT: vec3<f32> = vec3(1.2, 1.15, 1.05);
// The fill light's direction, in view space. It is not physical, but the shaded side must be visible in a classroom.
const TO_FILL: vec3<f32> = vec3(-0.48, 0.42, 0.77);
const FILL: vec3<f32> = vec3(0.30, 0.32, 0.37);
// An upper bound on a spacecraft's diameter.
const SPACECRAFT_DIAMETER: f32 = 1.4;

fn sunlit_fraction(world_point: vec3<f32>, normal: vec3<f32>, pixel: vec2<f32>) -> f32 {
    if (lights.directional_lights[0].flags & DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT) == 0u {
        return 1.0;
    }
    var fraction = sample_directional_cascade(0u, 0u, vec4(world_point, 1.0), normal, pixel);
    // Spacecraft in a row are not really side by side, so shadows from distant casters are cancelled.
    if surface.lighting.has_neighbours != 0u {
        let beyond = world_point + SPACECRAFT_DIAMETER * lights.directional_lights[0].direction_to_light;
        fraction += 1.0 - sample_directional_cascade(0u, 0u, vec4(beyond, 1.0), normal, pixel);
    }
    return min(fraction, 1.0);
}

// Environment lighting from the planet and the fill light, in one direction and blurred for this roughness.
fn environment_light(direction: vec3<f32>, roughness: f32) -> vec3<f32> {
    let light = surface.lighting;
    let blur = 0.08 + 1.2 * roughness * roughness;
    let planet = smoothstep(-blur, blur, dot(direction, light.to_planet) - light.cos_planet_radius);
    let to_fill = (view.world_from_view * vec4(TO_FILL, 0.0)).xyz;
    let fill = pow(max(0.5 + 0.5 * dot(direction, to_fill), 1e-4), mix(11.0, 2.5, roughness)) * mix(5.5, 1.15, roughness);
    return light.albedo * planet + FILL * (1.7 - 0.7 * light.sunlight) * (fill + 0.1) + 0.1 * light.ambient;
}

// GGX, with Smith's masking and Schlick's Fresnel term, times π.
fn specular(normal: vec3<f32>, to_eye: vec3<f32>, to_sun: vec3<f32>, reflectance: vec3<f32>, roughness: f32) -> vec3<f32> {
    let alpha = roughness * roughness;
    let halfway = normalize(to_eye + to_sun);
    let n_dot_h = max(dot(normal, halfway), 0.0);
    let spread = alpha / (n_dot_h * n_dot_h * (alpha * alpha - 1.0) + 1.0);
    let n_dot_l = max(dot(normal, to_sun), 0.0);
    let n_dot_v = max(dot(normal, to_eye), 0.01);
    let masking = 0.5 / mix(2.0 * n_dot_l * n_dot_v, n_dot_l + n_dot_v, alpha);
    return spread * spread * masking * mix(reflectance, vec3(1.0), pow(1.0 - clamp(dot(to_eye, halfway), 0.0, 0.999), 5.0));
}

// Applies the normal map. The tangent frame comes from screen-space derivatives, so a mesh needs no tangents.
fn apply_normal_map(normal: vec3<f32>, world_point: vec3<f32>, uv: vec2<f32>) -> vec3<f32> {
    let tilt = 2.0 * textureSample(normal_map, normal_sampler, uv).xyz - 1.0;
    let across = cross(dpdy(world_point), normal);
    let down = cross(normal, dpdx(world_point));
    let along_u = across * dpdx(uv).x + down * dpdy(uv).x;
    let along_v = across * dpdx(uv).y + down * dpdy(uv).y;
    let scale = sign(dot(dpdx(world_point), across)) * inverseSqrt(max(max(dot(along_u, along_u), dot(along_v, along_v)), 1e-30));
    return normalize(scale * (tilt.x * along_u - tilt.y * along_v) + max(tilt.z, 0.1) * normal);
}

@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
    let world_point = in.world_position.xyz;
    let to_eye = normalize(view.world_position - world_point);
    let face = cross(dpdx(world_point), dpdy(world_point));
    let geometric_normal = normalize(in.world_normal) * select(-1.0, 1.0, dot(in.world_normal, face) * dot(to_eye, face) >= 0.0);
    var normal = geometric_normal;
    var sunlit = surface.lighting.sunlight;
#ifdef FULL_QUALITY
    if surface.has_normal_map != 0u {
        normal = apply_normal_map(geometric_normal, world_point, in.uv);
    }
    sunlit *= sunlit_fraction(world_point, geometric_normal, in.position.xy);
#endif
    var colour = vec4(in.color.rgb, 1.0);
    var roughness_metallic = vec2(surface.roughness, surface.metallic);
    var emissive = surface.emissive;
#ifdef MAPS
    colour *= textureSample(colour_map, colour_sampler, in.uv);
    roughness_metallic *= textureSample(metallic_roughness_map, metallic_roughness_sampler, in.uv).gb;
    emissive *= textureSample(emissive_map, emissive_sampler, in.uv).rgb;
    if colour.a < surface.alpha_cutoff {
        discard;
    }
#endif
    let roughness = clamp(roughness_metallic.x, 0.2, 1.0);
    // A perfect mirror would show only black space, so even metal scatters a little.
    let diffuse = colour.rgb * (1.0 - 0.88 * saturate(roughness_metallic.y));
    let reflectance = mix(vec3(0.04), 0.8 * colour.rgb, saturate(roughness_metallic.y));
    let grazing = pow(1.0 - clamp(dot(normal, to_eye), 0.0, 0.999), 5.0) * (1.0 - roughness);

    let to_sun = lights.directional_lights[0].direction_to_light;
    let facing = max(dot(normal, to_sun), 0.0) * smoothstep(0.0, 0.12, dot(geometric_normal, to_sun));
    let sunlight = SUNLIGHT * sunlit * facing;
    let light = sunlight * (diffuse + min(specular(normal, to_eye, to_sun, reflectance, roughness), 2.0 * reflectance + 0.35))
        + diffuse * environment_light(normal, 1.0)
        + mix(reflectance, vec3(1.0), grazing) * environment_light(reflect(-to_eye, normal), roughness)
        + emissive;
    // The offset makes up for the toe of the tone curve, which subtracts this much from dark colours.
    return vec4(tone_mapping(vec4(light + 0.025, 1.0), view.color_grading).rgb, 1.0);
}
#else
// An overlay. Towards the silhouette an arrow is darker, and glass more opaque.
@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
    let to_eye = normalize(view.world_position - in.world_position.xyz);
    let edge_factor = surface.roundness * (1.0 - min(abs(dot(normalize(in.world_normal), to_eye)), 1.0));
    if surface.colour.a < 1.0 {
        return vec4(surface.colour.rgb, min(surface.colour.a * (1.0 - 0.4 * surface.roundness + 2.0 * edge_factor * edge_factor), 1.0));
    }
    return vec4(surface.colour.rgb * (1.0 - 0.7 * edge_factor), 1.0);
}
#endif
