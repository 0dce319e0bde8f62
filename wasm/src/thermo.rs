//! The thermodynamic functions of an ideal gas, from NASA's 7-coefficient polynomials.

/// cp/R, h/RT and s/R at `t` kelvin and the reference pressure.
pub fn nasa7(a: [f64; 7], t: f64) -> [f64; 3] {
    [
        a[0] + t * (a[1] + t * (a[2] + t * (a[3] + t * a[4]))),
        a[0] + t * (a[1] / 2.0 + t * (a[2] / 3.0 + t * (a[3] / 4.0 + t * a[4] / 5.0))) + a[5] / t,
        a[0] * libm::log(t) + t * (a[1] + t * (a[2] / 2.0 + t * (a[3] / 3.0 + t * a[4] / 4.0))) + a[6],
    ]
}
