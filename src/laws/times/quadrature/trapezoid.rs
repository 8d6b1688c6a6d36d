//! The rule itself. Argued in `proofs/quadrature.md`.

use crate::budget::tick_often;
use crate::error::{Error, Result};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Magnitude, Number, Wide};
use std::f64::consts::{LN_2, TAU};
use std::sync::{Arc, Mutex, PoisonError};

/// Covers the rounding of the doubles that choose the step.
const SAFETY: f64 = 1.01;
/// The first try allows for results so many bits below 1.
const FIRST_DEPTH: f64 = 12.0;
/// Steps are rounded down to so many binary digits, so that integrals can share their nodes.
const BITS_OF_A_STEP: f64 = 3.0;

/// A law of times T = shift + U, through a variable v along which U grows as eᵛ.
///
/// The density of v times Tʲ must be log-concave, and analytic in the strip that `strip` gives.
pub(in crate::laws::times) trait Density<T> {
    /// The least time, if it is not 0.
    fn shift(&self) -> Option<&T> {
        None
    }

    fn node<A: Arithmetic<Num = T>>(&self, ar: &A, v: &T) -> Node<T>;

    /// A width D and a curvature κ. Along Im v = d, up to D, the integral of |density|·|T|^order
    /// is at most e^(κd²) times that along the real line.
    fn strip<A: Arithmetic<Num = T>>(&self, ar: &A, order: usize) -> (f64, f64);

    /// False if the moment of this order is infinite.
    fn converges(&self, _order: usize) -> bool {
        true
    }

    /// True if it converges fast enough to be integrated.
    fn falls_fast(&self, _order: usize) -> bool {
        true
    }

    fn nodes(&self) -> &Nodes<T>;
}

#[derive(Debug)]
pub(in crate::laws::times) struct Node<T> {
    /// The density of v.
    pub density: T,
    /// U
    pub excess: T,
}

/// The nodes of the last step that was used.
#[derive(Debug, Clone)]
pub(in crate::laws::times) struct Nodes<T>(Arc<Mutex<Grid<T>>>);

#[derive(Debug)]
struct Grid<T> {
    step: f64,
    /// At 0, 1, 2, … steps, and at −1, −2, ….
    sides: [Vec<Node<T>>; 2],
}

impl<T> Default for Nodes<T> {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(Grid { step: 0.0, sides: [Vec::new(), Vec::new()] })))
    }
}

/// Functions of the time. Where |arg U| ≤ d ≤ `sector`, each is at most size·e^(curvature·d²)·(1 + rate·|T|)^order.
pub(super) struct Integrands<F> {
    pub count: usize,
    pub sector: f64,
    pub curvature: f64,
    pub size: Magnitude,
    pub rate: Magnitude,
    pub order: usize,
    /// E (rate·T)^order
    pub moment: Magnitude,
    /// No mean is needed more closely than this.
    pub floor: Magnitude,
    /// Adds each at U, times a weight, to its sum. It may be off by `size`·2^−bits.
    pub add: F,
}

/// The means of the integrands, each to the arithmetic's goal.
pub(super) fn means<A: Arithmetic, F>(
    ar: &A,
    law: &impl Density<A::Num>,
    integrands: &Integrands<F>,
) -> Result<Vec<A::Num>>
where
    F: Fn(&A::Num, &A::Num, f64, &mut [A::Num]) -> Result<()>,
{
    // (1 + x)ʲ ≤ 2ʲ·(1 + xʲ)
    let scale =
        integrands.size * Magnitude::power_of_two(integrands.order as i64) * (Magnitude::ONE + integrands.moment);
    let least_bits = f64::from(ar.goal()) + scale.log2();
    let most_bits = least_bits - integrands.floor.log2();
    let mut bits = least_bits + FIRST_DEPTH;
    loop {
        let (sums, cut_off) = sum(ar, law, integrands, bits)?;
        let smallest = sums.iter().map(|sum| ar.magnitude(sum).log2()).fold(0.0, f64::min);
        let needed = (least_bits - smallest).min(most_bits);
        if !(needed > bits) {
            // Twice for the rule, and once for the integrands' own error.
            let error = scale * Magnitude::power_of_two(2 - bits as i64) + cut_off;
            return Ok(sums.into_iter().map(|sum| ar.widened(sum, error)).collect());
        }
        bits = (needed + FIRST_DEPTH).min(2.0 * bits);
    }
}

