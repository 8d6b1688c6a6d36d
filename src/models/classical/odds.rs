//! Erlang's recursion, on the odds (1 − B)/B of finding a free server.
//!
//! It keeps its digits because it only adds and multiplies positive numbers.

use crate::budget::tick;
use crate::error::Result;
use crate::kernels::affine;
use crate::num::{Algebra, Arithmetic, Real};

/// Steps between two looks at the budget.
const STRETCH: usize = 256;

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
    for &servers in sizes {
        if servers - reached >= affine::WORTH_COMPOSING && ar.is_fraction(&per_load) {
            odds = affine::compose(ar, &odds, reached + 1..servers + 1, &|n| ar.times(per_load.clone(), n))?;
            reached = servers;
        }
        while reached < servers {
            let next = servers.min((reached / STRETCH + 1) * STRETCH);
            ar.nest(&mut odds, reached + 1..next + 1, &per_load);
            tick(next)?;
            reached = next;
        }
        visit(servers, math.real(odds.clone()));
    }
    Ok(())
}

/// The odds at one number of servers.
pub fn at<'a, A: Arithmetic>(load: &Real<'a, A>, servers: usize) -> Result<Real<'a, A>> {
    let mut found = load.math().whole(0);
    along(load, &[servers], |_, odds| found = odds)?;
    Ok(found)
}
