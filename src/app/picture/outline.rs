//! Hidden-line outlines of a set of convex pieces. They are found in 2D, so they need no depth buffer and intersect
//! nothing.

use std::ops::Range;

use nalgebra::Vector2;

pub type OutlinePoint = Vector2<f64>;

/// An edge within this distance of another polygon's edge counts as outside that polygon.
const MARGIN: f64 = 2e-5;

/// The projection of a convex piece, with its corners anticlockwise.
pub struct Polygon {
    corners: Vec<OutlinePoint>,
    bounds_min: OutlinePoint,
    bounds_max: OutlinePoint,
    /// The piece's mean distance along the viewing direction.
    depth: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Contour {
    /// The silhouette, against the background.
    Outer,
    /// An edge in front of a more distant piece.
    Inner,
}

impl Polygon {
    /// The convex hull of `points`, by Andrew's monotone chain.
    pub fn convex_hull(mut points: Vec<OutlinePoint>, depth: f64) -> Self {
        points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let mut corners: Vec<OutlinePoint> = Vec::with_capacity(points.len());
        for _ in 0..2 {
            let start = corners.len();
            for point in &points {
                while matches!(corners[start..], [.., a, b] if (b - a).perp(&(point - a)) <= 0.0) {
                    corners.pop();
                }
                corners.push(*point);
            }
            corners.pop();
            points.reverse();
        }
        let bounds_min =
            corners.iter().fold(OutlinePoint::repeat(f64::MAX), |bounds_min, corner| bounds_min.inf(corner));
        let bounds_max =
            corners.iter().fold(OutlinePoint::repeat(f64::MIN), |bounds_max, corner| bounds_max.sup(corner));
        Self { corners, bounds_min, bounds_max, depth }
    }

    fn edges(&self) -> impl Iterator<Item = [OutlinePoint; 2]> {
        self.corners.iter().zip(self.corners.iter().cycle().skip(1)).map(|(from, to)| [*from, *to])
    }

    /// The interval of a segment's parameter, from 0 to 1, that lies inside the polygon.
    fn covers(&self, [from, to]: [OutlinePoint; 2]) -> Option<Range<f64>> {
        if self.corners.len() < 3 || !(from.inf(&to) <= self.bounds_max && self.bounds_min <= from.sup(&to)) {
            return None;
        }
        let mut inside = 0.0_f64..1.0_f64;
        for [a, b] in self.edges() {
            let along = b - a;
            let [first, last] = [from, to].map(|end| along.perp(&(end - a)) - MARGIN * along.abs().max());
            match (first > 0.0, last > 0.0) {
                (true, true) => {}
                (false, false) => return None,
                (false, true) => inside.start = inside.start.max(first / (first - last)),
                (true, false) => inside.end = inside.end.min(first / (first - last)),
            }
        }
        (!inside.is_empty()).then_some(inside)
    }
}

/// The visible edges, joined into polylines where they are contiguous.
pub fn contours(polygons: &[Polygon]) -> Vec<(Contour, Vec<OutlinePoint>)> {
    let mut lines: Vec<(Contour, Vec<OutlinePoint>)> = Vec::new();
    let mut covers = Vec::new();
    let mut cuts = Vec::new();
    for polygon in polygons {
        for [from, to] in polygon.edges() {
            let others = polygons.iter().filter(|other| !std::ptr::eq(*other, polygon));
            covers.clear();
            covers.extend(others.filter_map(|other| Some((other.covers([from, to])?, other.depth < polygon.depth))));
            cuts.clear();
            cuts.extend(covers.iter().flat_map(|(span, _)| [span.start, span.end]).chain([0.0, 1.0]));
            cuts.sort_by(f64::total_cmp);
            cuts.dedup();
            for interval in cuts.windows(2) {
                let over = covers.iter().filter(|(span, _)| span.contains(&interval[0].midpoint(interval[1])));
                let contour = match over.map(|(_, is_nearer)| *is_nearer).max() {
                    None => Contour::Outer,
                    Some(false) => Contour::Inner,
                    Some(true) => continue,
                };
                let [start, end] = [interval[0], interval[1]].map(|fraction| from.lerp(&to, fraction));
                match lines.last_mut() {
                    Some((kind, points)) if *kind == contour && points.last() == Some(&start) => points.push(end),
                    _ => lines.push((contour, vec![start, end])),
                }
            }
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(corner: f64, side: f64, depth: f64) -> Polygon {
        let points = [[0.0, 0.0], [1.0, 1.0], [0.5, 0.5], [0.0, 1.0], [1.0, 0.0]];
        Polygon::convex_hull(
            points.map(|point| side * OutlinePoint::from(point) + OutlinePoint::repeat(corner)).into(),
            depth,
        )
    }

    fn length(polygons: &[Polygon], wanted: Contour) -> f64 {
        let lines = contours(polygons).into_iter().filter(|(contour, _)| *contour == wanted);
        lines.map(|(_, points)| points.windows(2).map(|ends| (ends[1] - ends[0]).norm()).sum::<f64>()).sum()
    }

    #[test]
    fn two_squares_that_overlap_have_one_outline_and_the_nearer_one_its_corner() {
        let polygons = [square(0.0, 2.0, 1.0), square(1.0, 2.0, 2.0)];
        assert!((length(&polygons, Contour::Outer) - 12.0).abs() < 1e-3);
        assert!((length(&polygons, Contour::Inner) - 2.0).abs() < 1e-3);
    }

    #[test]
    fn a_piece_behind_another_is_not_drawn() {
        let polygons = [square(0.0, 3.0, 1.0), square(1.0, 1.0, 2.0)];
        assert_eq!([Contour::Outer, Contour::Inner].map(|contour| length(&polygons, contour)), [12.0, 0.0]);
    }
}
