// PD, allocated to all reaction wheels but one.
// It needs four, as in the scene wheel-failure.
fn torque(m, p) {
    let axes = m.wheel_axes;
    if axes.len() < 4 {
        throw "this law needs four reaction wheels, "
            + "as the scene wheel-failure has";
    }
    // Wheels count from 1, and 0 fails none.
    let failed = round(p.failed_wheel).to_int();
    if failed < 0 || failed > axes.len() {
        throw `there is no wheel ${failed} to fail`;
    }
    if failed > 0 {
        axes[failed - 1] = vector(0, 0, 0);
    }

    let u = -p.k1 * m.mrp - p.k2 * m.rate_error;
    // The wheels take the reaction to u, and cancel
    // the gyroscopic torque of their own momentum.
    let gyroscopic = cross(m.rate, m.momentum);
    #{ wheel_torques: pinv(axes) * -(u + gyroscopic) }
}
