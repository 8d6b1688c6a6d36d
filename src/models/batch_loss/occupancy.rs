//! The methods that find the whole law of the busy units first, and the rest from it.

use super::{BatchLoss, Class};
use crate::budget::tick;
use crate::error::Result;
use crate::kernels::enumerate::{self, Sums};
use crate::kernels::markov::Chain;
use crate::models::Sheet;
use crate::num::{Algebra, Arithmetic};

impl BatchLoss {
    pub(super) fn by_occupancy<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        let uncounted = |occupancy| (Sums { occupancy, customers: Vec::new() }, self.state_weight(ar));
        let (Sums { occupancy, customers }, state_weight) = match method {
            "printed" => uncounted(self.printed(ar)?),
            "convolve" => uncounted(self.convolved(ar)?),
            "enumerate" => (self.enumerated(ar)?, self.state_weight(ar)),
            _ => self.balanced(ar)?,
        };
        let total = ar.sum(&occupancy);
        // (10), by Horner's rule from the empty link up.
        let blocking = |class: &Class| {
            let ratio = ar.rational(&class.ratio);
            occupancy.rchunks(class.demand).rev().fold(ar.zero(), |sum, band| sum * &ratio + &ar.sum(band)) / &total
        };
        sheet.put_each("blocking", |i| blocking(&self.classes[i - 1]));
        sheet.put_each("time_congestion", |i| ar.sum(occupancy.iter().rev().take(self.classes[i - 1].demand)) / &total);
        sheet.put_each("occupancy", |j| occupancy[j].clone() / &total);
        sheet.put("mean_busy", || ar.first_moment(&occupancy) / &total);
        sheet.put("state_probability", || state_weight.clone() / &total);
        sheet.put_each("carried", |i| match (customers.get(i - 1), &self.classes[i - 1]) {
            (Some(counted), _) => counted.clone() / &total,
            (_, class) if class.demand > self.capacity => ar.zero(),
            (_, class) => {
                ar.site("1 − B", ar.one() - &blocking(class)) * &class.load(ar)
                    / &(ar.one() - &ar.rational(&class.ratio))
            }
        });
        Ok(())
    }

    /// (9)
    fn printed<A: Arithmetic>(&self, ar: &A) -> Result<Vec<A::Num>> {
        let coefficients = |class: &Class| {
            let (first, ratio) = (ar.times(class.load(ar), class.demand), ar.rational(&class.ratio));
            let count = if class.ratio.is_zero() { 1 } else { self.capacity / class.demand };
            std::iter::successors(Some(first), |term| Some(term.clone() * &ratio)).take(count).collect()
        };
        let coefficients: Vec<Vec<A::Num>> = self.classes.iter().map(coefficients).collect();
        let mut weights = vec![ar.one()];
        for j in 1..=self.capacity {
            tick(16 * j)?;
            let mut sum = ar.zero();
            for (class, coefficients) in self.classes.iter().zip(&coefficients) {
                ar.add_dot(
                    &mut sum,
                    coefficients.iter().zip(weights.iter().rev().skip(class.demand - 1).step_by(class.demand)),
                );
            }
            weights.push(ar.over(sum, j));
        }
        Ok(weights)
    }

    fn factors<A: Arithmetic>(&self, ar: &A) -> impl Iterator<Item = enumerate::Class<A::Num>> {
        self.classes.iter().map(|class| enumerate::Class {
            size: class.demand,
            factors: class.weights(ar, self.capacity / class.demand).collect(),
        })
    }

    fn convolved<A: Arithmetic>(&self, ar: &A) -> Result<Vec<A::Num>> {
        let mut weights = ar.zeros(self.capacity + 1);
        weights[0] = ar.one();
        for class in self.factors(ar) {
            for j in (1..=self.capacity).rev() {
                tick(16 * j)?;
                weights[j] = ar.dot(class.factors.iter().zip(weights[..=j].iter().rev().step_by(class.size)));
            }
        }
        Ok(weights)
    }

    fn enumerated<A: Arithmetic>(&self, ar: &A) -> Result<Sums<A::Num>> {
        enumerate::enumerate(ar, self.capacity, &self.factors(ar).collect::<Vec<_>>(), &ar.one())
    }

    /// The law of the chain (1), with the probability of the given state.
    fn balanced<A: Arithmetic>(&self, ar: &A) -> Result<(Sums<A::Num>, A::Num)> {
        let (chain, states) = Chain::explore(vec![0; self.classes.len()], |state| {
            let (free, mut moves) = (self.capacity - self.units(state), Vec::new());
            for (i, class) in self.classes.iter().enumerate() {
                let with = |count: usize| [&state[..i], &[count], &state[i + 1..]].concat();
                let (room, ratio, mut rate) =
                    (free / class.demand, ar.rational(&class.ratio), ar.rational(&class.rate));
                for admitted in 1..=if class.ratio.is_zero() { room.min(1) } else { room } {
                    let ends_here = if admitted == room { ar.one() } else { ar.one() - &ratio };
                    moves.push((with(state[i] + admitted), ends_here * &rate));
                    rate *= &ratio;
                }
                if state[i] > 0 {
                    moves.push((with(state[i] - 1), ar.int(state[i]) / &ar.rational(&class.holding)));
                }
            }
            moves
        })?;
        let (mut sums, mut of_state) = (Sums::new(ar, self.capacity, self.classes.len()), ar.zero());
        for (state, probability) in states.iter().zip(chain.stationary(ar)?) {
            sums.count(ar, self.units(state), state.iter().copied().enumerate(), &probability);
            if Some(state) == self.state.as_ref() {
                of_state = probability;
            }
        }
        Ok((sums, of_state))
    }
}
