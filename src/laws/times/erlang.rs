//! Erlang's law: a gamma law of whole shape.

use super::Mixture;
use super::gamma::Gamma;
use crate::error::Result;
use crate::input::Domain::Positive;
use crate::input::{Given, parameters};
use crate::num::Rational;

const MOST_STAGES: usize = 1_000_000_000;

parameters! {
    /// the number of exponential stages
    k: usize, in 1..=MOST_STAGES;
    /// the mean of all of them together
    mean: Rational, in Positive;
}

pub(super) fn read(given: Given<Parameter>) -> Result<Mixture<Rational>> {
    Ok(Gamma::shape(given.k()?.into(), given.mean()?).alone())
}

#[test]
fn it_has_its_mean_and_transform() {
    super::tests::check("erlang(3,2)", 2.0, |s| (1.0 + 2.0 * s / 3.0).powi(-3));
}
