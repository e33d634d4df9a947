//! Rasterises the picture's lines, antialiased and depth-tested against the solids.

use std::ops::Range;

use bevy::color::ColorToComponents;
use bevy::math::{Vec2, Vec3A, Vec4, vec2};

use super::view::{NEAR, Projected, Projection, RowBand, SAMPLES};
use crate::app::picture::Picture;
use crate::app::picture::{colour_from, vec3_from};

/// The half-width of the antialiasing ramp, in pixels.
const SOFTNESS: f32 = 0.35;

pub struct LineSegment {
    ends: [Projected; 2],
    colour: Vec4,
    half_width: f32,
}

pub fn project(picture: &Picture, projection: &Projection) -> Vec<LineSegment> {
    let mut segments = Vec::new();
    for line in &picture.lines {
        let colour = colour_from(line.colour).to_linear().to_vec4();
        let half_width = 0.5 * line.weight.width() * picture.line_scale;
        let points: Vec<_> =
            line.points.iter().map(|at| projection.eye_from_inertial.transform_point3a(vec3_from(at).into())).collect();
        for pair in points.windows(2).filter(|pair| pair[0].z.min(pair[1].z) < -NEAR) {
            let clip_to_near = |end: Vec3A, other: Vec3A| {
                if end.z < -NEAR { end } else { end.lerp(other, (-NEAR - end.z) / (other.z - end.z)) }
            };
            let ends =
                [clip_to_near(pair[0], pair[1]), clip_to_near(pair[1], pair[0])].map(|end| projection.project(end));
            if ends[0].position.distance_squared(ends[1].position) > 1e-6 {
                segments.push(LineSegment { ends, colour, half_width });
            }
        }
    }
    segments
}

impl LineSegment {
    pub fn rows(&self) -> Range<f32> {
        let [a, b] = self.ends.map(|end| end.position.y);
        let reach = self.half_width + SOFTNESS;
        a.min(b) - reach..a.max(b) + reach
    }

    /// Draws the segment with butt caps, so that a translucent line does not darken where its segments meet.
    pub fn draw(&self, band: &mut RowBand) {
        let [from, to] = self.ends;
        let reach = self.half_width + SOFTNESS;
        let (direction, length) = (to.position - from.position).normalize_and_length();
        for row in band.rows_in(self.rows()) {
            let crossing =
                |y: f32| from.position.x + direction.x * ((y - from.position.y) / direction.y).max(0.0).min(length);
            let [a, b] = [row as f32 - reach, row as f32 + 1.0 + reach].map(crossing);
            for column in (a.min(b) - reach) as usize..band.width.min((a.max(b) + reach).ceil() as usize) {
                let corner: Vec2 = vec2(column as f32, row as f32) - from.position;
                for (sample, offset) in band.samples(column, row).iter_mut().zip(SAMPLES) {
                    let fraction = direction.dot(corner + offset) / length;
                    let distance = direction.perp_dot(corner + offset).abs();
                    let inverse_depth = from.inverse_depth + fraction * (to.inverse_depth - from.inverse_depth);
                    if (0.0..1.0).contains(&fraction) && distance < reach && inverse_depth > sample.inverse_depth {
                        let coverage = ((reach - distance) / (2.0 * SOFTNESS)).min(1.0);
                        sample.blend(Vec3A::from_vec4(self.colour), coverage * self.colour.w);
                    }
                }
            }
        }
    }
}
