//! The two-sphere pointing law and error envelope of Ramp and Papadopoulos (2015).

use nalgebra::Matrix2;
use serde_json::Value;
use slewlab::Flight;

use crate::sampler::{Sampler, toml_matrix, toml_vector};
use crate::support::*;

#[test]
fn with_an_exact_model_s_decays_at_the_rate_gamma() {
    for mut sampler in (0..20).map(Sampler::new) {
        let (inertia, gamma, boresight) =
            (sampler.inertia(), sampler.uniform(0.3..1.5), toml_vector(&sampler.vector(1.0..2.0)));
        let rest = format!(
            "boresight = {boresight}
            [[disturbance]]
            kind = 'friction'
            coefficient = 0.3
            [[controller]]
            law = 'two-sphere'
            gamma = {gamma}
            assumed_friction = 0.3"
        );
        let flight = &fly(&sampler.fine_step_scene(&inertia, &rest))[0];
        let sizes: Vec<_> = vectors(flight, "s").iter().map(Vector::norm).collect();
        let times = column(flight, "t");
        let error =
            max_of(times.iter().zip(&sizes).map(|(time, size)| (size / sizes[0] - (-gamma * time).exp()).abs()));
        assert!(error < 3e-3, "‖s‖ is off by {error} of its first size");
    }
}

#[test]
fn the_law_leaves_the_roll_free_and_is_scored_by_pointing_error() {
    let flight = &fly_built_in("spinning", &[])[0];
    assert!(flight.score().scored_by_pointing && flight.score().settling_time.is_some());
    assert!(column(flight, "pointing_deg").pop().unwrap() < 1.0 && column(flight, "error_deg").pop().unwrap() > 20.0);
}

#[test]
fn the_steady_state_error_is_inside_the_envelope() {
    let guarantee = &run_cli(&std::env::temp_dir(), &["bounds", "spinning", "--json"]).controllers()[0];
    let late = max_of(last_quarter(&column(&fly_built_in("spinning", &[])[0], "pointing_deg")).iter().copied());
    assert!(late < guarantee["cone_deg"].as_f64().unwrap(), "{guarantee}");
    let weak = ["bounds", "spinning", "--json", "--set", "controller.two-sphere.gamma=0.05"];
    assert_eq!(run_cli(&std::env::temp_dir(), &weak).controllers()[0]["holds"], false);
}

/// A spacecraft that points and spins about z, with a model that is a little wrong.
struct Trial {
    inertia: Matrix,
    assumed: Matrix,
    torque: Vector,
    /// The friction coefficient that the control law does not cancel.
    friction: f64,
    lambda: f64,
    eta: f64,
    gamma: f64,
}

impl Trial {
    fn new(sampler: &mut Sampler) -> Self {
        let inertia = sampler.inertia();
        let (assumed, torque) = (sampler.assumed_inertia(&inertia, 0.05), sampler.vector(0.01..0.1));
        let (lambda, eta, gamma) = (sampler.uniform(1.5..3.0), sampler.uniform(1.0..3.0), sampler.uniform(1.5..4.0));
        Self { inertia, assumed, torque, friction: sampler.uniform(0.0..0.05), lambda, eta, gamma }
    }

    fn scene(&self, sampler: &mut Sampler) -> String {
        let Self { lambda, eta, gamma, .. } = self;
        let (inertia, assumed, torque) =
            (toml_matrix(&self.inertia), toml_matrix(&self.assumed), toml_vector(&self.torque));
        let (spin, start, friction) = (sampler.uniform(0.1..0.5), sampler.initial_state(), self.friction + 0.1);
        format!(
            "time = {{ step = 0.02, duration = 40 }}
            reference = {{ kind = 'spin', rate = [0, 0, {spin}] }}
            disturbance = [{{ kind = 'constant', torque = {torque} }}, {{ kind = 'friction', coefficient = {friction} }}]
            controller = [{{ law = 'two-sphere', lambda = {lambda}, eta = {eta}, gamma = {gamma}, assumed_friction = 0.1 }}]
            [spacecraft]
            inertia = {inertia}
            assumed_inertia = {assumed}
            {start}"
        )
    }

    /// ‖A₁‖, ‖A₂‖, Υ and λ_J/λmin(W₃) at one state, as the paper writes them after eq. 22, with E from its (A4).
    fn sizes(&self, error: &Rotation, rate: &Vector, rate_error: &Vector) -> [f64; 4] {
        let Self { inertia, assumed, eta, .. } = self;
        let (boresight, target) = (Vector::z(), error.inverse() * Vector::z());
        let root = (2.0 * (1.0 + boresight.dot(&target))).sqrt();
        let (psi, vector, inverse) = (2.0 - root, target.cross(&boresight) / root, inertia.try_inverse().unwrap());
        let (weight, outer, mismatch) =
            (self.lambda + psi, vector * vector.transpose(), Matrix::identity() - inverse * assumed);
        let e = (outer + Matrix::identity() * target.dot(&boresight) - target * boresight.transpose()) / root;
        let unmodelled =
            (inertia * rate).cross(rate) - (assumed * rate).cross(rate) - self.friction * rate + self.torque;
        let w3 = self.gamma / 3.0 * Matrix2::new(weight * weight, -psi * eta, -psi * eta, eta * eta);
        [
            (mismatch * (outer + weight * e)).singular_values().max(),
            (mismatch * (rate - rate_error).cross_matrix()).singular_values().max(),
            weight * eta * (inverse * unmodelled).norm(),
            1.0 / w3.symmetric_eigenvalues().min(),
        ]
    }

