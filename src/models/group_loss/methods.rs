//! Three routes to the law of the busy servers.

use super::{GroupLoss, busy};
use crate::budget::tick;
use crate::error::Result;
use crate::kernels::convolution::Convolver;
use crate::kernels::enumerate::{self, Class, Sums};
use crate::kernels::markov::Chain;
use crate::laws::{Counts, SizeLaw};
use crate::num::{Algebra, Arithmetic};

/// The model in one arithmetic.
pub(super) struct Groups<'a, A: Arithmetic> {
    ar: &'a A,
    model: &'a GroupLoss,
    rate: A::Num,
    holding: Vec<A::Num>,
    sizes: Counts<A::Num>,
}

impl<'a, A: Arithmetic> Groups<'a, A> {
    pub fn new(ar: &'a A, model: &'a GroupLoss) -> Result<Self> {
        let sizes = model.sizes.counts(ar, model.servers + 1)?;
        Ok(Self { ar, model, rate: ar.rational(&model.rate), holding: ar.rationals(&model.holding), sizes })
    }

    fn holding(&self, size: usize) -> &A::Num {
        &self.holding[size.min(self.holding.len()) - 1]
    }

    /// The chance that an arrival adds a group of this size, when so many servers are free.
    fn admitted(&self, size: usize, free: usize) -> &A::Num {
        if size == free && !self.model.whole { &self.sizes.at_least()[size] } else { &self.sizes.mass[size] }
    }

    /// ρⱼ times a chance.
    fn load(&self, size: usize, chance: &A::Num) -> A::Num {
        self.rate.clone() * self.holding(size) * chance
    }

    /// The share of customers lost, times the sum of the weights.
    pub fn lost(&self, occupancy: &[A::Num]) -> A::Num {
        let (ar, excess) = (self.ar, self.sizes.excess());
        let mut lost = ar.dot(occupancy.iter().rev().zip(excess));
        if self.model.whole {
            for (free, weight) in occupancy.iter().rev().enumerate() {
                ar.add_mul(&mut lost, weight, &ar.times(self.sizes.at_least()[free + 1].clone(), free));
            }
        }
        lost / &excess[0]
    }

    /// ψ of (15) for the states that fill the servers.
    fn full(&self) -> A::Num {
        let GroupLoss { whole, servers, verdict, .. } = self.model;
        if *whole || verdict.lattice == *servers {
            self.ar.one()
        } else {
            self.ar.one() / &self.sizes.mass[verdict.lattice]
        }
    }

    /// The factors of (16) for 0 to `most` groups of a size. That of the largest size makes up for ψ.
    fn factors(&self, size: usize, most: usize) -> impl Iterator<Item = A::Num> {
        let mut load = self.load(size, self.admitted(size, self.model.servers));
        if size == self.model.servers {
            load /= &self.full();
        }
        (1..=most + 1).scan(self.ar.one(), move |factor, n| {
            Some(std::mem::replace(factor, self.ar.over(load.clone() * factor, n)))
        })
    }

    pub fn state_weight(&self) -> A::Num {
        let state = self.model.state.as_deref().unwrap_or_default();
        let psi = if busy(state) == self.model.servers { self.full() } else { self.ar.one() };
        state
            .iter()
            .filter_map(|&(size, count)| self.factors(size, count).last())
            .fold(psi, |weight, factor| weight * &factor)
    }

    pub fn enumerated(&self) -> Result<Sums<A::Num>> {
        let k = self.model.servers;
        let sizes: Vec<usize> = (1..=k).filter(|size| !self.ar.is_zero(self.admitted(*size, k))).collect();
        let classes: Vec<_> =
            sizes.iter().map(|&size| Class { size, factors: self.factors(size, k / size).collect() }).collect();
        let sums = enumerate::enumerate(self.ar, k, &classes, &self.full())?;
        let mut customers = self.ar.zeros(k);
        sizes.iter().zip(sums.customers).for_each(|(size, sum)| customers[size - 1] = sum);
        Ok(Sums { customers, ..sums })
    }

