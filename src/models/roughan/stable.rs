//! Level crossing: as many departures step down from n as jump up across it. Nothing is subtracted.

use super::period::Period;
use crate::error::Result;
use crate::kernels::convolution::renewal_with_rest;
use crate::laws::{Counts, Tails, Times};
use crate::num::{Algebra, Arithmetic, Magnitude, Real};

const SHORTEST_TABLE: usize = 64;
/// Each table that is tried is so many times shorter than the next, and than the whole one.
const TIMES_SHORTER: usize = 4;

/// The law of the arrivals in a service, cut where its tails no longer show, if that is far below
/// `capacity`. Argued in `proofs/convolution.md`.
pub fn short_arrivals<A: Arithmetic>(
    service: &Times<A::Num>,
    rate: &Real<A>,
    load: f64,
    capacity: usize,
) -> Result<Option<Counts<A::Num>>> {
    let ar = rate.math().arithmetic();
    if ar.is_fraction(rate.number()) {
        return Ok(None);
    }
    // The departures fall by no more than about load² for each state, and an error is summed thrice over the states.
    let states = capacity as f64;
    let bits_of_decay = -2.0 * states * load.log2().min(0.0) + 3.0 * states.log2();
    let unseen = ar.tolerance() * Magnitude::power_of_two(-(bits_of_decay as i64));
    for last in std::iter::successors(Some(SHORTEST_TABLE), |last| Some(last * TIMES_SHORTER)) {
        if last * TIMES_SHORTER > capacity {
            break;
        }
        let arrivals = service.counts(ar, rate.number(), last, Tails::Excess)?;
        if ar.magnitude(&arrivals.excess()[last - 1]) <= unseen {
            return Ok(Some(arrivals));
        }
    }
    Ok(None)
}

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
    let rest = if tails.len() > last { Magnitude::ZERO } else { ar.magnitude(&tails[tails.len() - 1]) };
    let by_convolution = || renewal_with_rest(ar, &tails[1..], &tails[2..], rest, &arrivals.mass[0], last);
    let mut left = service.crossings(ar, rate.number(), last).unwrap_or_else(by_convolution)?;
    left.insert(0, ar.one());
    Ok(left)
}

/// m·E zˣ from 1 − z, b(z), 1 − a(z), 1 − b(z) and R_N(z). Near z = 1 the complements keep their digits.
pub fn pgf<'a, A: Arithmetic>([gap, b, a_rest, b_rest, r]: [&Real<'a, A>; 5]) -> Real<'a, A> {
    (b * gap + (a_rest - b_rest) * r).named("the numerator of E zˣ") / (gap - b_rest).named("b(z) − z")
}
