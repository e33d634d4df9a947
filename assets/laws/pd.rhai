// Proportional-derivative (PD) attitude control.
// m holds measurements; each p.name has a slider.
fn torque(m, p) {
    -p.k1 * m.mrp - p.k2 * m.rate_error
}
