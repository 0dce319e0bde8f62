//! The line shapes of lmfit 1.3.4, with its bounds on parameters and its floors on denominators.
//!
//! Where lmfit's form of a formula cancels or overflows in a tail, an equal form that does not is used.

mod derived;
mod edges;
mod peaks;
mod special;

pub use derived::{Derived, derived};

use crate::polynomial::polynomial;
use core::f64::consts::TAU;
use wasm_bindgen::prelude::*;

/// Each takes its parameters in the order of its row in `src/numeric/models.ts`.
#[wasm_bindgen]
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Polynomial,
    Exponential,
    PowerLaw,
    Sine,
    Gaussian,
    Lorentzian,
    SplitLorentzian,
    Voigt,
    PseudoVoigt,
    SkewedGaussian,
    SkewedVoigt,
    ExponentialGaussian,
    Moffat,
    Pearson7,
    Pearson4,
    StudentsT,
    BreitWigner,
    Lognormal,
    DampedOscillator,
    DampedHarmonicOscillator,
    Doniach,
    Step,
    Rectangle,
    ThermalDistribution,
    Bose,
    Fermi,
}

#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Form {
    Linear,
    Atan,
    Erf,
    Logistic,
    Bose,
    Maxwell,
    Fermi,
}

/// Unused places hold 0.
pub type Params = [f64; 8];

/// lmfit's floor on denominators.
const TINY: f64 = 1e-15;

#[inline(always)]
fn floored(value: f64) -> f64 {
    if value < TINY { TINY } else { value }
}

fn not_zero(value: f64) -> f64 {
    floored(value.abs()).copysign(value)
}

/// lmfit silently clamps a parameter to its bounds.
fn bounded(shape: Shape, mut params: Params) -> Params {
    use Shape::*;
    const POSITIVE: (f64, f64) = (0.0, f64::INFINITY);
    let mut bound = |i: usize, (low, high): (f64, f64)| params[i] = params[i].clamp(low, high);
    match shape {
        Gaussian | Lorentzian | Voigt | SkewedGaussian | SkewedVoigt | Moffat | BreitWigner | Lognormal
        | DampedOscillator => bound(2, POSITIVE),
        SplitLorentzian => {
            bound(2, POSITIVE);
            bound(3, POSITIVE);
        }
        PseudoVoigt => {
            bound(2, POSITIVE);
            bound(3, (0.0, 1.0));
        }
        ExponentialGaussian => {
            bound(2, POSITIVE);
            bound(3, (0.0, 20.0));
        }
        DampedHarmonicOscillator => {
            bound(1, POSITIVE);
            bound(2, POSITIVE);
            bound(3, (1e-19, f64::INFINITY));
        }
        Pearson4 => {
            bound(3, (0.5 + TINY, 1000.0));
            bound(4, (-1000.0, 1000.0));
        }
        Pearson7 => bound(3, (f64::NEG_INFINITY, 100.0)),
        StudentsT => bound(2, (0.0, 100.0)),
        Sine => {
            bound(0, POSITIVE);
            bound(1, POSITIVE);
            bound(2, (-TAU - 1e-5, TAU + 1e-5));
        }
        Polynomial | Exponential | PowerLaw | Doniach | Step | Rectangle | ThermalDistribution | Bose | Fermi => {}
    }
    params
}

pub fn value(shape: Shape, form: Form, params: Params, x: f64) -> f64 {
    let params = bounded(shape, params);
    let [amplitude, center, sigma, fourth, fifth, ..] = params;
    let dx = x - center;
    match shape {
        Shape::Polynomial => {
            // Leading zeros are left out so that a constant stays one at an x that is not finite.
            polynomial(x, &params[..=params.iter().rposition(|&c| c != 0.0).unwrap_or(0)])
        }
        Shape::Exponential => amplitude * libm::exp(-x / not_zero(params[1])),
        Shape::PowerLaw => amplitude * libm::pow(x, params[1]),
        Shape::Sine => amplitude * libm::sin(x * params[1] + params[2]),
        Shape::Gaussian => amplitude * peaks::gaussian(dx, sigma),
        Shape::Lorentzian => amplitude * peaks::lorentzian(dx, sigma),
        Shape::SplitLorentzian => amplitude * peaks::split_lorentzian(dx, sigma, fourth),
        Shape::Voigt => amplitude * peaks::voigt(dx, sigma, fourth),
        Shape::PseudoVoigt => amplitude * peaks::pseudo_voigt(dx, sigma, fourth),
        Shape::SkewedGaussian => amplitude * peaks::gaussian(dx, sigma) * peaks::skewing(dx, sigma, fourth),
        Shape::SkewedVoigt => amplitude * peaks::voigt(dx, sigma, fourth) * peaks::skewing(dx, sigma, fifth),
        Shape::ExponentialGaussian => amplitude * peaks::exponential_gaussian(dx, sigma, fourth),
        Shape::Moffat => amplitude * peaks::moffat(dx, sigma, fourth),
        Shape::Pearson7 => amplitude * peaks::pearson7(dx, sigma, fourth),
        Shape::Pearson4 => amplitude * peaks::pearson4(dx, sigma, fourth, fifth),
        Shape::StudentsT => amplitude * peaks::students_t(dx, sigma),
        Shape::BreitWigner => amplitude * peaks::breit_wigner(dx, sigma, fourth),
        Shape::Lognormal => amplitude * peaks::lognormal(x, center, sigma),
        Shape::DampedOscillator => amplitude * peaks::damped_oscillator(x, center, sigma),
        Shape::DampedHarmonicOscillator => amplitude * peaks::damped_harmonic_oscillator(x, center, sigma, fourth),
        Shape::Doniach => amplitude * peaks::doniach(dx, sigma, fourth),
        Shape::Step => amplitude * edges::step(dx, sigma, form),
        Shape::Rectangle => amplitude * edges::rectangle(dx / floored(sigma), (fourth - x) / floored(fifth), form),
        Shape::ThermalDistribution => edges::thermal_distribution(amplitude, dx / not_zero(params[2]), form),
        Shape::Bose => amplitude * edges::bose(dx / not_zero(params[2])),
        Shape::Fermi => amplitude * edges::logistic(-dx / not_zero(params[2])),
    }
}
