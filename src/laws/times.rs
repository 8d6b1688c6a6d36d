//! Laws of times in one arithmetic: transforms, and the number of Poisson events in such a time.
//! Argued in `proofs/series.md`.

use super::time_law::Shape;
use super::{Counts, Tails};
use crate::error::Result;
use crate::kernels::convolution::Convolver;
use crate::kernels::series;
use crate::num::{Algebra, Arithmetic, Function, Magnitude, Number, Rational, Wide};

/// A [`TimeLaw`](super::TimeLaw) with its numbers converted.
pub(crate) struct Times<T>(pub(super) Vec<(T, Shape<T>)>);

impl<T: Number> Times<T> {
    /// φ(s) = E e^(−sT) and 1 − φ(s), each computed for itself. Needs Re s ≥ 0.
    pub fn transform<A: Arithmetic<Num = T>>(&self, ar: &A, s: &T) -> (T, T) {
        if let [(_, only)] = &self.0[..] {
            return only.transform(ar, s);
        }
        self.0.iter().fold((ar.zero(), ar.zero()), |(total, rest), (weight, shape)| {
            let (value, complement) = shape.transform(ar, s);
            (total + &(value * weight), rest + &(complement * weight))
        })
    }

    /// The [`transform`](Self::transform) at s, 2s, 3s, ….
    pub fn multiples<'a, A: Arithmetic<Num = T>>(&'a self, ar: &'a A, s: &'a T) -> impl FnMut() -> (T, T) + 'a {
        // For a fixed time these are powers. Their errors add up, which only a long precision can spare.
        let step = (matches!(self.0[..], [(_, Shape::Fixed(_))]) && ar.bits() > 64).then(|| self.transform(ar, s).0);
        let (one, mut power, mut k) = (ar.one(), ar.one(), 0);
        move || {
            k += 1;
            if let Some(step) = &step {
                power *= step;
                if ar.magnitude(&power) < Magnitude::new(0.999) {
                    return (power.clone(), one.clone() - &power);
                }
            }
            self.transform(ar, &ar.times(s.clone(), k))
        }
    }

    /// 1, E A and E C(A, 2), for the number A of events at `rate` during the time.
    pub fn moments<A: Arithmetic<Num = T>>(&self, ar: &A, rate: &T) -> [T; 3] {
        self.0.iter().fold([ar.one(), ar.zero(), ar.zero()], |[one, mean, pairs], (weight, shape)| {
            let [_, own_mean, own_pairs] = shape.moments(ar, rate);
            [one, mean + &(own_mean * weight), pairs + &(own_pairs * weight)]
        })
    }

    /// The law of that number, up to `n`.
    pub fn counts<A: Arithmetic<Num = T>>(&self, ar: &A, rate: &T, n: usize, tails: Tails) -> Result<Counts<T>> {
        if ar.is_zero(rate) {
            return Counts::poisson(ar, rate, n, tails);
        }
        if let [(_, only)] = &self.0[..] {
            return only.counts(ar, rate, n, tails);
        }
        let mut total = Counts { mass: ar.zeros(n + 1), tails: vec![ar.zeros(n + 1); tails as usize] };
        for (weight, shape) in &self.0 {
            for (sums, parts) in total.columns().zip(shape.counts(ar, rate, n, tails)?.columns()) {
                sums.iter_mut().zip(parts).for_each(|(sum, part)| ar.add_mul(sum, weight, part));
            }
        }
        Ok(total)
    }
}

impl<T: Number> Shape<T> {
    fn transform<A: Arithmetic<Num = T>>(&self, ar: &A, s: &T) -> (T, T) {
        match self {
            Self::Fixed(time) => decay(ar, &(s.clone() * time)),
            Self::Gamma { exact_shape, shape, mean } => {
                gamma_transform(ar, exact_shape, shape, s.clone() * mean / shape)
            }
            Self::Uniform { low, high } => {
                let (reached, missed) = decay(ar, &(s.clone() * low));
                let (average, complement) = average_decay(ar, &((high.clone() - low) * s));
                (average * &reached, complement * &reached + &missed)
            }
            Self::Phase(phases) => phases.transform(ar, s),
        }
    }

    fn moments<A: Arithmetic<Num = T>>(&self, ar: &A, rate: &T) -> [T; 3] {
        let (mean, second) = match self {
            Self::Fixed(time) => (time.clone(), time.clone() * time),
            Self::Gamma { shape, mean, .. } => (mean.clone(), (mean.clone() / shape + mean) * mean),
            Self::Uniform { low, high } => {
                (ar.over(low.clone() + high, 2), ar.over((low.clone() + high) * high + &(low.clone() * low), 3))
            }
            Self::Phase(phases) => return phases.moments(ar, rate).map(|moments| phases.average(ar, &moments)),
        };
        [ar.one(), mean * rate, ar.over(second * rate * rate, 2)]
    }

