//! Steps, rectangles and thermal distributions.

use super::{Form, TINY};
use core::f64::consts::PI;
use libm::{atan2, erfc, exp, expm1};

pub fn logistic(z: f64) -> f64 {
    1.0 / (1.0 + exp(-z))
}

/// Rises from 0 to 1, through 1/2 at z = 0.
fn edge(z: f64, form: Form) -> f64 {
    match form {
        Form::Atan => atan2(1.0, -z) / PI,
        Form::Erf => erfc(-z) / 2.0,
        Form::Logistic => logistic(z),
        _ => (z + 0.5).clamp(0.0, 1.0),
    }
}

/// A negative sigma steps down.
pub fn step(dx: f64, sigma: f64, form: Form) -> f64 {
    edge(if sigma == 0.0 { 0.0 } else { dx / sigma.abs().max(TINY * TINY).copysign(sigma) }, form)
}

/// `rise` and `fall` are the distances inside each edge, in units of its sigma.
pub fn rectangle(rise: f64, fall: f64, form: Form) -> f64 {
    // lmfit's linear rectangle has edges twice as wide as its linear step.
    let scale = if matches!(form, Form::Linear) { 0.5 } else { 1.0 };
    // edge(a) + edge(b) - 1 as a difference of two small numbers, which keeps the tails.
    let (near, far) = if rise < fall { (rise, fall) } else { (fall, rise) };
    edge(scale * near, form) - edge(-scale * far, form)
}

pub fn thermal_distribution(amplitude: f64, z: f64, form: Form) -> f64 {
    let offset = match form {
        Form::Maxwell => 0.0,
        Form::Fermi => 1.0,
        _ => -1.0,
    };
    let denominator = amplitude * exp(z) + offset;
    // The real part of 1 / (denominator + TINY i), which is how lmfit steps round the pole.
    1.0 / (denominator + TINY * TINY / denominator)
}

pub fn bose(z: f64) -> f64 {
    let denominator = expm1(z);
    1.0 / if denominator.abs() < TINY * TINY { TINY * TINY } else { denominator }
}
