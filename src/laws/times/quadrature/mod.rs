//! Means over a law of times by the trapezoid rule, with proven errors. Argued in `proofs/quadrature.md`.

mod integrands;
mod trapezoid;

pub(super) use integrands::{counts, deaths, transform};
pub(super) use trapezoid::{Density, Node, Nodes};

use super::shape::Work;

/// A few thousand nodes at 30 digits, with an exponential at each.
const STEPS_OF_AN_INTEGRAL: f64 = 3e4;

pub(super) const WORK: Work =
    Work { transform_steps: STEPS_OF_AN_INTEGRAL, is_uniformized: false, is_integrated: true, ..Work::PLAIN };
