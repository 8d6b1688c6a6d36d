//! The M/G/1 queue whose service changes while more than N customers are present.

use super::{METHODS, Period, RATE, cost, departures, over_starts};
use crate::error::{Result, excerpt};
use crate::input::{Domain, Params, fraction_text};
use crate::kernels::convolution::renewal;
use crate::laws::{Tails, TimeLaw};
use crate::limits;
use crate::models::info::{amount, parameter, probability};
use crate::models::{End, Indices, Key, Kind, Limit, Model, ModelInfo, Sheet, Wanted};
use crate::num::{Algebra, Arithmetic, Cost, Rational};

pub(crate) struct Threshold {
    threshold: usize,
    rate: Rational,
    below: TimeLaw,
    above: TimeLaw,
    upto: usize,
    z: Option<Rational>,
}

impl Model for Threshold {
    const INFO: &'static ModelInfo = &ModelInfo {
        name: "mg1-threshold",
        about: "M/G/1 whose service changes while more than N are present (Roughan)",
        parameters: &[
            parameter("threshold", Kind::Whole, "N"),
            RATE,
            parameter("service", Kind::Times, "the law of a service that starts with at most N present"),
            parameter("service_above", Kind::Times, "the law of the others; its load must be below 1"),
            parameter("upto", Kind::Whole, "the last occupancy shown; N + 10 if absent").optional(),
            parameter("z", Kind::Real, "where to take the generating function, from −1 to 1").optional(),
        ],
        quantities: &[
            probability("above", "p_N, the chance that a departure leaves more than N behind (4)")
                .falling(&["threshold"]),
            amount("busy_customers", "m, the mean number served in a busy period"),
            probability("occupancy", "the chance that a departure leaves n behind").by("n"),
            amount("mean_number", "the mean number present"),
            amount("pgf", "the mean of z to the number present"),
        ],
        methods: METHODS,
        example: "threshold=5 rate=1 'service=det(mean=3/2)' 'service_above=exp(mean=1/4)'",
    };

    fn new(params: &Params) -> Result<Self> {
        let (threshold, rate) =
            (params.whole("threshold", 1..=limits::CONVOLVED)?, params.real("rate", Domain::NonNegative)?);
        let (below, above) = (TimeLaw::read(params, "service")?, TimeLaw::read(params, "service_above")?);
        let load = above.mean() * &rate;
        if load >= 1 {
            let load = excerpt(&fraction_text(&load));
            return Err(params.bad(
                "service_above",
                format_args!("unstable. Its mean times the rate is {load}, and must be below 1"),
            ));
        }
        let upto = if params.has("upto") { params.whole("upto", 0..=limits::CONVOLVED)? } else { threshold + 10 };
        let z = params.has("z").then(|| params.real("z", Domain::UnitDisc)).transpose()?;
        Ok(Self { threshold, rate, below, above, upto, z })
    }

    fn indices(&self, _: &str) -> Indices {
        Indices { shown: 0..=self.upto, last: limits::CONVOLVED }
    }

    fn lacks(&self, quantity: &str) -> Option<&'static str> {
        (quantity == "pgf" && self.z.is_none()).then_some("needs `z`")
    }

    fn cost(&self, method: &str, keys: &[Key], goal: u32) -> Result<Cost> {
        let (n, beyond) = (self.threshold, self.last(keys) - self.threshold);
        let rest = cost("stable", &self.above, &self.rate, beyond, goal)?.and(Cost::of((n * beyond) as f64));
        Ok(cost(method, &self.below, &self.rate, if method == "chain" { n + beyond } else { n }, goal)?.and(rest))
    }

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        let (n, last, rate) = (self.threshold, self.last(sheet.keys), ar.rational(&self.rate));
        let (below, above) = (self.below.prepare(ar), self.above.prepare(ar));
        let a = below.counts(
            ar,
            &rate,
            last + 1,
            if sheet.keys.wants("mean_number") { Tails::ExcessPairs } else { Tails::Excess },
        )?;
        let b = above.counts(ar, &rate, last - n + 2, Tails::AtLeast)?;
        let ([_, load_a, _], [_, load_b, pairs_b]) = (below.moments(ar, &rate), above.moments(ar, &rate));
        let Period { mut left, starts, served, overflow } = match method {
            "chain" => Period::of_departures(ar, departures(ar, |from| if from > n { &b } else { &a }, last)?, &a, n),
            _ => Period::new(ar, method, (&below, &rate), &a, n)?,
        };
        let jumps: Vec<A::Num> =
            (1..=last + 1 - left.len()).map(|beyond| over_starts(ar, &starts, a.at_least(), n, beyond)).collect();
        left.extend(renewal(ar, &jumps, &b.at_least()[2..], &b.mass[0], jumps.len())?);

        // Each customer over the threshold starts a busy period of the second service.
        let spare = ar.site("1 − ρ_b", ar.one() - &load_b);
        let served_above = overflow.clone() / &spare;
        let customers = match method {
            "printed" => ar.site("1 + (ρ_a − ρ_b)R_N(1)", (load_a - &load_b) * &served + &ar.one()) / &spare,
            _ => served + &served_above,
        };
        sheet.put("above", || served_above.clone() / &customers);
        sheet.put("busy_customers", || customers.clone());
        sheet.put_each("occupancy", |k| left[k].clone() / &customers);
        sheet.put("mean_number", || {
            let height = pairs_b.clone() / &spare + &ar.int(n + 1);
            let stacked = over_starts(ar, &starts, a.excess_pairs(), n, 0) / &spare;
            (height * &served_above + &stacked + &ar.first_moment(&left[..=n])) / &customers
        });
        sheet.put("pgf", || {
            let Some(z) = self.z.as_ref().filter(|z| **z != 1 && !self.rate.is_zero()).map(|z| ar.rational(z)) else {
                return ar.one();
            };
            let (gap, r_of_z) = (ar.one() - &z, ar.horner(&starts, &z) * &z);
            let ((a, a_rest), (b, b_rest)) =
                (below.transform(ar, &(gap.clone() * &rate)), above.transform(ar, &(gap.clone() * &rate)));
            let (difference, divisor) = if method == "printed" {
                (b.clone() - &a, b.clone() - &z)
            } else {
                (a_rest - &b_rest, gap.clone() - &b_rest)
            };
            ar.site("the numerator of E zˣ", b * &gap + &(difference * &r_of_z))
                / &ar.site("b(z) − z", divisor)
                / &customers
        });
        Ok(())
    }

    fn span(params: &Params, _: &str, parameter: &str) -> Result<(Rational, Option<Rational>)> {
        let mean = TimeLaw::read(params, "service_above")?.mean();
        Ok(if parameter == "rate" { (0.into(), (!mean.is_zero()).then(|| mean.recip())) } else { (1.into(), None) })
    }

    fn limit(&self, _: Key, _: &str, end: End) -> Option<Limit> {
        let [load_a, load_b] = [&self.below, &self.above].map(|law| law.mean() * &self.rate);
        (end == End::High && load_a > 1).then(|| Limit::at((load_a.clone() - 1) / (load_a - load_b)))
    }
}

impl Threshold {
    /// The last occupancy that has to be found.
    fn last(&self, keys: &[Key]) -> usize {
        keys.last_index("occupancy").unwrap_or(0).max(self.threshold)
    }
}
