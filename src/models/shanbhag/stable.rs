//! Each series by the route that keeps its digits: itself where little can cancel, and else level crossing.

use super::series::{self, Profile};
use super::{Measure, Traffic, crossing, printed};
use crate::budget::checkpoint;
use crate::error::Result;
use crate::num::{Arithmetic, Math, Wide};

/// If the second term is below this share of the first, so is each later one of the one before.
const GENTLE_RATIO: f64 = 0.75;

/// Some measures, by their routes.
#[derive(Default)]
pub(super) struct Routes {
    pub by_series: Vec<Measure>,
    pub by_crossing: Vec<Measure>,
    /// For each in its own order, true if it goes by its series.
    is_gentle: Vec<bool>,
}

impl Routes {
    pub fn new(traffic: &Traffic, measures: &[Measure]) -> Result<Self> {
        let profile = Profile::new(traffic);
        let mut routes = Self::default();
        for &measure in measures {
            checkpoint()?;
            let second = profile.terms(printed::series(measure).term).next();
            let is_gentle = second.is_some_and(|ratio| ratio < Wide::new(GENTLE_RATIO));
            if is_gentle { &mut routes.by_series } else { &mut routes.by_crossing }.push(measure);
            routes.is_gentle.push(is_gentle);
        }
        Ok(routes)
    }
}

pub(super) fn measure<A: Arithmetic>(math: Math<A>, traffic: &Traffic, measures: &[Measure]) -> Result<Vec<A::Num>> {
    let Routes { by_series, by_crossing, is_gentle } = Routes::new(traffic, measures)?;
    let gentle: Vec<_> = by_series.into_iter().map(printed::series).collect();
    let mut crossed = crossing::measure(math.arithmetic(), traffic, &by_crossing)?.into_iter();
    let mut summed = series::evaluate(math, traffic, &gentle)?.into_iter();
    Ok(is_gentle.into_iter().filter_map(|is_gentle| if is_gentle { summed.next() } else { crossed.next() }).collect())
}
