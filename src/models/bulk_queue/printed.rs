//! Dukhovny's Theorem 3 and its cases 1 to 5, with the misprints mended.
//!
//! The groups have N masses and then a tail of ratio q, and λₛ are the N roots of (15).

use super::characteristic::{Factored, reflected, service_at};
use super::ladder::{Idleness, Ladder, clearing_weights, tilted_capacities};
use super::{BulkQueue, Law};
use crate::budget::tick_often;
use crate::error::{Result, refuse};
use crate::kernels::convolution::{product, renewal};
use crate::kernels::polynomial;
use crate::num::{Arithmetic, Complex, Math, Plane, Real};
use std::iter::once;

pub(super) fn law<A: Arithmetic>(
    math: Math<A>,
    model: &BulkQueue,
    factored: &Factored<A::Num>,
    last: usize,
) -> Result<Law<A::Num>> {
    let ar = math.arithmetic();
    let n = factored.walk.groups.masses.len();
    let q = &math.real(factored.walk.groups.ratio.clone());
    let b = model.capacity.counts(ar, n)?.mass;
    let tilted = tilted_capacities(ar, model, q.number(), n)?;
    // ∏(1 − λₛz), and its value at 1.
    let roots = &factored.product;
    let at_one = &math.real(factored.at_one.clone());
    let w = &interpolant(&b, q, &math.listed(&tilted)(0), roots)?;

    // (60)
    let idle = &if !model.resident {
        math.whole(0)
    } else if factored.has_multiple_roots() {
        refuse!("the partial fractions of method printed divide by zero at a multiple root. Use --method stable");
    } else {
        let clearing = clearing_weights(ar, &b, &tilted, q.number());
        math.real(idleness(ar, model, factored, &Ladder::from_roots(ar, factored), &clearing)?.chances(ar, model).0)
    };
    let busy = &(1 - idle).named("1 − p_e");

    // (57)
    let empty = &((at_one * busy + math.total(w) * idle).named("Dukhovny (57)") / (1 - q));

    // (53): P(z) is p₀·(1 − qz) − p_e·z^N·W(1/z), over ∏(1 − λₛz).
    let w = math.listed(w);
    let numerator = math.values((0..=n).map(|k| match k {
        0 => empty.clone(),
        1 => -(w(n - 1) * idle) - empty * q,
        _ => -(w(n - k) * idle),
    }))?;
    let feedback = math.values((1..=n).map(|k| -math.listed(roots)(k)))?;
    let slope = math.first_moment(&numerator) - math.first_moment(roots) * busy;
    let pgf = |z: &Real<A>| {
        (z.math().polynomial(&numerator, z).named("the numerator of (53)") / z.math().polynomial(roots, z))
            .into_number()
    };
    Ok(Law {
        pgf: model.reduced_z(ar).map(|z| pgf(&math.real(z))),
        idle: idle.number().clone(),
        queue: renewal(ar, &numerator, &feedback, math.whole(1).number(), last + 1)?,
        mean: (slope.named("the slope of (53)") / at_one).into_number(),
    })
}

/// W(z), which agrees with b(z)·∏(z − λₛ) at the poles: N − 1 times at 0, and once at q.
fn interpolant<'a, A: Arithmetic>(
    b: &[A::Num],
    q: &Real<'a, A>,
    b_of_q: &Real<'a, A>,
    roots: &[A::Num],
) -> Result<Vec<A::Num>> {
    let math = q.math();
    let n = roots.len() - 1;
    let monic: Vec<A::Num> = roots.iter().rev().cloned().collect();
    let mut w = product(math.arithmetic(), b, &monic, n)?;
    if !q.is_zero() {
        let rest = math.polynomial(&monic, q) * b_of_q - math.polynomial(&w[..n - 1], q);
        w[n - 1] = (rest.named("W(q)") / q.pow(n - 1)).into_number();
    }
    Ok(w)
}

/// (71) to (73): the two sums of (60), by partial fractions. The roots must be simple.
pub(super) fn idleness<A: Arithmetic>(
    ar: &A,
    model: &BulkQueue,
    factored: &Factored<A::Num>,
    ladder: &Ladder<A::Num>,
    clearing: &[A::Num],
) -> Result<Idleness<A::Num>> {
    let math = Math::new(ar);
    let plane = Plane(ar);
    let complex = |z: Complex<A::Num>| Math::new(&plane).real(z);
    let n = factored.walk.groups.masses.len();
    let (no_service, some_service) = model.arrivals.prepare(ar).transform(ar, &model.service_rate(ar));
    let k0 = &complex(Complex::real(ar, no_service));
    let service = service_at(ar, model);

    // Three polynomials in λ: Â, the slope of ∏(z − λₛ), and ST⁺ of w·(1 − G(z))·z/(1 − λz).
    let groups = reflected(&factored.walk.groups);
    let slope = math.values((1..=n).map(|k| k * math.listed(&factored.product)(n - k)))?;
    let one_less_g = math.values(once(math.whole(1)).chain((0..n).map(|k| -math.listed(&ladder.heights.masses)(k))))?;
    let mut left = product(ar, &one_less_g, &clearing.iter().rev().cloned().collect::<Vec<_>>(), n)?;
    left.reverse();

    let mut risen = math.whole(0);
    let mut uncleared = math.whole(0);
    for (index, root) in factored.roots.iter().enumerate() {
        tick_often(index)?;
        let lambda = &complex(root.at.clone());
        let at_lambda = |coefficients: &[A::Num]| complex(polynomial::evaluate(ar, coefficients, &root.at));
        let [b, k_of_b] = service(&root.at).map(complex);
        let with_conjugate = if math.real(root.at.im.clone()).is_zero() { 1 } else { 2 };

        let k_star = (k_of_b - k0).named("K*(b(λ)) of (28)") / b;
        let residue =
            &(at_lambda(&groups) / at_lambda(&slope).named("the partial fractions (72)") * k_star * with_conjugate);
        risen = risen + math.real((residue / (1 - lambda)).into_number().re);
        uncleared = uncleared + math.real((at_lambda(&left) * residue).into_number().re);
    }
    let emptied = math.real(some_service) - risen * math.real(ladder.escape.clone());
    Ok(Idleness {
        emptied: emptied.named("Dukhovny (60)").into_number(),
        uncleared: uncleared.named("Dukhovny (73)").into_number(),
    })
}
