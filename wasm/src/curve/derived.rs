//! The parameters that lmfit defines by an expression. Its expressions hold constants rounded to seven decimals, and
//! so do these, to give the same numbers.

use super::{Form, Params, Shape, bounded, floored, value};
use core::f64::consts::{E, LN_2, PI, TAU};
use libm::{atan2, exp, expm1, sinh};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Derived {
    Fwhm,
    Height,
    Position,
    Midpoint,
    Gamma,
}

pub fn derived(shape: Shape, params: Params, which: Derived) -> f64 {
    let params = bounded(shape, params);
    match which {
        Derived::Fwhm => fwhm(shape, params),
        Derived::Height => height(shape, params),
        Derived::Position => position(shape, params),
        Derived::Midpoint => (params[1] + params[3]) / 2.0,
        Derived::Gamma => params[2],
    }
}

fn position(shape: Shape, [_, center, sigma, exponent, skew, ..]: Params) -> f64 {
    if shape == Shape::Pearson4 { center - sigma * skew / (2.0 * exponent) } else { center }
}

/// The z at which (1 + z^2)^-power is 1/2.
fn half_width(power: f64) -> f64 {
    expm1(LN_2 / power).sqrt()
}

fn fwhm(shape: Shape, [_, center, sigma, fourth, fifth, ..]: Params) -> f64 {
    match shape {
        Shape::Gaussian => 2.35482 * sigma,
        Shape::Lorentzian | Shape::PseudoVoigt | Shape::DampedHarmonicOscillator => 2.0 * sigma,
        Shape::SplitLorentzian => sigma + fourth,
        Shape::Voigt => 1.0692 * fourth + (0.8664 * fourth * fourth + 5.545083 * sigma * sigma).sqrt(),
        Shape::Moffat => 2.0 * sigma * half_width(fourth.max(1e-3)),
        Shape::Pearson7 => 2.0 * sigma * half_width(fourth),
        Shape::Pearson4 => PI * sigma * half_width(fourth) / atan2(E * fourth, fifth),
        Shape::StudentsT => 2.0 * sigma.sqrt() * half_width((sigma + 1.0) / 2.0),
        Shape::Lognormal => 2.0 * exp(center - sigma * sigma) * sinh(sigma * (2.0 * LN_2).sqrt()),
        _ => f64::NAN,
    }
}

#[expect(clippy::approx_constant, reason = "lmfit's roundings of pi and 1/pi show in the eighth digit")]
fn height(shape: Shape, params: Params) -> f64 {
    let [amplitude, center, sigma, fourth, ..] = params;
    match shape {
        Shape::Gaussian => 0.3989423 * amplitude / floored(sigma),
        Shape::Lorentzian => 0.3183099 * amplitude / floored(sigma),
        Shape::SplitLorentzian => 2.0 * amplitude / 3.1415927 / floored(sigma + fourth),
        Shape::Lognormal => amplitude * exp(sigma * sigma / 2.0 - center) / floored(sigma * TAU.sqrt()),
        Shape::DampedOscillator => 0.5 * amplitude / floored(sigma),
        _ => value(shape, Form::Linear, params, position(shape, params)),
    }
}
