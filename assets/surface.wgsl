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
    horizon: f32,
    shine: vec3<f32>,
    sunlight: f32,
    room: f32,
    has_neighbours: u32,
}

struct Surface {
    colour: vec4<f32>,
    glow: vec3<f32>,
    metallic: f32,
    roughness: f32,
    cutoff: f32,
    has_normal_map: u32,
    lighting: Lighting,
    roundness: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> surface: Surface;

#ifdef VERTEX_COLORS
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var colour_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var colour_sampler: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(3) var metal_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(4) var metal_sampler: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(5) var normal_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(6) var normal_sampler: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(7) var glow_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(8) var glow_sampler: sampler;

// The radiance of white paint that faces the Sun.
const SUNLIGHT: vec3<f32> = vec3(1.2, 1.15, 1.05);
// The fill light's direction, in view space. It is not physical, but the shaded side must be visible in a classroom.
const TO_LAMP: vec3<f32> = vec3(-0.48, 0.42, 0.77);
const LAMP: vec3<f32> = vec3(0.30, 0.32, 0.37);
// An upper bound on a spacecraft's diameter.
const OWN_REACH: f32 = 1.4;

fn sunlit_share(place: vec3<f32>, normal: vec3<f32>, pixel: vec2<f32>) -> f32 {
    if (lights.directional_lights[0].flags & DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT) == 0u {
        return 1.0;
    }
    var share = sample_directional_cascade(0u, 0u, vec4(place, 1.0), normal, pixel);
    // Spacecraft in a row are not really side by side, so shadows from distant casters are cancelled.
    if surface.lighting.has_neighbours != 0u {
        let beyond = place + OWN_REACH * lights.directional_lights[0].direction_to_light;
        share += 1.0 - sample_directional_cascade(0u, 0u, vec4(beyond, 1.0), normal, pixel);
    }
    return min(share, 1.0);
}

// Environment lighting from the planet and the fill light, in one direction and blurred for this roughness.
fn surroundings(direction: vec3<f32>, roughness: f32) -> vec3<f32> {
    let light = surface.lighting;
    let blur = 0.08 + 1.2 * roughness * roughness;
    let planet = smoothstep(-blur, blur, dot(direction, light.to_planet) - light.horizon);
    let to_lamp = (view.world_from_view * vec4(TO_LAMP, 0.0)).xyz;
    let lamp = pow(max(0.5 + 0.5 * dot(direction, to_lamp), 1e-4), mix(11.0, 2.5, roughness)) * mix(5.5, 1.15, roughness);
    return light.shine * planet + LAMP * (1.7 - 0.7 * light.sunlight) * (lamp + 0.1) + 0.1 * light.room;
}

// GGX, with Smith's masking and Schlick's Fresnel term, times π.
fn highlight(normal: vec3<f32>, to_eye: vec3<f32>, to_sun: vec3<f32>, mirror: vec3<f32>, roughness: f32) -> vec3<f32> {
    let alpha = roughness * roughness;
    let halfway = normalize(to_eye + to_sun);
    let near = max(dot(normal, halfway), 0.0);
    let spread = alpha / (near * near * (alpha * alpha - 1.0) + 1.0);
    let lit = max(dot(normal, to_sun), 0.0);
    let seen = max(dot(normal, to_eye), 0.01);
    let masking = 0.5 / mix(2.0 * lit * seen, lit + seen, alpha);
    return spread * spread * masking * mix(mirror, vec3(1.0), pow(1.0 - clamp(dot(to_eye, halfway), 0.0, 0.999), 5.0));
}

// Applies the normal map. The tangent frame comes from screen-space derivatives, so a mesh needs no tangents.
fn bumped(normal: vec3<f32>, place: vec3<f32>, uv: vec2<f32>) -> vec3<f32> {
    let tilt = 2.0 * textureSample(normal_map, normal_sampler, uv).xyz - 1.0;
    let across = cross(dpdy(place), normal);
    let down = cross(normal, dpdx(place));
    let along_u = across * dpdx(uv).x + down * dpdy(uv).x;
    let along_v = across * dpdx(uv).y + down * dpdy(uv).y;
    let scale = sign(dot(dpdx(place), across)) * inverseSqrt(max(max(dot(along_u, along_u), dot(along_v, along_v)), 1e-30));
    return normalize(scale * (tilt.x * along_u - tilt.y * along_v) + max(tilt.z, 0.1) * normal);
}

@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
    let place = in.world_position.xyz;
    let to_eye = normalize(view.world_position - place);
    let face = cross(dpdx(place), dpdy(place));
    let plain = normalize(in.world_normal) * select(-1.0, 1.0, dot(in.world_normal, face) * dot(to_eye, face) >= 0.0);
    var normal = plain;
    var sunlit = surface.lighting.sunlight;
#ifdef FULL_QUALITY
    if surface.has_normal_map != 0u {
        normal = bumped(plain, place, in.uv);
    }
    sunlit *= sunlit_share(place, plain, in.position.xy);
#endif
    var colour = vec4(in.color.rgb, 1.0);
    var finish = vec2(surface.roughness, surface.metallic);
    var glow = surface.glow;
#ifdef MAPS
    colour *= textureSample(colour_map, colour_sampler, in.uv);
    finish *= textureSample(metal_map, metal_sampler, in.uv).gb;
    glow *= textureSample(glow_map, glow_sampler, in.uv).rgb;
    if colour.a < surface.cutoff {
        discard;
    }
#endif
    let roughness = clamp(finish.x, 0.2, 1.0);
    // A perfect mirror would show only black space, so even metal scatters a little.
    let scatter = colour.rgb * (1.0 - 0.88 * saturate(finish.y));
    let mirror = mix(vec3(0.04), 0.8 * colour.rgb, saturate(finish.y));
    let grazing = pow(1.0 - clamp(dot(normal, to_eye), 0.0, 0.999), 5.0) * (1.0 - roughness);

    let to_sun = lights.directional_lights[0].direction_to_light;
    let facing = max(dot(normal, to_sun), 0.0) * smoothstep(0.0, 0.12, dot(plain, to_sun));
    let sunlight = SUNLIGHT * sunlit * facing;
    let light = sunlight * (scatter + min(highlight(normal, to_eye, to_sun, mirror, roughness), 2.0 * mirror + 0.35))
        + scatter * surroundings(normal, 1.0)
        + mix(mirror, vec3(1.0), grazing) * surroundings(reflect(-to_eye, normal), roughness)
        + glow;
    // The offset makes up for the toe of the tone curve, which subtracts this much from dark colours.
    return vec4(tone_mapping(vec4(light + 0.025, 1.0), view.color_grading).rgb, 1.0);
}
#else
// An overlay. Towards the silhouette an arrow is darker, and glass more opaque.
@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
    let to_eye = normalize(view.world_position - in.world_position.xyz);
    let aside = surface.roundness * (1.0 - min(abs(dot(normalize(in.world_normal), to_eye)), 1.0));
    if surface.colour.a < 1.0 {
        return vec4(surface.colour.rgb, min(surface.colour.a * (1.0 - 0.4 * surface.roundness + 2.0 * aside * aside), 1.0));
    }
    return vec4(surface.colour.rgb * (1.0 - 0.7 * aside), 1.0);
}
#endif
