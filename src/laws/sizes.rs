//! Laws of sizes, on 1, 2, 3, ….

use super::counts::recurrent;
use super::times::decay;
use super::{Counts, SIZE_LAWS, Tails, resolve};
use crate::error::Result;
use crate::input::{Domain, Params, Value, fraction_text};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Function, Integer, Number, Rational, size_in_bits};

/// A generating function. It takes z and 1 − z, and gives its value and 1 less that value.
pub(crate) type Pgf<'a, T> = Box<dyn Fn(&T, &T) -> (T, T) + 'a>;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum SizeLaw {
    /// Any law with a rational generating function.
    Rational(Geotail<Rational>),
    /// 1 + Poisson(mean − 1), with a mean above 1.
    Poisson1(Rational),
    /// −rʲ / (j·ln(1 − r)), with 0 < r < 1.
    Logarithmic(Rational),
}

/// The masses of the sizes 1 to N, the last of them not zero. Each later mass is `ratio` times the one before.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Geotail<T> {
    pub masses: Vec<T>,
    pub ratio: T,
}

impl Geotail<Rational> {
    /// With the least N that describes the law, so that its generating function is in lowest terms.
    fn new(mut masses: Vec<Rational>, mut ratio: Rational) -> Self {
        if masses.last().is_some_and(Rational::is_zero) {
            masses.truncate(masses.iter().rposition(|mass| !mass.is_zero()).map_or(0, |last| last + 1));
            ratio = Rational::new();
        }
        while matches!(&masses[..], [.., before, last] if before.clone() * &ratio == *last) {
            masses.pop();
        }
        Self { masses, ratio }
    }

    pub fn prepare<A: Arithmetic>(&self, ar: &A) -> Geotail<A::Num> {
        Geotail { masses: ar.rationals(&self.masses), ratio: ar.rational(&self.ratio) }
    }
}

impl<T: Number> Geotail<T> {
    /// The coefficients of z, z², … in the generating function times 1 − ratio·z.
    pub fn numerator(&self) -> Vec<T> {
        let later = self.masses.windows(2).map(|pair| pair[1].clone() - &(pair[0].clone() * &self.ratio));
        self.masses.first().cloned().into_iter().chain(later).collect()
    }

    /// The masses of the sizes 1 to `n`.
    pub fn first(&self, n: usize) -> Vec<T> {
        let tail = std::iter::successors(self.masses.last().cloned(), |mass| Some(mass.clone() * &self.ratio));
        self.masses.iter().cloned().chain(tail.skip(1)).take(n).collect()
    }

    /// The sum of the masses, and of the masses times their sizes.
    pub fn total_and_mean<A: Arithmetic<Num = T>>(&self, ar: &A) -> Result<(T, T)> {
        let counts = self.counts(ar, 0)?;
        Ok((counts.at_least()[0].clone(), counts.excess()[0].clone()))
    }

    /// The generating function at z, and its total less that value, from z and 1 − z.
    pub fn pgf<'a, A: Arithmetic<Num = T>>(&self, ar: &'a A) -> Result<Pgf<'a, T>>
    where
        T: 'a,
    {
        let (table, ratio) = (self.counts(ar, self.masses.len())?, self.ratio.clone());
        Ok(Box::new(move |z, gap| {
            let beyond = ar.one() - &(ratio.clone() * z);
            let series = |terms: &[T]| {
                let last = terms[terms.len() - 1].clone() / &beyond;
                terms[..terms.len() - 1].iter().rev().fold(last, |value, term| value * z + term)
            };
            (series(&table.mass[1..]) * z, series(&table.at_least()[1..]) * gap)
        }))
    }

    pub fn counts<A: Arithmetic<Num = T>>(&self, ar: &A, n: usize) -> Result<Counts<T>> {
        let mut mass: Vec<T> = std::iter::once(ar.zero()).chain(self.masses.iter().cloned()).collect();
        let (last, beyond) = (mass.pop().unwrap_or_else(|| ar.one()), n.saturating_sub(mass.len()));
        mass.extend(recurrent(last, beyond, |_, mass| mass * &self.ratio)?);
        let stay = ar.one() - &self.ratio;
        let at_least = mass[mass.len() - 1].clone() / &stay;
        let excess = at_least.clone() * &self.ratio / &stay;
        Ok(Counts::from_top(ar, mass, vec![at_least, excess], n))
    }
}

impl SizeLaw {
    pub fn read(params: &Params, name: &str) -> Result<Self> {
        match params.value(name)? {
            Value::Law(law, arguments) => Self::named(law, arguments).map_err(|error| error.about(&params.quote(name))),
            Value::List(_) => Ok(Self::bounded(params.probabilities(name)?)),
            Value::Number(_) => {
                let mut masses = vec![Rational::new(); params.whole(name, 1..=limits::CONVOLVED)? - 1];
                masses.push(1.into());
                Ok(Self::bounded(masses))
            }
            Value::Word(_) | Value::Dependent(_) => {
                Err(params.bad(name, "a law of sizes belongs here: 3, or 1/2,0,1/2, or 'geometric(r=1/2)'"))
            }
        }
    }

    fn bounded(masses: Vec<Rational>) -> Self {
        Self::Rational(Geotail::new(masses, Rational::new()))
    }

