//! The formulas that f64 libraries ship.

mod engset;
mod erlang_a;
mod erlang_b;
mod erlang_c;
mod mmck;

pub(crate) use engset::Engset;
pub(crate) use erlang_a::ErlangA;
pub(crate) use erlang_b::ErlangB;
pub(crate) use erlang_c::ErlangC;
pub(crate) use mmck::Mmck;

use super::info::{Parameter, parameter};
use super::{Key, Kind, Sheet};
use crate::budget::tick;
use crate::error::Result;
use crate::kernels::affine;
use crate::num::{Algebra, Arithmetic, Cost, Rational, size_in_bits};

const SERVERS: Parameter = parameter("servers", Kind::Whole, "the number of servers");
const LOAD: Parameter =
    parameter("load", Kind::Real, "the offered load in erlangs: arrival rate times mean holding time");

/// Erlang's recursion, on the odds (1 − B)/B of finding a free server.
///
/// Calls `visit(n, odds)` at each of the increasing `rungs`. The load must not be 0.
fn climb_odds<A: Arithmetic>(
    ar: &A,
    load: &A::Num,
    rungs: &[usize],
    mut visit: impl FnMut(usize, &A::Num) -> Result<()>,
) -> Result<()> {
    /// Steps between two looks at the budget.
    const STRETCH: usize = 256;
    let (per_load, mut odds, mut reached) = (ar.one() / load, ar.zero(), 0);
    for &rung in rungs {
        if rung - reached >= affine::WORTH_COMPOSING && ar.is_fraction(load) {
            odds = affine::compose(ar, &odds, reached + 1..rung + 1, &|n| ar.times(per_load.clone(), n))?;
            reached = rung;
        }
        while reached < rung {
            let next = rung.min((reached / STRETCH + 1) * STRETCH);
            ar.recur(&mut odds, reached + 1..next + 1, &per_load);
            tick(next)?;
            reached = next;
        }
        visit(rung, &odds)?;
    }
    Ok(())
}

/// The odds (1 − B)/B at one number of servers.
fn odds<A: Arithmetic>(ar: &A, load: &A::Num, servers: usize) -> Result<A::Num> {
    let mut result = ar.zero();
    climb_odds(ar, load, &[servers], |_, odds| {
        result.clone_from(odds);
        Ok(())
    })?;
    Ok(result)
}

/// The keys' values at each rung, where `fill` writes one rung's sheet from its odds.
fn along_odds<A: Arithmetic>(
    ar: &A,
    load: &A::Num,
    rungs: &[usize],
    keys: &[Key],
    fill: impl Fn(usize, &A::Num, &mut Sheet<A::Num>),
) -> Result<Vec<A::Num>> {
    let (mut values, mut sheet) = (Vec::with_capacity(rungs.len() * keys.len()), Sheet::new(keys));
    climb_odds(ar, load, rungs, |servers, odds| {
        fill(servers, odds, &mut sheet);
        sheet.drain_into(&mut values)
    })?;
    Ok(values)
}

/// aⁿ/n! and the sum of the terms before it, from powers and factorials as textbooks print them.
fn textbook_terms<A: Arithmetic>(ar: &A, load: &A::Num, n: usize) -> Result<(A::Num, A::Num)> {
    let (mut power, mut factorial, mut below) = (ar.one(), ar.one(), ar.zero());
    for k in 1..=n {
        tick(k)?;
        below += &(power.clone() / &factorial);
        power *= load;
        ar.mul_int(&mut factorial, k);
    }
    Ok((power / &factorial, below))
}

/// The cost of `n` steps of a recursion in `load`. The printed form also adds fractions at each.
fn linear_cost(method: &str, n: usize, load: &Rational) -> Cost {
    let n = n as f64;
    let bits = 64.0 + n * (size_in_bits(load) + (n + 1.0).log2());
    if method == "printed" {
        Cost::of(5.0 * n).with_fractions(bits, 2.0 * n)
    } else {
        Cost::of(3.0 * n).with_fractions(bits, 1.0)
    }
}
