// Spellings that mean something else in MATLAB and Python. Their values are released.
fn torque(m, p) {
    plot("xor", 3^2);
    plot("minus", -p.k**2);
    plot("log", log(100.0));
    plot("half", 1/2*p.k);
    -(3^2) * p.k * m.mrp - log(100.0) * -p.k**2 * m.rate_error + 1/2*p.k * m.rate
}
