// PID: the integral rejects a constant torque.
fn init(p) {
    this.sum = vector(0, 0, 0);
}

fn torque(m, p) {
    // Anti-windup: integrate only near the target.
    if norm(m.mrp) < p.reach {
        this.sum += m.dt * m.mrp;
    }
    plot("integral torque", -p.ki * this.sum);
    #{
        feedback: -p.k1 * m.mrp - p.k2 * m.rate_error,
        adaptive: -p.ki * this.sum,
    }
}
