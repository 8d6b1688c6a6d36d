//! Phase-type laws: the time until a finite Markov chain is absorbed.

use super::{Counts, Tails};
use crate::budget::tick;
use crate::error::Result;
use crate::input::{Domain, Params};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Number, Rational};

/// The initial law α, and the generator S as the rates between phases and out of them.
#[derive(Debug, Clone)]
pub(crate) struct Phases<T> {
    pub initial: Vec<T>,
    /// The diagonal is not used.
    rates: Vec<Vec<T>>,
    pub exits: Vec<T>,
}

impl Phases<Rational> {
    pub fn read(arguments: &Params) -> Result<Self> {
        let initial = arguments.probabilities("alpha")?;
        let size = initial.len();
        if size > limits::PHASES {
            return Err(arguments.past("alpha", format_args!("{} phases", limits::PHASES)));
        }
        let row = |row| arguments.with("generator", row).reals("generator", Domain::Any);
        let rates = arguments.value("generator")?.items().iter().cloned().map(row).collect::<Result<Vec<_>>>()?;
        let bad = |why: &str| Err(arguments.bad("generator", why));
        if rates.len() != size || rates.iter().any(|row| row.len() != size) {
            return bad(&format!("it must have {size} rows of {size} numbers, as alpha has {size}"));
        }
        let exits: Vec<Rational> = rates.iter().map(|row| -row.iter().sum::<Rational>()).collect();
        let moves = |i: usize, j: usize| i != j && !rates[i][j].is_zero();
        if (0..size).any(|i| exits[i].is_negative() || (0..size).any(|j| moves(i, j) && rates[i][j].is_negative())) {
            return bad("entries off the diagonal must be at least 0, and each row must sum to at most 0");
        }
        let ends = (0..size).fold(exits.iter().map(Rational::is_positive).collect::<Vec<_>>(), |ends, _| {
            (0..size).map(|i| ends[i] || (0..size).any(|j| moves(i, j) && ends[j])).collect()
        });
        if ends.contains(&false) {
            return bad("from some phase the time never ends");
        }
        Ok(Self { initial, rates, exits })
    }

    pub fn prepare<A: Arithmetic>(&self, ar: &A) -> Phases<A::Num> {
        let rates = self.rates.iter().map(|row| ar.rationals(row)).collect();
        Phases { initial: ar.rationals(&self.initial), rates, exits: ar.rationals(&self.exits) }
    }
}

/// sI − S, factored without a subtraction: each pivot is the sum of what leaves its phase.
pub(super) struct Resolvent<T> {
    factors: Vec<Vec<T>>,
}

impl<T: Number> Phases<T> {
    pub(super) fn exponential<A: Arithmetic<Num = T>>(ar: &A, rate: T) -> Self {
        Self { initial: vec![ar.one()], rates: vec![vec![ar.zero()]], exits: vec![rate] }
    }

    pub(super) fn resolvent<A: Arithmetic<Num = T>>(&self, ar: &A, s: &T) -> Resolvent<T> {
        let mut factors = self.rates.clone();
        let mut leaks: Vec<T> = self.exits.iter().map(|exit| exit.clone() + s).collect();
        for k in 0..leaks.len() {
            factors[k][k] = ar.sum(&factors[k][k + 1..]) + &leaks[k];
            let (done, later) = factors.split_at_mut(k + 1);
            let (pivot, leak) = (&done[k], leaks[k].clone());
            for (row, own_leak) in later.iter_mut().zip(&mut leaks[k + 1..]) {
                if ar.magnitude(&row[k]).is_zero() {
                    continue;
                }
                row[k] /= &pivot[k];
                let share = row[k].clone();
                row.iter_mut().zip(pivot).skip(k + 1).for_each(|(rate, onward)| ar.add_mul(rate, &share, onward));
                ar.add_mul(own_leak, &share, &leak);
            }
        }
        Resolvent { factors }
    }

    /// α·x
    pub(super) fn average<A: Arithmetic<Num = T>>(&self, ar: &A, x: &[T]) -> T {
        ar.dot(self.initial.iter().zip(x))
    }

    pub(super) fn ones<A: Arithmetic<Num = T>>(&self, ar: &A) -> Vec<T> {
        vec![ar.one(); self.exits.len()]
    }

    pub(super) fn transform<A: Arithmetic<Num = T>>(&self, ar: &A, s: &T) -> (T, T) {
        let resolvent = self.resolvent(ar, s);
        let apply = |x: Vec<T>, factor: &T| self.average(ar, &resolvent.apply(ar, x, factor));
        (apply(self.exits.clone(), &ar.one()), apply(self.ones(ar), s))
    }

    /// For each starting phase, the binomial moments of the number of events at `rate`.
    pub(super) fn moments<A: Arithmetic<Num = T>>(&self, ar: &A, rate: &T) -> [Vec<T>; 3] {
        let at_zero = self.resolvent(ar, &ar.zero());
        let means = at_zero.apply(ar, self.ones(ar), rate);
        [self.ones(ar), means.clone(), at_zero.apply(ar, means, rate)]
    }

    pub(super) fn counts<A: Arithmetic<Num = T>>(&self, ar: &A, rate: &T, n: usize, tails: Tails) -> Result<Counts<T>> {
        let resolvent = self.resolvent(ar, rate);
        let column = |mut x: Vec<T>| -> Result<Vec<T>> {
            let entry = |k| {
                tick(k * x.len())?;
                let value = self.average(ar, &x);
                x = resolvent.apply(ar, std::mem::take(&mut x), rate);
                Ok(value)
            };
            (0..=n).map(entry).collect()
        };
        Ok(Counts {
            mass: column(resolvent.apply(ar, self.exits.clone(), &ar.one()))?,
            tails: self.moments(ar, rate).into_iter().take(tails as usize).map(column).collect::<Result<_>>()?,
        })
    }
}

impl<T: Number> Resolvent<T> {
    /// factor·(sI − S)⁻¹·x
    pub fn apply<A: Arithmetic<Num = T>>(&self, ar: &A, mut x: Vec<T>, factor: &T) -> Vec<T> {
        x.iter_mut().for_each(|x| *x *= factor);
        for (i, row) in self.factors.iter().enumerate() {
            let (earlier, own) = x.split_at_mut(i);
            ar.add_dot(&mut own[0], row.iter().zip(&*earlier));
        }
        for (i, row) in self.factors.iter().enumerate().rev() {
            let (own, later) = x.split_at_mut(i + 1);
            ar.add_dot(&mut own[i], row[i + 1..].iter().zip(&*later));
            own[i] /= &row[i];
        }
        x
    }
}
