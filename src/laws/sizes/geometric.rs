//! The geometric law, P(j) = (1 − r)·r^(j−1).

use super::{Geotail, SizeLaw};
use crate::error::Result;
use crate::input::Domain::Ratio;
use crate::input::{Given, parameters};
use crate::num::Rational;

parameters! {
    /// the chance that a group goes on
    r: Rational, in Ratio;
}

pub(super) fn read(given: Given<Parameter>) -> Result<SizeLaw> {
    Ok(SizeLaw::Rational(Geotail::after(Vec::new(), given.r()?)))
}

#[test]
fn it_has_its_masses() {
    super::tests::check("geometric(1/3)", [2.0 / 3.0, 2.0 / 9.0, 2.0 / 27.0]);
}
