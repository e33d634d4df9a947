//! The picture's lines, as gizmos. A gizmo has one width, so there is one for each weight.
//! They are retained as assets, since immediate-mode gizmos reach the renderer a frame late.

use bevy::prelude::*;

use super::SyncFromPicture;
use crate::app::picture::{LineWeight, Picture, colour_from, vec3_from};

#[derive(Component)]
struct GizmoWeight(LineWeight);

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn).add_systems(Update, draw.in_set(SyncFromPicture));
}

fn spawn(mut commands: Commands, mut drawings: ResMut<Assets<GizmoAsset>>) {
    for weight in [LineWeight::Fine, LineWeight::Normal, LineWeight::Bold] {
        commands.spawn((GizmoWeight(weight), Gizmo { handle: drawings.add(GizmoAsset::new()), ..default() }));
    }
}

fn draw(picture: Res<Picture>, mut drawings: ResMut<Assets<GizmoAsset>>, gizmos: Query<(&GizmoWeight, &mut Gizmo)>) {
    if !picture.is_changed() {
        return;
    }
    for (GizmoWeight(weight), mut gizmo) in gizmos {
        let Some(mut drawing) = drawings.get_mut(&gizmo.handle) else { continue };
        gizmo.line_config.width = weight.width() * picture.line_scale;
        drawing.clear();
        for line in picture.lines.iter().filter(|line| line.weight == *weight) {
            let colour = colour_from(line.colour);
            // A segment of no length has no direction to be widened across.
            let mut points: Vec<_> = line.points.iter().map(vec3_from).collect();
            points.dedup_by(|next, previous| next.distance_squared(*previous) < 1e-11);
            points.windows(2).for_each(|ends| drawing.line(ends[0], ends[1], colour));
        }
    }
}
