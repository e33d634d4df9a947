// The planet, its atmosphere, the Sun and the stars along each ray. Lengths are in its radii.
// `src/app/raster/sky.rs` does the same for clips: change both together.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_pbr::mesh_view_bindings::view

struct Sky {
    planet_from_inertial: mat3x3<f32>,
    position: vec3<f32>,
    point_angle: f32,
    sun: vec3<f32>,
    star_brightness: f32,
    colour: vec3<f32>,
    soil: vec3<f32>,
    air: vec3<f32>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> sky: Sky;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var earth_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var earth_sampler: sampler;

const PI: f32 = 3.14159265;
const AIR_HEIGHT: f32 = 0.0055;
const STAR_CELLS: f32 = 30.0;

fn hash(cell: vec3<f32>) -> vec3<f32> {
    var p = fract(cell * vec3(0.1371, 0.1193, 0.0917));
    p += dot(p, p.yzx + 27.41);
    return fract((p.xxy + p.yzz) * p.zyx);
}

// At most one star in each cell of a grid that the unit sphere cuts. They are not the real ones.
fn stars(ray: vec3<f32>) -> vec3<f32> {
    let cell = floor(ray * STAR_CELLS);
    let draw = hash(cell + 100.0);
    let centre = normalize(cell + 0.25 + 0.5 * draw);
    let whole = all(abs(centre * STAR_CELLS - cell - 0.5) < vec3(0.42));
    let brightness = pow(fract(draw.x * 37.0 + draw.z * 11.0), 5.0);
    let miss = length(ray - centre) / min(sky.point_angle, 0.0015);
    let glow = (0.035 + 0.6 * brightness) * exp(-miss * miss / (0.45 + 0.9 * brightness));
    return select(0.0, glow, whole) * mix(vec3(0.75, 0.85, 1.0), vec3(1.0, 0.9, 0.78), draw.y);
}

fn daylight(up: vec3<f32>) -> f32 {
    return smoothstep(-0.15, 0.35, dot(up, sky.sun));
}

// Patches that show a planet with no map turning. They are not its real features.
fn mottle(place: vec3<f32>) -> f32 {
    let broad = sin(4.0 * place + 2.0 * sin(5.0 * place.yzx));
    let fine = sin(23.0 * place.zxy + 4.0 * broad);
    return 0.8 + 0.09 * (broad.x + broad.y + broad.z) + 0.03 * (fine.x + fine.y + fine.z);
}

fn ground(up: vec3<f32>, ray: vec3<f32>) -> vec3<f32> {
    let place = sky.planet_from_inertial * up;
    let uv = vec2(0.5 + atan2(place.y, place.x) / (2.0 * PI), acos(clamp(place.z, -1.0, 1.0)) / PI);
    let earth = textureSampleLevel(earth_map, earth_sampler, uv, 0.0).rgb + vec3(0.004, 0.018, 0.06);
    let map = select(earth, sky.soil * mottle(place), sky.soil.r > 0.0);
    let day = daylight(up);
    // The night side keeps enough light to show its continents, and the day side is dim enough for labels.
    let lit = map * mix(vec3(0.07, 0.09, 0.16), vec3(0.42), day);
    let haze = pow(1.0 - clamp(dot(up, -ray), 0.0, 1.0), 7.0);
    let seen = mix(lit, sky.air * (0.1 + 0.9 * day), 0.015 + 0.75 * haze);
    // A bright room gets a pale Earth.
    return mix(0.17 + 1.25 * sqrt(seen), seen, sky.star_brightness);
}

@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
    let ray = normalize(in.world_position.xyz - view.world_position);
    let ahead = max(-dot(sky.position, ray), 0.0);
    let closest = sky.position + ahead * ray;
    let height = length(closest) - 1.0;
    let edge = smoothstep(-1.0, 1.0, height / max(ahead * sky.point_angle, 1e-6));

    var colour = vec3(0.0);
    if edge > 0.0 {
        let from_sun = length(ray - sky.sun);
        let sun = vec3(1.0, 0.93, 0.8) * (1.0 - smoothstep(0.008, 0.011, from_sun) + 0.35 * exp(-45.0 * from_sun));
        let space = sky.colour + sky.star_brightness * (stars(ray) + sun);
        let air = exp(-max(height, 0.0) / AIR_HEIGHT);
        colour = edge * mix(space, sky.air * (0.1 + 1.05 * daylight(normalize(closest))), 0.9 * air);
    }
    if edge < 1.0 {
        let depth = sqrt(max(1.0 - dot(closest, closest), 0.0));
        colour += (1.0 - edge) * ground(normalize(closest - depth * ray), ray);
    }
    return vec4(colour, 1.0);
}
