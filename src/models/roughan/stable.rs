//! Level crossing: as many departures step down from n as jump up across it. Nothing is subtracted.

use super::period::Period;
use crate::error::Result;
use crate::kernels::convolution::renewal;
use crate::laws::{Counts, Times};
use crate::num::{Algebra, Arithmetic, Real};

/// `arrivals` is the law of the arrivals in a service.
pub fn period<'a, A: Arithmetic>(
    service: &Times<A::Num>,
    rate: &Real<'a, A>,
    arrivals: &Counts<A::Num>,
    threshold: usize,
) -> Result<Period<'a, A>> {
    Ok(Period::of_departures(rate.math(), departures(service, rate, arrivals, threshold)?, arrivals, threshold))
}

/// The departures of a busy period that leave n behind, for n from 0 to `last`.
pub fn departures<A: Arithmetic>(
    service: &Times<A::Num>,
    rate: &Real<A>,
    arrivals: &Counts<A::Num>,
    last: usize,
) -> Result<Vec<A::Num>> {
    let ar = rate.math().arithmetic();
    let tails = arrivals.at_least();
    let by_convolution = || renewal(ar, &tails[1..], &tails[2..], &arrivals.mass[0], last);
    let mut left = service.crossings(ar, rate.number(), last).unwrap_or_else(by_convolution)?;
    left.insert(0, ar.one());
    Ok(left)
}

/// m·E zˣ from 1 − z, b(z), 1 − a(z), 1 − b(z) and R_N(z). Near z = 1 the complements keep their digits.
pub fn pgf<'a, A: Arithmetic>([gap, b, a_rest, b_rest, r]: [&Real<'a, A>; 5]) -> Real<'a, A> {
    (b * gap + (a_rest - b_rest) * r).named("the numerator of E zˣ") / (gap - b_rest).named("b(z) − z")
}