    /// n·q(n) = Σⱼ j·ρⱼ·P(a group of j is added)·q(n − j), which is the product form's partial balance.
    pub fn recursion(&self) -> Result<Sums<A::Num>> {
        let (ar, k) = (self.ar, self.model.servers);
        let weight = |size: usize, free: usize| ar.times(self.load(size, self.admitted(size, free)), size);
        let mut occupancy = self.below_full(&(1..k).map(|size| weight(size, k)).collect::<Vec<_>>())?;
        let filling = (1..=k).fold(ar.zero(), |sum, size| sum + &(weight(size, size) * &occupancy[k - size]));
        occupancy.push(ar.over(filling, k));

        let (mut roomier, mut customers) = (ar.zero(), ar.zeros(k));
        for size in (1..=k).rev() {
            let entering =
                roomier.clone() * &self.sizes.mass[size] + &(occupancy[k - size].clone() * self.admitted(size, size));
            customers[size - 1] = self.load(size, &entering);
            roomier += &occupancy[k - size];
        }
        Ok(Sums { occupancy, customers })
    }

    /// q(0) to q(k − 1). With one holding time, a geometric tail of sizes is two running sums.
    fn below_full(&self, weights: &[A::Num]) -> Result<Vec<A::Num>> {
        let ar = self.ar;
        let (head, ratio) = match &self.model.sizes {
            SizeLaw::Rational(law) if self.holding.len() == 1 && law.masses.len() < weights.len() => {
                (law.masses.len(), ar.rational(&law.ratio))
            }
            _ => (weights.len(), ar.zero()),
        };
        let first_of_tail = self.load(head + 1, &self.sizes.mass[head + 1]);
        let (mut convolver, mut occupancy) = (Convolver::new(ar, &weights[..head]), vec![ar.one()]);
        // Σ rⁱ·q(n − head − 1 − i), and the same with each term times its size.
        let (mut plain, mut sized) = (ar.zero(), ar.zero());
        for n in 1..=weights.len() {
            tick(16 * n)?;
            let mut sum = convolver.next(ar, &occupancy);
            if n > head {
                sized = (sized + &plain) * &ratio + &ar.times(occupancy[n - head - 1].clone(), head + 1);
                plain = plain * &ratio + &occupancy[n - head - 1];
                ar.add_mul(&mut sum, &first_of_tail, &sized);
            }
            occupancy.push(ar.over(sum, n));
        }
        Ok(occupancy)
    }

    /// The law of the Markov chain, with the probability of the given state.
    pub fn balanced(&self) -> Result<(Sums<A::Num>, A::Num)> {
        let (ar, k) = (self.ar, self.model.servers);
        let largest = self.model.sizes.largest().unwrap_or(k);
        let (chain, states) = Chain::explore(Vec::new(), |state: &Vec<(usize, usize)>| {
            let free = k - busy(state);
            let arrivals = (1..=free.min(largest)).filter(|size| !ar.is_zero(self.admitted(*size, free)));
            let arrivals =
                arrivals.map(|size| (changed(state, size, 1), self.rate.clone() * self.admitted(size, free)));
            let departures =
                state.iter().map(|&(size, count)| (changed(state, size, -1), ar.int(count) / self.holding(size)));
            arrivals.chain(departures).collect()
        })?;
        let (mut sums, mut of_state) = (Sums::new(ar, k, k), ar.zero());
        for (state, probability) in states.iter().zip(chain.stationary(ar)?) {
            sums.count(ar, busy(state), state.iter().map(|&(size, count)| (size - 1, count)), &probability);
            if Some(state) == self.model.state.as_ref() {
                of_state = probability;
            }
        }
        Ok((sums, of_state))
    }
}

/// The state with one group of a size more or fewer.
fn changed(state: &[(usize, usize)], size: usize, change: isize) -> Vec<(usize, usize)> {
    let mut next = state.to_vec();
    match next.binary_search_by_key(&size, |(size, _)| *size) {
        Ok(place) => next[place].1 = next[place].1.saturating_add_signed(change),
        Err(place) => next.insert(place, (size, 1)),
    }
    next.retain(|(_, count)| *count > 0);
    next
}
