// Estimates the inertia and a constant torque, as
// the law adaptive-type1 does (Tanygin 2001).
fn init(p) {
    this.learnt = 0 * identity();
    this.bias = vector(0, 0, 0);
}

// The feedforward torque for an inertia j.
fn tracking(j, w, dw, a) {
    j * a + cross(w, j * w) - cross(dw, j * dw)
}

fn torque(m, p) {
    let w = m.rate;
    let dw = m.rate_error;
    let a = m.reference_acceleration
        - cross(dw, m.reference_rate);
    let terms = #{
        feedback: -p.k1 * m.mrp - p.k2 * dw,
        feedforward: tracking(m.inertia, w, dw, a),
        adaptive: tracking(this.learnt, w, dw, a)
            + this.bias,
    };
    plot("inertia", diag(m.inertia + this.learnt));

    // Gradient update laws, driven by the error e.
    let e = dw + p.cross_gain * m.mrp;
    let g = outer(e, a) + outer(cross(e, w), w)
        - outer(cross(e, dw), dw);
    let slope = g + transpose(g) - diag(diag(g));
    this.learnt -= m.dt * p.inertia_gain * slope;
    this.bias -= m.dt * p.torque_gain * e;
    terms
}
