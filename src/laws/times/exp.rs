//! The exponential law: a gamma law of shape 1.

use super::Mixture;
use super::gamma::Gamma;
use crate::error::Result;
use crate::input::Domain::Positive;
use crate::input::{Given, parameters};
use crate::num::Rational;

parameters! {
    /// the mean
    mean: Rational, in Positive;
}

pub(super) fn read(given: Given<Parameter>) -> Result<Mixture<Rational>> {
    Ok(Gamma::shape(1.into(), given.mean()?).alone())
}

#[test]
fn it_has_its_mean_and_transform() {
    super::tests::check("exp(2)", 2.0, |s| 1.0 / (1.0 + 2.0 * s));
}
