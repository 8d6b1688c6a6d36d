//! Erlang's recursion, on the odds (1 − B)/B of finding a free server.
//!
//! It keeps its digits because it only adds and multiplies positive numbers. Argued in `proofs/series.md`.

use crate::budget::tick;
use crate::error::Result;
use crate::kernels::affine;
use crate::num::{Algebra, Arithmetic, Magnitude, Real};
use std::f64::consts::LN_2;
use std::ops::Range;

/// Steps between two looks at the budget.
const STRETCH: usize = 256;
/// Fewer steps are not worth skipping.
const LEAST_SKIPPED: usize = 32;
const SPARE_BITS: u32 = 4;

/// Calls `visit(n, odds)` at each of the increasing numbers of servers. The load must not be 0.
pub fn along<'a, A: Arithmetic>(
    load: &Real<'a, A>,
    sizes: &[usize],
    mut visit: impl FnMut(usize, Real<'a, A>),
) -> Result<()> {
    let math = load.math();
    let ar = math.arithmetic();
    let per_load = (1 / load).into_number();
    let mut odds = ar.zero();
    let mut reached = 0;
    if let Some(run) = sizes.first().and_then(|first| run_up(ar, &per_load, *first)) {
        step_through(ar, &mut odds, run.start, run.end, &per_load)?;
        ar.widen(&mut odds, left_out(&run, ar.magnitude(&per_load)));
        reached = run.end;
    }
    for &servers in sizes {
        if servers - reached >= affine::WORTH_COMPOSING && ar.is_fraction(&per_load) {
            odds = affine::compose(ar, &odds, reached + 1..servers + 1, &per_load, |n| (n, 1))?;
            reached = servers;
        }
        step_through(ar, &mut odds, reached, servers, &per_load)?;
        reached = servers;
        visit(servers, math.real(odds.clone()));
    }
    Ok(())
}

fn step_through<A: Arithmetic>(ar: &A, odds: &mut A::Num, mut from: usize, to: usize, per_load: &A::Num) -> Result<()> {
    while from < to {
        let next = to.min((from / STRETCH + 1) * STRETCH);
        ar.nest(odds, from + 1..next + 1, per_load);
        tick(next)?;
        from = next;
    }
    Ok(())
}

/// Below the load, the recursion forgets where it began. These steps, O(√load) of them, bring an enclosure from 0 to its goal.
fn run_up<A: Arithmetic>(ar: &A, per_load: &A::Num, servers: usize) -> Option<Range<usize>> {
    if servers < LEAST_SKIPPED || !ar.encloses() || ar.is_fraction(per_load) {
        return None;
    }
    let log_load = -ar.estimate(per_load).log2() * LN_2;
    let end = servers.min(log_load.exp() as usize);
    let n = end as f64;
    // k steps up to n shrink an error by e^(−k·(slope + k/2)/n).
    let slope = n * (log_load - n.ln());
    let needed = f64::from(ar.goal() + SPARE_BITS) * LN_2 + n.ln();
    let steps = (slope * slope + 2.0 * n * needed).sqrt() - slope;
    let start = end.checked_sub((steps as usize).saturating_add(2))?;
    (start >= LEAST_SKIPPED).then_some(start..end)
}

/// What the odds at the start of the run add to those at its end.
fn left_out(run: &Range<usize>, per_load: Magnitude) -> Magnitude {
    let at_start = (Magnitude::count(run.start) * per_load).geometric_tail();
    let mean_factor = Magnitude::count(run.start + 1 + run.end) * per_load * Magnitude::power_of_two(-1);
    at_start * mean_factor.powi(run.len())
}

/// The odds at one number of servers.
pub fn at<'a, A: Arithmetic>(load: &Real<'a, A>, servers: usize) -> Result<Real<'a, A>> {
    let mut found = load.math().whole(0);
    along(load, &[servers], |_, odds| found = odds)?;
    Ok(found)
}