    /// The margin in (18g), the least η of (18h), and the radius of eq. 25.
    fn envelope(&self, flight: &Flight) -> [f64; 3] {
        let states = attitudes(flight, "qe").into_iter().zip(vectors(flight, "w")).zip(vectors(flight, "we"));
        let sizes: Vec<_> = states.map(|((error, rate), rate_error)| self.sizes(&error, &rate, &rate_error)).collect();
        let [a1, a2, upsilon, compliance] = [0, 1, 2, 3].map(|k| max_of(sizes.iter().map(|row| row[k])));
        let ratio = (self.inertia.try_inverse().unwrap() * self.assumed).eigenvalues().unwrap().min();
        let gamma5 = self.gamma / 6.0 * (1.0 - 4.0 / (self.lambda + 2.0).powi(2));
        let margin = gamma5 * ratio - a2;
        [margin, a1 / margin, (upsilon * compliance / ratio).sqrt()]
    }
}

/// The two sides of the condition with these words in its name.
fn condition_sides(guarantee: &Value, words: &str) -> [f64; 2] {
    let mut conditions = guarantee["conditions"].as_array().unwrap().iter();
    let condition = conditions.find(|condition| condition["name"].as_str().unwrap().contains(words)).unwrap();
    ["value", "limit"].map(|side| condition[side].as_f64().unwrap())
}

#[test]
fn in_40_random_scenes_the_envelope_is_the_papers_and_holds_the_steady_state_error() {
    let mut fractions = Vec::new();
    for mut sampler in (0..40).map(Sampler::new) {
        let trial = Trial::new(&mut sampler);
        let scene = trial.scene(&mut sampler);
        let (flight, guarantee) = (&fly(&scene)[0], &run_on_scene(&scene, "bounds", &["--json"]).controllers()[0]);
        let paper @ [margin, least_eta, radius] = trial.envelope(flight);
        let [gain, spin] = condition_sides(guarantee, "(18g)");
        let ours = [gain - spin, condition_sides(guarantee, "(18h)")[1], condition_sides(guarantee, "envelope")[0]];
        assert!((0..3).all(|k| (ours[k] / paper[k] - 1.0).abs() < 1e-9), "{ours:?}, not {paper:?}, in\n{scene}");
        let holds = margin > 0.0 && trial.eta > least_eta && radius < 1.0;
        assert_eq!(guarantee["holds"], holds, "{scene}");
        if holds {
            let errors = vectors(flight, "eq").into_iter().zip(vectors(flight, "we"));
            let sizes: Vec<_> = errors.map(|(pointing, rate)| pointing.norm().hypot(rate.norm())).collect();
            assert!((guarantee["cone_deg"].as_f64().unwrap() - 2.0 * radius.asin().to_degrees()).abs() < 1e-6);
            fractions.push(max_of(last_quarter(&sizes).iter().copied()) / radius);
        }
    }
    let (count, nearest) = (fractions.len(), max_of(fractions));
    println!("the envelope holds in {count} scenes, and the error came to {nearest:.3} of it");
    assert!(count >= 30 && nearest <= 1.0);
}

/// A sphere that starts on target keeps Ψ near zero. With Λ = η, eq. 25 is then √(3‖B‖/ηγλ_J).
#[test]
fn the_envelope_counts_random_torques_and_the_references_acceleration() {
    // Precession × spin. What the held torque misses of it in one step is a thousandth as much.
    let acceleration = 0.1 * 0.1 * 30f64.to_radians().sin();
    let coning = "reference = { kind = 'coning', half_angle = '30 deg', precession = 0.1, spin = 0.1 }";
    for (source, ratio, unmodelled) in [
        ("disturbance = [{ kind = 'random', torque = [0.01, 0.02, 0.02] }]", 1.0, 0.03 / 10.0),
        ("actuator.noise = 0.02", 1.0, Vector::repeat(0.02).norm() / 10.0),
        (coning, 1.05, (0.05 + 1.05e-3) * acceleration),
    ] {
        let scene = format!(
            "time = {{ step = 0.01, duration = 10 }}
            spacecraft = {{ inertia = 10, assumed_inertia = {}, relative_to = 'reference' }}
            controller = [{{ law = 'two-sphere', lambda = 2, eta = 2, gamma = 3 }}]
            {source}",
            10.0 * ratio
        );
        let radius = run_on_scene(&scene, "bounds", &["--json"]).controllers()[0]["q_bound"].as_f64().unwrap();
        assert!((radius / f64::sqrt(unmodelled / ratio) - 1.0).abs() < 1e-4, "{source}: {radius}");
    }
}
