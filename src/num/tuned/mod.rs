//! Faster twins of plain loops over balls. Each is tested against its twin.

pub(super) mod dot;
mod fixed_sum;
pub(super) mod limbs;
pub(super) mod positive;
