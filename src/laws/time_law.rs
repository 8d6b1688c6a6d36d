//! Laws of times, as they are given: exact, and checked.

use super::phase::Phases;
use super::{TIME_LAWS, Times, resolve};
use crate::error::Result;
use crate::input::{Domain, Params, Value};
use crate::num::{Algebra, Arithmetic, Exact, Rational, Rug, Wide, size_in_bits};

/// A mixture of a few basic shapes, each with its probability.
#[derive(Debug, Clone)]
pub(crate) struct TimeLaw(Vec<(Rational, Shape<Rational>)>);

#[derive(Debug, Clone)]
pub(super) enum Shape<T> {
    Fixed(T),
    /// The shape stays exact too, as a whole one makes the transform rational.
    Gamma {
        exact_shape: Rational,
        shape: T,
        mean: T,
    },
    Uniform {
        low: T,
        high: T,
    },
    Phase(Phases<T>),
}

fn gamma(shape: Rational, mean: Rational) -> Shape<Rational> {
    Shape::Gamma { exact_shape: shape.clone(), shape, mean }
}

impl TimeLaw {
    pub fn read(params: &Params, name: &str) -> Result<Self> {
        match params.value(name)? {
            Value::Law(law, arguments) => Self::named(law, arguments).map_err(|error| error.about(&params.quote(name))),
            _ => Err(params.bad(name, "a law of times belongs here, such as 'exp(mean=1)' or 'det(mean=1)'")),
        }
    }

    fn named(law: &str, arguments: &[(String, Value)]) -> Result<Self> {
        let (law, arguments) = resolve(&TIME_LAWS, law, arguments)?;
        let mean = || arguments.real("mean", Domain::Positive);
        let mixture = |name: &str, domain: Domain, shape: fn(Rational) -> Shape<Rational>| {
            let weights = arguments.probabilities("p")?;
            let values = arguments.stretched(name, arguments.reals(name, domain)?, weights.len())?;
            Ok(Self(weights.into_iter().zip(values.into_iter().map(shape)).filter(|(p, _)| !p.is_zero()).collect()))
        };
        let shape = match law {
            "hyperexp" => return mixture("mean", Domain::Positive, |mean| gamma(1.into(), mean)),
            "empirical" => return mixture("values", Domain::NonNegative, Shape::Fixed),
            "exp" => gamma(1.into(), mean()?),
            "det" => Shape::Fixed(arguments.real("mean", Domain::NonNegative)?),
            "erlang" => gamma(arguments.whole("k", 1..=1_000_000_000)?.into(), mean()?),
            "gamma" => gamma(arguments.real("shape", Domain::Positive)?, mean()?),
            "phase" => Shape::Phase(Phases::read(&arguments)?),
            _ => match (arguments.real("low", Domain::NonNegative)?, arguments.real("high", Domain::NonNegative)?) {
                (low, high) if low < high => Shape::Uniform { low, high },
                (low, high) if low == high => Shape::Fixed(low),
                _ => return Err(arguments.bad("high", "it must be at least low")),
            },
        };
        Ok(Self(vec![(1.into(), shape)]))
    }

    /// The same, for a law whose mean must not be 0.
    pub fn read_positive(params: &Params, name: &str) -> Result<Self> {
        let law = Self::read(params, name)?;
        if law.0.iter().all(|(_, shape)| matches!(shape, Shape::Fixed(time) if time.is_zero())) {
            return Err(params.bad(name, "its mean must be above 0"));
        }
        Ok(law)
    }

    pub fn can_be_zero(&self) -> bool {
        self.0.iter().any(|(_, shape)| matches!(shape, Shape::Fixed(time) if time.is_zero()))
    }

    pub fn mean(&self) -> Rational {
        let ar = Exact::<Rug>::new(64);
        self.prepare(&ar).moments(&ar, &ar.one())[1].fraction().unwrap_or_default()
    }

    /// E C(A, 2), for the number A of events at `rate` during the time.
    pub fn pairs(&self, rate: &Rational) -> Rational {
        let ar = Exact::<Rug>::new(64);
        self.prepare(&ar).moments(&ar, &ar.rational(rate))[2].fraction().unwrap_or_default()
    }

    /// The mean, if this is an exponential law.
    pub fn exponential_mean(&self) -> Option<&Rational> {
        match &self.0[..] {
            [(_, Shape::Gamma { shape, mean, .. })] if *shape == 1 => Some(mean),
            _ => None,
        }
    }

    /// The bits that one value of the transform adds to a fraction; 0 if it is not rational.
    pub fn fraction_bits(&self) -> f64 {
        let bits = |(_, shape): &(Rational, Shape<Rational>)| match shape {
            Shape::Gamma { shape, mean, .. } if shape.is_integer() => {
                Some(Wide::from_rational(shape).to_f64() * (size_in_bits(mean) + 8.0))
            }
            Shape::Phase(phases) => Some(phases.exits.iter().map(|exit| size_in_bits(exit) + 12.0).sum()),
            Shape::Fixed(time) if time.is_zero() => Some(1.0),
            _ => None,
        };
        self.0.iter().map(bits).sum::<Option<f64>>().unwrap_or(0.0)
    }

    /// The multiply-adds that one value of the transform is worth.
    pub fn transform_steps(&self) -> f64 {
        let steps = |(_, shape): &(Rational, Shape<Rational>)| match shape {
            Shape::Gamma { shape, .. } if shape.is_integer() => 12.0,
            Shape::Phase(phases) => (phases.exits.len() as f64 + 3.0).powi(3) / 3.0,
            _ => 100.0,
        };
        self.0.iter().map(steps).sum()
    }

    /// The multiply-adds of one term of [`Times::crossings`], if that applies.
    pub fn stage_steps(&self) -> Option<f64> {
        let steps = |(_, shape): &(Rational, Shape<Rational>)| match shape {
            Shape::Gamma { shape, .. } if shape.is_integer() && *shape <= super::staged::MOST_STAGES => {
                Some(4.0 * shape.to_f64())
            }
            Shape::Phase(phases) => Some((phases.exits.len() as f64 + 2.0).powi(2)),
            _ => None,
        };
        self.0.iter().map(steps).sum()
    }

    /// True if [`Times::deaths`] has to follow a Poisson stream of shots, which takes far longer.
    pub fn is_uniformized(&self) -> bool {
        self.0.iter().any(|(_, shape)| {
            matches!(shape, Shape::Uniform { .. }) || matches!(shape, Shape::Gamma { shape, .. } if *shape != 1)
        })
    }

    /// The multiply-adds of one step of [`Times::multiples`].
    pub fn multiple_steps(&self) -> f64 {
        if matches!(self.0[..], [(_, Shape::Fixed(_))]) { 3.0 } else { self.transform_steps() }
    }

    pub fn prepare<A: Arithmetic>(&self, ar: &A) -> Times<A::Num> {
        let convert = |shape: &Shape<Rational>| match shape {
            Shape::Fixed(time) => Shape::Fixed(ar.rational(time)),
            Shape::Gamma { shape, mean, .. } => {
                Shape::Gamma { exact_shape: shape.clone(), shape: ar.rational(shape), mean: ar.rational(mean) }
            }
            Shape::Uniform { low, high } => Shape::Uniform { low: ar.rational(low), high: ar.rational(high) },
            Shape::Phase(phases) => Shape::Phase(phases.prepare(ar)),
        };
        Times(self.0.iter().map(|(weight, shape)| (ar.rational(weight), convert(shape))).collect())
    }
}