    fn named(law: &str, arguments: &[(String, Value)]) -> Result<Self> {
        let (law, arguments) = resolve(&SIZE_LAWS, law, arguments)?;
        let single = || Self::bounded(vec![1.into()]);
        if law == "poisson1" {
            let mean = arguments.real("mean", Domain::AtLeastOne)?;
            return Ok(if mean == 1 { single() } else { Self::Poisson1(mean) });
        }
        let ratio = arguments.real("r", Domain::Ratio)?;
        if law == "logarithmic" {
            return Ok(if ratio.is_zero() { single() } else { Self::Logarithmic(ratio) });
        }
        let mut masses = if law == "geotail" { arguments.reals("head", Domain::NonNegative)? } else { Vec::new() };
        let head: Rational = masses.iter().sum();
        if head > 1 {
            let sum = crate::error::excerpt(&fraction_text(&head));
            return Err(
                arguments.bad("head", format_args!("the probabilities sum to {sum}, and must sum to at most 1"))
            );
        }
        masses.push((1 - head) * (1 - ratio.clone()));
        Ok(Self::Rational(Geotail::new(masses, ratio)))
    }

    /// The largest size, if there is one.
    pub fn largest(&self) -> Option<usize> {
        match self {
            Self::Rational(law) if law.ratio.is_zero() => Some(law.masses.len()),
            _ => None,
        }
    }

    /// True if this size has a positive probability.
    pub fn can_be(&self, size: usize) -> bool {
        match self {
            Self::Rational(law) => law.masses.get(size - 1).map_or(!law.ratio.is_zero(), |mass| !mass.is_zero()),
            _ => true,
        }
    }

    /// The greatest common divisor of `start` and of the possible sizes below `bound`.
    pub fn common_divisor(&self, start: usize, bound: usize) -> usize {
        let last = match self {
            Self::Rational(law) => law.masses.len() + 1,
            _ => 1,
        };
        let sizes = (1..=last).filter(|size| *size < bound && self.can_be(*size));
        sizes.fold(Integer::from(start), |divisor, size| divisor.gcd(&size.into())).to_usize().unwrap_or(1)
    }

    /// The law of the size over `divisor`, which must divide every possible size.
    pub fn divided(self, divisor: usize) -> Self {
        match self {
            Self::Rational(law) if divisor > 1 => {
                Self::bounded(law.masses.into_iter().skip(divisor - 1).step_by(divisor).collect())
            }
            other => other,
        }
    }

    /// The bits that one mass adds to a fraction; 0 if the masses are not rational.
    pub fn fraction_bits(&self) -> f64 {
        match self {
            Self::Rational(law) => law.masses.iter().map(size_in_bits).fold(0.0, f64::max) + size_in_bits(&law.ratio),
            _ => 0.0,
        }
    }

    /// The masses, and the tails up to [`Tails::Excess`], for the sizes 0 to `n`.
    pub fn counts<A: Arithmetic>(&self, ar: &A, n: usize) -> Result<Counts<A::Num>> {
        match self {
            Self::Rational(law) => law.prepare(ar).counts(ar, n),
            Self::Poisson1(mean) => {
                Ok(Counts::poisson(ar, &(ar.rational(mean) - &ar.one()), n, Tails::Excess)?.shifted(ar))
            }
            Self::Logarithmic(r) => {
                let (r, first) = (ar.rational(r), logarithmic_first(ar, &ar.rational(r)));
                let masses =
                    |last| recurrent(first.clone(), last, |k, mass| ar.over(ar.times(mass * &r, k + 1), k + 2));
                // The mean less 1 is (r/(1 − r) + ln(1 − r))/(−ln(1 − r)).
                let moments = [ar.one(), first.clone() / &(ar.one() - &r) - &ar.one()];
                Ok(Counts::closed(ar, n, &moments, masses, |_| ar.magnitude(&r))?.shifted(ar))
            }
        }
    }

    pub fn mean<A: Arithmetic>(&self, ar: &A) -> Result<A::Num> {
        match self {
            Self::Rational(_) => Ok(self.counts(ar, 0)?.excess()[0].clone()),
            Self::Poisson1(mean) => Ok(ar.rational(mean)),
            Self::Logarithmic(r) => Ok(logarithmic_first(ar, &ar.rational(r)) / &(ar.one() - &ar.rational(r))),
        }
    }

    /// The multiply-adds that one value of the generating function is worth.
    pub fn pgf_steps(&self) -> f64 {
        if let Self::Rational(law) = self { law.masses.len() as f64 } else { 100.0 }
    }

    pub fn pgf<'a, A: Arithmetic>(&self, ar: &'a A) -> Result<Pgf<'a, A::Num>> {
        Ok(match self {
            Self::Rational(law) => law.prepare(ar).pgf(ar)?,
            Self::Poisson1(mean) => {
                let extra = ar.rational(mean) - &ar.one();
                Box::new(move |z, gap| {
                    let (value, complement) = decay(ar, &(extra.clone() * gap));
                    (value * z, complement * z + gap)
                })
            }
            Self::Logarithmic(r) => {
                let r = ar.rational(r);
                let scale = ar.apply(Function::Ln1p, &-r.clone());
                Box::new(move |z, gap| {
                    let rise = r.clone() * gap / &(ar.one() - &r);
                    (ar.apply(Function::Ln1p, &-(r.clone() * z)) / &scale, -ar.apply(Function::Ln1p, &rise) / &scale)
                })
            }
        })
    }
}

/// The logarithmic law's mass at 1.
fn logarithmic_first<A: Arithmetic>(ar: &A, r: &A::Num) -> A::Num {
    -r.clone() / &ar.apply(Function::Ln1p, &-r.clone())
}
