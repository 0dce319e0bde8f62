//! beamtwin's numeric core. It builds for wasm32 with SIMD only, and its tests run there too.

mod curve;
mod exports;
mod frame;
mod lanes;
mod noise;
mod normal;
mod pixels;
mod poisson;
mod polynomial;
mod random;
mod schedule;
mod thermo;
