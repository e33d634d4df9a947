// B-dot: a dipole opposes the field's rate of change.
// It needs magnetorquers, as in the scene detumble.
fn init(p) {
    this.last = vector(0, 0, 0);
}

fn torque(m, p) {
    let b = m.field;
    let dipole = vector(0, 0, 0);
    // The field is zero while it is not measured.
    if norm(b) > 0 && norm(this.last) > 0 {
        dipole = -p.b_dot_gain * (b - this.last)
            / m.dt / dot(b, b);
    }
    this.last = b;
    #{ dipole: dipole }
}