    pub(super) fn counts<A: Arithmetic<Num = T>>(&self, ar: &A, rate: &T, n: usize, tails: Tails) -> Result<Counts<T>> {
        let moments = || self.moments(ar, rate).into_iter().take(tails as usize).collect::<Vec<_>>();
        match self {
            Self::Fixed(time) => Counts::poisson(ar, &(time.clone() * rate), n, tails),
            Self::Gamma { shape, mean, .. } => {
                let odds = mean.clone() * rate / shape;
                let chance = odds.clone() / &(odds + &ar.one());
                Counts::panjer(ar, n, &moments(), self.transform(ar, rate).0, &(chance.clone() * shape), &chance)
            }
            Self::Uniform { low, high } => {
                let (start, width) = (low.clone() * rate, (high.clone() - low) * rate);
                let most = ar.magnitude(&(high.clone() * rate));
                let masses = |last| uniform_masses(ar, &start, &width, last);
                Counts::closed(ar, n, &moments(), masses, |k| most.over(Wide::new(k as f64 + 1.0)))
            }
            Self::Phase(phases) => phases.counts(ar, rate, n, tails),
        }
    }
}

/// e^(−x) and its complement.
pub(super) fn decay<A: Arithmetic>(ar: &A, x: &A::Num) -> (A::Num, A::Num) {
    let value = ar.exp(&-x.clone());
    let complement = if ar.magnitude(x) < Magnitude::ONE { ar.exp_complement(x) } else { ar.one() - &value };
    (value, complement)
}

/// (1 − e^(−x))/x and its complement.
fn average_decay<A: Arithmetic>(ar: &A, x: &A::Num) -> (A::Num, A::Num) {
    let size = ar.magnitude(x);
    if size.log2() > -f64::from(ar.bits()).sqrt() / 8.0 {
        let average = ar.exp_complement(x) / x;
        return (average.clone(), ar.one() - &average);
    }
    // x/2! − x²/3! + …
    let complement = series::sum(ar, ar.over(x.clone(), 2), |k, term| {
        *term = ar.over(-term.clone() * x, k + 2);
        size.over(Wide::new(k as f64 + 3.0))
    });
    let complement = complement.unwrap_or_else(|_| ar.undefined());
    (ar.one() - &complement, complement)
}

/// (1 + x)^(−shape) and its complement.
fn gamma_transform<A: Arithmetic>(ar: &A, exact_shape: &Rational, shape: &A::Num, x: A::Num) -> (A::Num, A::Num) {
    /// Above this, the rounding of 1 + x would show in a power of it.
    const MOST_STAGES: usize = 32;
    let stage = ar.one() / &(x.clone() + &ar.one());
    if ar.is_fraction(&stage) && *exact_shape.numer() <= 100_000 {
        let value = ar.power(&stage, exact_shape);
        if ar.is_fraction(&value) {
            return (value.clone(), ar.one() - &value);
        }
    }
    match exact_shape.numer().to_usize().filter(|stages| exact_shape.is_integer() && *stages <= MOST_STAGES) {
        Some(stages) => (0..stages.ilog2()).rev().fold((stage.clone(), x.clone() * &stage), |(value, rest), bit| {
            let (value, rest) = (value.clone() * &value, (value + &ar.one()) * &rest);
            if stages >> bit & 1 == 0 { (value, rest) } else { (value * &stage, (rest + &x) * &stage) }
        }),
        None => decay(ar, &(ar.apply(Function::Ln1p, &x) * shape)),
    }
}

/// The masses of a Poisson count whose mean is uniform on `start..start + width`.
fn uniform_masses<A: Arithmetic>(ar: &A, start: &A::Num, width: &A::Num, last: usize) -> Result<Vec<A::Num>> {
    let poisson = |mean: &A::Num, n: usize| Counts::poisson(ar, mean, n + 1, Tails::AtLeast);
    let (early, late) = (poisson(start, last)?, poisson(&(start.clone() + width), last)?);
    // A mass is a difference of Poisson tails, which cancels if the two means are close.
    // There it is a convolution instead, of the events before `start` and those after.
    let (rough_start, rough_width) = (ar.estimate(start), ar.estimate(width));
    let narrow =
        if rough_width < Wide::ONE { ((rough_start / &rough_width).to_f64() as usize).min(last + 1) } else { 0 };
    let after = poisson(width, narrow)?;
    let mut convolver = Convolver::new(ar, &after.at_least()[1..]);
    let mut at_most = (ar.zero(), ar.zero());
    let mass = |k: usize| {
        at_most.0 += &early.mass[k];
        at_most.1 += &late.mass[k];
        let difference = if k < narrow {
            convolver.next(ar, &early.mass[..=k])
        } else if Wide::new(k as f64) < rough_start + &rough_width.times(0.5) - &Wide::ONE {
            at_most.0.clone() - &at_most.1
        } else {
            late.at_least()[k + 1].clone() - &early.at_least()[k + 1]
        };
        difference / width
    };
    Ok((0..=last).map(mass).collect())
}
