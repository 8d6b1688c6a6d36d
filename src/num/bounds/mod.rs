//! Doubles with a wide exponent, for radii and estimates.

pub(super) mod magnitude;
pub(super) mod wide;
