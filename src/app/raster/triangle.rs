//! Triangle coverage. Two triangles that share an edge leave no gap and never overlap.

use std::ops::Range;

use bevy::math::{Vec2, Vec3, vec3};

pub struct Triangle {
    /// Sorted from top to bottom.
    corners: [Vec2; 3],
    /// The first vertex as given, at which the barycentric weights are (1, 0, 0).
    origin: Vec2,
    /// The derivatives of the barycentric weights along x and y.
    gradients: [Vec3; 2],
}

impl Triangle {
    /// `None` if the triangle is degenerate.
    pub fn new(mut corners: [Vec2; 3]) -> Option<Self> {
        let origin = corners[0];
        let b = corners[1] - corners[0];
        let c = corners[2] - corners[0];
        let area = Some(b.perp_dot(c)).filter(|area| area.is_normal())?;
        corners.sort_by(|a, b| a.y.total_cmp(&b.y));
        Some(Self {
            corners,
            origin,
            gradients: [vec3(b.y - c.y, c.y, -b.y) / area, vec3(c.x - b.x, -c.x, b.x) / area],
        })
    }

    pub fn rows(&self) -> Range<f32> {
        self.corners[0].y..self.corners[2].y
    }

    /// The pixels of a row that are covered at `offset` from their top left corners.
    pub fn span(&self, row: usize, offset: Vec2, width: usize) -> Range<usize> {
        let [top, middle, bottom] = self.corners;
        let y = row as f32 + offset.y;
        if !self.rows().contains(&y) {
            return 0..0;
        }
        let crossing = |from: Vec2, to: Vec2| from.x + (y - from.y) / (to.y - from.y) * (to.x - from.x);
        let ends = [crossing(top, bottom), if y < middle.y { crossing(top, middle) } else { crossing(middle, bottom) }];
        // Rounds up, without the call to the C library that `ceil` is on a plain x86-64.
        let column = |x: f32| (((x - offset.x + 0.999_9) as u32) as usize).min(width);
        column(ends[0].min(ends[1]))..column(ends[0].max(ends[1]))
    }

    /// The barycentric weights of `point`, in the order that the vertices were given.
    pub fn weights(&self, point: Vec2) -> Vec3 {
        let offset = point - self.origin;
        Vec3::X + self.gradients[0] * offset.x + self.gradients[1] * offset.y
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::vec2;

    use super::*;

    #[test]
    fn a_fan_covers_each_pixel_of_its_square_once() {
        let rim = [vec2(0.0, 0.0), vec2(7.5, 0.0), vec2(16.0, 0.0), vec2(16.0, 16.0), vec2(0.0, 16.0), vec2(0.0, 7.5)];
        for hub in [vec2(7.5, 7.5), vec2(3.21, 11.7)] {
            let mut covered = [[0; 16]; 16];
            for triangle in (0..6).flat_map(|k| Triangle::new([hub, rim[k], rim[(k + 1) % 6]])) {
                assert!(triangle.weights(hub) == Vec3::X);
                for (row, counts) in covered.iter_mut().enumerate() {
                    triangle.span(row, Vec2::splat(0.5), 16).for_each(|column| counts[column] += 1);
                }
            }
            assert_eq!(covered, [[1; 16]; 16]);
        }
    }
}
