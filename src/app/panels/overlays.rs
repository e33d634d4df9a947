//! Switches for what the view draws.

use egui::Ui;

use crate::app::lab::{Command, Lab};
use crate::app::widgets;
use crate::quantity::Choice;
use crate::scene::{Overlay, ViewLayout};

pub fn show(ui: &mut Ui, lab: &Lab) {
    ui.horizontal(|ui| {
        let layouts = [
            (
                ViewLayout::Ghosts,
                "As ghosts",
                "All controllers on one spacecraft: the selected one solid, the others as outlines.",
            ),
            (ViewLayout::Row, "In a row", "A spacecraft for each controller."),
        ];
        if let Some(layout) = widgets::tabs(ui, lab.view.settings.layout, &layouts) {
            lab.send(Command::SetViewLayout(layout));
        }
    });
    let room = ui.ctx().content_rect().height() - 200.0;
    egui::ScrollArea::vertical().min_scrolled_height(room).max_height(room).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for overlay in Overlay::ALL {
            let (name, help) = describe(*overlay);
            if widgets::with_help(widgets::checkbox(ui, lab.view.shows(*overlay), name), help).changed() {
                lab.send(Command::ToggleOverlay(*overlay));
            }
        }
    });
}

pub(super) fn describe(overlay: Overlay) -> (&'static str, &'static str) {
    match overlay {
        Overlay::Body => ("Body frame", "Solid arrows."),
        Overlay::Reference => ("Reference frame", "Dashed: where the body axes should be."),
        Overlay::Lvlh => ("LVLH frame", "Dotted: z to nadir, x along the velocity. It needs an orbit."),
        Overlay::Inertial => ("Inertial frame", "Thin arrows: z through the north pole."),
        Overlay::Sphere => ("Attitude sphere", "The sphere of directions, on which the boresight moves."),
        Overlay::Trails => ("Boresight trails", "Bold for the past, faint for the future."),
        Overlay::Cone => ("Pointing cone", "It lights up while the boresight is inside."),
        Overlay::KeepOut => {
            ("Keep-out cones", "They light up when the axis that they guard enters. Drag one by its centre.")
        }
        Overlay::Bound => ("Guaranteed bound", "The guaranteed error cone, for the control laws that have one."),
        Overlay::Eigenaxis => ("Eigenaxis and error arc", "The single rotation that would remove the error."),
        Overlay::Rate => ("Angular velocity ω", "The body's angular velocity relative to the inertial frame."),
        Overlay::Torque => ("Torque vector u", "The actuator's torque on the body."),
        Overlay::Momentum => {
            ("Angular momentum H", "Total angular momentum, including the wheels'. Only an external torque changes it.")
        }
        Overlay::Ellipsoids => {
            ("Inertia ellipsoids", "Poinsot's ellipsoid of the true inertia, dashed, and of the estimated inertia.")
        }
        Overlay::Gauges => {
            ("Gauges", "Torque, momentum and each device against its limit, or else against this run's peak.")
        }
        Overlay::Cutaway => {
            ("Cutaway", "A transparent hull shows reaction wheels, gimbals, magnetorquers and dampers, in slow motion.")
        }
        Overlay::Envelope => {
            ("Momentum envelope", "The momentum that the reaction wheels or CMGs can store, with the current h.")
        }
        Overlay::Sun => ("Sun vector", "Towards the Sun. It is dotted in eclipse."),
        Overlay::Field => ("Magnetic field B", "The geomagnetic field. It needs an orbit about the Earth."),
        Overlay::Measured => (
            "Sensor cones and readings",
            "A ring at each vector sensor's last measurement, joined to the true direction, and the sensors' cones.",
        ),
        Overlay::Estimate => ("Estimated frame", "Fine lines with dots: the estimated body axes."),
        Overlay::Faces => (
            "Flat faces",
            "The faces that drag and sunlight act on, with their normals. Those in sunlight have the Sun's colour.",
        ),
        Overlay::Polhode => (
            "Energy ellipsoid and polhode",
            "In body axes, H stays on its sphere and on the ellipsoid of its energy. They meet in the polhode.",
        ),
    }
}
