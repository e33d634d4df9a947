//! Reads `[surface]`: the flat faces that drag and sunlight act on, as a box, panels and single faces.

use std::sync::Arc;

use crate::attitude::{Vector, rotation_between};
use crate::control::TypicalScales;
use crate::plant::Face;
use crate::quantity::{KeyReader, Param, Sizing, Unit, round_significant};
use crate::scene::error::Diagnostic;
use crate::scene::table::Table;

const BOX: Param =
    Param::new("box", "box size", "The sides of a box along the body axes, which gives six faces. Zero is no box.")
        .signed(Unit::METRE);
const BOX_CENTRE: Param =
    Param::new("centre", "box centre", "The centre of the box relative to the centre of mass, in body axes.")
        .signed(Unit::METRE);
const SPECULAR: Param = Param::new(
    "specular",
    "specular reflection",
    "The share of the light that is reflected as by a mirror. A face's default is the surface's.",
)
.within(0.0, 1.0, Unit::FRACTION)
.sized(Sizing::Independent);
const DIFFUSE: Param =
    Param::new("diffuse", "diffuse reflection", "The share of the light that is scattered. The rest is absorbed.")
        .within(0.0, 1.0, Unit::FRACTION)
        .sized(Sizing::Independent);
const AREA: Param =
    Param::new("area", "face area", "The area of the face, or of one side of the panel.").non_negative(Unit::AREA);
const NORMAL: Param =
    Param::new("normal", "face normal", "The outward normal, in body axes. A panel has a face on each side.");
const CENTRE: Param = Param::new("centre", "face centre", "The centroid relative to the centre of mass, in body axes.")
    .signed(Unit::METRE);

/// The faces, if the scene has any.
pub fn read(mut table: Table, scales: &TypicalScales) -> Option<Arc<[Face]>> {
    if !table.exists() {
        return None;
    }
    let size = scales.radius_of_gyration();
    let (sides, centre) = (table.vector(&BOX, 2.0 * size), table.vector(&BOX_CENTRE, 0.2 * size));
    if sides.min() < 0.0 {
        table.error(&BOX, Diagnostic::new("must not have a negative side"));
    }
    let [specular, diffuse] = reflection(&mut table, [0.1, 0.2]);
    let of_box =
        (0..3).flat_map(|axis| [1.0, -1.0].map(|sign| (axis, Vector::ith(axis, sign)))).map(|(axis, normal)| Face {
            area: sides[(axis + 1) % 3] * sides[(axis + 2) % 3],
            normal,
            centre: centre + 0.5 * sides[axis] * normal,
            specular,
            diffuse,
            half_edges: [(axis + 1) % 3, (axis + 2) % 3].map(|along| Vector::ith(along, 0.5 * sides[along])),
        });
    let mut faces: Vec<_> = of_box.filter(|face| face.area > 0.0).collect();
    for (list, signs) in [("panel", &[1.0, -1.0][..]), ("face", &[1.0])] {
        for mut own in table.tables(list) {
            let area = own.number(&AREA, round_significant(4.0 * size * size, 1));
            let (normal, centre) = (own.direction(&NORMAL, Vector::x()), own.vector(&CENTRE, 2.0 * size));
            let [specular, diffuse] = reflection(&mut own, [specular, diffuse]);
            let to_normal = rotation_between(&Vector::z(), &normal);
            let half_edges = [Vector::x(), Vector::y()].map(|edge| to_normal * edge * 0.5 * area.sqrt());
            let face = |sign: &f64| Face { area, normal: *sign * normal, centre, specular, diffuse, half_edges };
            faces.extend(signs.iter().map(face));
        }
    }
    (!faces.is_empty()).then(|| faces.into())
}

fn reflection(table: &mut Table, [specular, diffuse]: [f64; 2]) -> [f64; 2] {
    let specular = table.number(&SPECULAR, specular);
    let diffuse = table.number(&DIFFUSE, diffuse.min(1.0 - specular));
    if specular + diffuse > 1.0 + 1e-12 {
        table.error(&DIFFUSE, Diagnostic::new("and `specular` add up to more than all of the light"));
    }
    [specular, diffuse]
}
