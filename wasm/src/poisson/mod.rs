//! Poisson counts by inversion: the count is the smallest k with P(X <= k) >= u.
//!
//! That definition, not any algorithm, is what a seed gives. The shortcuts here only answer when their error bound
//! proves that the definition would answer the same, so they can be tuned without changing any data.

mod bright;
mod dim;
mod quantile;
mod row;
#[cfg(test)]
mod tests;

pub use quantile::quantile;
pub use row::sample_row;
