//! The picture's lines, as gizmos. A gizmo group has one width, so there is one for each weight.

use bevy::prelude::*;

use super::Draw;
use crate::app::picture::{Picture, Weight, colour_from, vec3_from};

#[derive(Default, Reflect, GizmoConfigGroup)]
#[reflect(no_auto_register)]
struct Fine;
#[derive(Default, Reflect, GizmoConfigGroup)]
#[reflect(no_auto_register)]
struct Plain;
#[derive(Default, Reflect, GizmoConfigGroup)]
#[reflect(no_auto_register)]
struct Bold;

pub fn plugin(app: &mut App) {
    app.init_gizmo_group::<Fine>()
        .init_gizmo_group::<Plain>()
        .init_gizmo_group::<Bold>()
        .add_systems(Update, (set_widths, draw).chain().in_set(Draw));
}

fn set_widths(picture: Res<Picture>, mut groups: ResMut<GizmoConfigStore>) {
    groups.config_mut::<Fine>().0.line.width = Weight::Fine.width() * picture.line_scale;
    groups.config_mut::<Plain>().0.line.width = Weight::Plain.width() * picture.line_scale;
    groups.config_mut::<Bold>().0.line.width = Weight::Bold.width() * picture.line_scale;
}

fn draw(picture: Res<Picture>, mut fine: Gizmos<Fine>, mut plain: Gizmos<Plain>, mut bold: Gizmos<Bold>) {
    for line in &picture.lines {
        let colour = colour_from(line.colour);
        // A segment of no length has no direction to be widened across.
        let mut points: Vec<_> = line.points.iter().map(vec3_from).collect();
        points.dedup_by(|next, kept| next.distance_squared(*kept) < 1e-11);
        for pair in points.windows(2) {
            match line.weight {
                Weight::Fine => fine.line(pair[0], pair[1], colour),
                Weight::Plain => plain.line(pair[0], pair[1], colour),
                Weight::Bold => bold.line(pair[0], pair[1], colour),
            }
        }
    }
}
