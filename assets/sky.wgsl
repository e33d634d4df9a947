// Ray-traces the planet, its atmosphere, the Sun and the stars. Lengths are in planet radii.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_pbr::mesh_view_bindings::view

// Must match `SkyUniform` in `src/app/render/sky.rs`.
struct Sky {
    planet_from_inertial: mat3x3<f32>,
    position: vec3<f32>,
    point_angle: f32,
    sun: vec3<f32>,
    pixel_angle: f32,
    colour: vec3<f32>,
    has_stars: u32,
    air: vec3<f32>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> sky: Sky;
// Alpha is the signed distance from the coast: a half on it, and an eighth more for each texel inland.
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var ground_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var map_sampler: sampler;
// Clouds in red, and cities in green.
@group(#{MATERIAL_BIND_GROUP}) @binding(3) var weather_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(4) var grain_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(5) var grain_sampler: sampler;

const PI: f32 = 3.14159265;
const SEA: vec3<f32> = vec3(0.003, 0.018, 0.07);
const SHALLOWS: vec3<f32> = vec3(0.005, 0.04, 0.1);
// The day side is dim enough for labels, and the night side keeps enough light to show its continents.
const DAYLIGHT: f32 = 0.85;
const DIMMING: f32 = 2.0;
const MOONLIGHT: vec3<f32> = vec3(0.04, 0.055, 0.1);
// The atmosphere's scale height, exaggerated several times.
const SCALE_HEIGHT: f32 = 0.0034;
// The vertical optical depth for unit scattering strength, and the relative air mass at the horizon.
const OPTICAL_DEPTH: f32 = 0.034;
const MAX_AIR_MASS: f32 = 50.0;
// How often the detail noise repeats round the equator, in each of its three octaves.
const COARSE_TILES: f32 = 14.0;
const FINE_TILES: f32 = 58.0;
const FINEST_TILES: f32 = 246.0;

fn space(ray: vec3<f32>) -> vec3<f32> {
    if sky.has_stars == 0u {
        return sky.colour;
    }
    let from_sun = length(ray - sky.sun);
    let sun = 1.0 - smoothstep(0.008, 0.011, from_sun) + 0.35 * exp(-45.0 * from_sun);
    return sky.colour + sun * vec3(1.0, 0.93, 0.8);
}

// Sunlight on the ground, reddened by the longer path near the terminator. `height` is the sine of the Sun's elevation.
fn ground_sunlight(height: f32) -> vec3<f32> {
    let reddening = exp(-sky.air * OPTICAL_DEPTH / (max(height, 0.0) + 0.03));
    return reddening * smoothstep(-0.12, 0.22, height) * (0.55 + 0.45 * max(height, 0.0));
}

// The colour `behind` as seen through this air mass, with extinction and in-scattering.
fn through_air(behind: vec3<f32>, air_mass: f32, height: f32) -> vec3<f32> {
    let lit = smoothstep(-0.25, 0.3, height);
    let dusk = 4.0 * lit * (1.0 - lit) * air_mass / MAX_AIR_MASS;
    let glow = mix(vec3(0.8, 0.88, 1.0), vec3(1.7, 0.75, 0.4), 0.7 * dusk) * (0.045 + 0.955 * lit);
    return mix(glow, behind, exp(-sky.air * OPTICAL_DEPTH * air_mass));
}

// The mip level of a map `texels` wide. `blur` is log₂ of the fraction of the equator that a pixel covers.
fn level_for(blur: f32, texels: f32) -> f32 {
    return max(blur + log2(texels), 0.0);
}

// Detail noise, between −1 and 1.
fn grain(uv: vec2<f32>, tiles: f32, blur: f32) -> f32 {
    let level = level_for(blur, 512.0 * tiles);
    return 2.0 * textureSampleLevel(grain_map, grain_sampler, uv * vec2(tiles, 0.5 * tiles), level).r - 1.0;
}

// The detail noise, and how steeply it slopes down towards the Sun.
fn hills(uv: vec2<f32>, tiles: f32, blur: f32, sunward: vec2<f32>) -> vec2<f32> {
    let here = grain(uv, tiles, blur);
    return vec2(here, here - grain(uv + sunward * max(exp2(blur), 1.5 / (512.0 * tiles)), tiles, blur));
}

fn ground(up: vec3<f32>, ray: vec3<f32>, distance: f32) -> vec3<f32> {
    let up_planet = sky.planet_from_inertial * up;
    let uv = vec2(0.5 + atan2(up_planet.y, up_planet.x) / (2.0 * PI), acos(clamp(up_planet.z, -1.0, 1.0)) / PI);
    let cos_view = clamp(dot(up, -ray), 0.0, 1.0);
    let blur = log2(distance * sky.pixel_angle / (2.0 * PI * sqrt(cos_view + 0.02)));
    let height = dot(up, sky.sun);
    let texels = f32(textureDimensions(ground_map).x);

    // From low orbit, no map small enough to download matches the screen's resolution. Noise supplies the detail.
    var fine = 0.0;
    var coarse = 0.0;
    var slope = 0.0;
#ifdef GRAIN
    let sun = sky.planet_from_inertial * (sky.sun - height * up) / sqrt(1.15 - height * height);
    let sunward = vec2(up_planet.x * sun.y - up_planet.y * sun.x, -2.0 * sun.z);
    let off_pole = 1.0 - smoothstep(0.94, 0.995, abs(up_planet.z));
    var relief = hills(uv, FINE_TILES, blur, sunward);
#ifdef NEAR
    let nearness = 1.0 - smoothstep(1.12, 1.19, length(sky.position));
    relief += 0.6 * nearness * hills(uv, FINEST_TILES, blur, sunward);
#endif
    coarse = off_pole * grain(uv, COARSE_TILES, blur);
    fine = off_pole * relief.x;
    slope = off_pole * relief.y * (1.0 + 1.2 * coarse);
#endif
    let level = level_for(blur, texels);
    let map = textureSampleLevel(ground_map, map_sampler, uv + vec2(fine + coarse, 2.0 * (fine - coarse)) * 0.8 / texels, level);
    let inland = 8.0 * (map.a - 0.5);
    let land = smoothstep(-0.7, 0.7, inland / clamp(exp2(blur) * texels, 0.05, 4.0));
    // Forests are too dark on the map to be told from the sea.
    let soil = (0.9 * map.rgb + 0.1 * sqrt(map.rgb)) * (1.0 + 0.22 * fine + 0.1 * coarse + 0.9 * slope);
    var colour = mix(mix(SEA, SHALLOWS, smoothstep(-3.5, 0.5, inland + coarse)), soil, land);

    var cities = vec3(0.0);
#ifdef WEATHER
    let near_glint = max(dot(up, normalize(sky.sun - ray)), 0.0);
    colour += (1.0 - land) * vec3(0.3, 0.29, 0.25) * pow(near_glint, 110.0) * (1.0 + 0.3 * fine);

    let weather = textureSampleLevel(weather_map, map_sampler, uv + vec2(coarse, fine) / 2600.0, level_for(blur, 2048.0));
    let puffs = weather.r * (1.0 + 0.9 * coarse + 0.6 * fine);
    let cover = 0.85 * smoothstep(0.06, 0.7, puffs);
    colour = mix(colour, vec3(0.8 + 0.5 * slope), cover);
    let lamps = land * weather.g * weather.g * (1.0 - cover) * smoothstep(-0.3, 0.6, fine);
    cities = vec3(1.0, 0.6, 0.22) * 0.9 * lamps * (1.0 - smoothstep(-0.12, 0.04, height));
#endif
    let air_mass = MAX_AIR_MASS / (1.0 + (MAX_AIR_MASS - 1.0) * cos_view);
    let lit = colour * max(DAYLIGHT * ground_sunlight(height), MOONLIGHT);
    let radiance = through_air(lit / (1.0 + DIMMING * dot(lit, vec3(0.333))) + cities, air_mass, height);
    // The light theme gets a pale planet.
    return select(0.19 + 1.2 * sqrt(max(radiance, vec3(0.0))), radiance, sky.has_stars != 0u);
}

// The sky above the planet's limb, along a ray that passes at `height` over the point `closest`.
fn rim(ray: vec3<f32>, closest: vec3<f32>, height: f32) -> vec3<f32> {
    let thickness = exp(-max(height, 0.0) / SCALE_HEIGHT);
    if sky.has_stars == 0u {
        return sky.colour * exp(-(vec3(max(sky.air.r, sky.air.b)) - 0.95 * sky.air) * thickness);
    }
    return through_air(space(ray), MAX_AIR_MASS * thickness, dot(normalize(closest), sky.sun));
}

#ifdef VERTEX_COLORS
// A star. The vertex colour holds its light and spread, and the UV is the angular offset from its centre.
@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
    let miss = length(in.uv) / min(max(0.8 * sky.point_angle, 0.9 * sky.pixel_angle), 0.0014);
    return vec4(sky.colour + f32(sky.has_stars) * in.color.rgb * exp(-miss * miss / in.color.a), 1.0);
}
#else
@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
    let ray = normalize(in.world_position.xyz - view.world_position);
    let ahead = max(-dot(sky.position, ray), 0.0);
    let closest = sky.position + ahead * ray;
    let height = length(closest) - 1.0;
    let edge = smoothstep(-1.0, 1.0, height / max(ahead * sky.pixel_angle, 1e-6));

    var colour = vec3(0.0);
    if edge > 0.0 {
        colour = edge * rim(ray, closest, height);
    }
    if edge < 1.0 {
        let depth = sqrt(max(1.0 - dot(closest, closest), 0.0));
        colour += (1.0 - edge) * ground(normalize(closest - depth * ray), ray, max(ahead - depth, 1e-4));
    }
    return vec4(colour, 1.0);
}
#endif