/// A step at which the rule is off by less than 2·2^−bits, in units of the integrands' mean size.
fn step(width: f64, curvature: f64, bits: f64) -> f64 {
    let decay = bits * LN_2 + 1.0;
    let depth = width.min((decay / curvature).sqrt());
    let step = TAU * depth / (decay + curvature * depth * depth) / SAFETY;
    let unit = (step.log2().floor() + 1.0 - BITS_OF_A_STEP).exp2();
    (step / unit).floor() * unit
}

/// The sums of the rule, and a bound on the nodes that they leave out.
fn sum<A: Arithmetic, F>(
    ar: &A,
    law: &impl Density<A::Num>,
    integrands: &Integrands<F>,
    bits: f64,
) -> Result<(Vec<A::Num>, Magnitude)>
where
    F: Fn(&A::Num, &A::Num, f64, &mut [A::Num]) -> Result<()>,
{
    let too_many = || Error::Limit(format!("an integral is past the limit of {} points", limits::NODES));
    let (width, curvature) = law.strip(ar, integrands.order);
    let step = step(width.min(integrands.sector), curvature + integrands.curvature, bits);
    if !(step > 0.0 && bits < f64::from(limits::BITS)) {
        return Err(too_many());
    }
    let mut grid = law.nodes().0.lock().unwrap_or_else(PoisonError::into_inner);
    if grid.step != step {
        *grid = Grid { step, sides: [Vec::new(), Vec::new()] };
    }
    let exact_step = ar.relax(ar.rational(&step.try_into().map_err(|_| too_many())?));
    let enough = integrands.size * Magnitude::power_of_two(-(bits as i64));
    let mut sums = ar.zeros(integrands.count);
    let mut cut_off = Magnitude::ZERO;
    for (side, nodes) in grid.sides.iter_mut().enumerate() {
        for at in 0.. {
            tick_often(at)?;
            if at > limits::NODES {
                return Err(too_many());
            }
            if at == nodes.len() {
                let distance = ar.times(exact_step.clone(), at + side);
                nodes.push(law.node(ar, &if side == 0 { distance } else { -distance }));
            }
            let weight = nodes[at].density.clone() * &exact_step;
            (integrands.add)(&nodes[at].excess, &weight, bits, &mut sums)?;
            let size = integrands.size * ar.magnitude(&weight);
            if !size.is_finite() {
                return Err(Error::Undecided("a density is not known at this precision".into()));
            }
            if at > 0 && size <= enough {
                let rest = size * beyond(ar, law, integrands, &nodes[at - 1], &nodes[at]);
                if rest <= enough || size.is_zero() {
                    cut_off += rest;
                    break;
                }
            }
        }
    }
    Ok((sums, cut_off))
}

/// What all the nodes beyond `last` add, in units of its weight. Log-concavity keeps each ratio below the last.
fn beyond<A: Arithmetic, F>(
    ar: &A,
    law: &impl Density<A::Num>,
    integrands: &Integrands<F>,
    before: &Node<A::Num>,
    last: &Node<A::Num>,
) -> Magnitude {
    let time = |node: &Node<A::Num>| time_of(law, &node.excess);
    let growth = ar.magnitude(&(time(last) / &time(before))).max(Magnitude::ONE).powi(integrands.order);
    let ratio = ar.magnitude(&(last.density.clone() / &before.density)) * growth;
    (Magnitude::ONE + integrands.rate * ar.magnitude(&time(last))).powi(integrands.order) * ratio.geometric_tail()
}

/// shift + U
pub(super) fn time_of<T: Number>(law: &impl Density<T>, excess: &T) -> T {
    law.shift().into_iter().fold(excess.clone(), |time, shift| time + shift)
}

/// True if `x` is proven to be above `bound` in size.
pub(super) fn is_above<A: Arithmetic>(ar: &A, x: &A::Num, bound: f64) -> bool {
    let bound = Wide::new(bound);
    ar.magnitude(x).get() > bound && ar.to_ball(x).least() > bound
}
