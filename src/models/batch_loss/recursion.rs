//! The O(NK) recursion. `proofs/coq/Recursion.v` proves it equal to (9).

use super::{BatchLoss, Class};
use crate::budget::tick;
use crate::error::Result;
use crate::models::{Key, Sheet, Wanted};
use crate::num::{Algebra, Arithmetic, Integer, Kernel, Number, Rational};
use std::collections::BTreeMap;

/// How many steps share one clearing of denominators.
const BLOCK: usize = 48;

/// The keys' values at each of the increasing capacities in `rungs`.
pub(super) struct Recursion<'a> {
    pub model: &'a BatchLoss,
    pub rungs: &'a [usize],
    pub keys: &'a [Key],
}

/// One class's running sums u(j) = q(j) + r·u(j − c).
struct Sums<T> {
    /// c·ν/μ
    weight: T,
    /// r, unless it is 0.
    ratio: Option<T>,
    /// The last c sums; u(j) is at j mod c. Empty for a class wider than the link.
    ring: Vec<T>,
    at: usize,
    /// The total of the sums that have left the ring, if it is wanted.
    spent: Option<T>,
}

/// The recursion after some steps. Every number is `scale` times its value for q(0) = 1.
struct State<T> {
    sums: Vec<Sums<T>>,
    /// The last weights q(j), at j modulo their number.
    recent: Vec<T>,
    total: T,
    scale: T,
}

impl<T: Number> State<T> {
    /// From j − 1 to j, where j·q(j) = Σ c·(ν/μ)·u(j − c).
    fn step<A: Arithmetic<Num = T>>(&mut self, ar: &A, j: usize, zero: &T) {
        let place = j % self.recent.len();
        let q = &mut self.recent[place];
        q.clone_from(zero);
        for sums in &mut self.sums {
            sums.at = if sums.at + 1 < sums.ring.len() { sums.at + 1 } else { 0 };
            if let Some(oldest) = sums.ring.get(sums.at) {
                ar.add_mul(q, &sums.weight, oldest);
            }
        }
        ar.div_int(q, j);
        self.total += q;
        for sums in &mut self.sums {
            let Some(u) = sums.ring.get_mut(sums.at) else { continue };
            if let Some(spent) = &mut sums.spent {
                *spent += u;
            }
            match &sums.ratio {
                Some(ratio) => {
                    *u *= ratio;
                    *u += q;
                }
                None => u.clone_from(q),
            }
        }
    }

    fn multiply(&mut self, factor: &T) {
        let sums = self.sums.iter_mut().flat_map(|sums| sums.ring.iter_mut().chain(&mut sums.spent));
        sums.chain(&mut self.recent).chain([&mut self.total, &mut self.scale]).for_each(|x| *x *= factor);
    }
}

impl Recursion<'_> {
    fn start<A: Arithmetic>(&self, ar: &A) -> State<A::Num> {
        let BatchLoss { capacity, classes, .. } = self.model;
        let ring = |len: usize| (0..len).map(|j| ar.int(usize::from(j == 0))).collect();
        let width = |class: &Class| if class.demand <= *capacity { class.demand } else { 0 };
        let sums = |class: &Class| Sums {
            weight: ar.times(class.load(ar), class.demand),
            ratio: (!class.ratio.is_zero()).then(|| ar.rational(&class.ratio)),
            ring: ring(width(class)),
            at: 0,
            spent: (self.keys.wants("carried") || self.keys.wants("mean_busy")).then(|| ar.zero()),
        };
        let remembered = classes.iter().filter(|_| self.keys.wants("time_congestion")).map(width).fold(1, usize::max);
        State { sums: classes.iter().map(sums).collect(), recent: ring(remembered), total: ar.one(), scale: ar.one() }
    }

    /// For each j, a whole number that clears the new denominators of step j.
    ///
    /// With D the common denominator of all ν/μ and r, the weight of x customers is ∏(A + kR)/(Dˣ·x!)
    /// for whole A and R = rD. That product cancels every prime of x! that does not divide R.
    fn clearing_factors(&self) -> impl Fn(usize) -> Integer {
        let classes = &self.model.classes;
        let of_class =
            |class: &Class| Rational::from(&class.rate * &class.holding).denom().clone().lcm(class.ratio.denom());
        let common = classes.iter().fold(Integer::from(1), |common, class| common.lcm(&of_class(class)));
        let strides =
            classes.iter().fold(Integer::from(1), |all, class| all.lcm((class.ratio.clone() * &common).numer()));
        move |j| strides.clone().pow_mod(&usize::BITS.into(), &j.into()).unwrap_or_default().gcd(&j.into()) * &common
    }

    fn fill<A: Arithmetic>(&self, ar: &A, capacity: usize, state: &State<A::Num>, sheet: &mut Sheet<A::Num>) {
        let (classes, total) = (&self.model.classes, &state.total);
        let if_it_fits = |i: usize, share: &dyn Fn() -> A::Num| {
            if classes[i - 1].demand > capacity { ar.one() } else { share() / total }
        };
        sheet.put_each("blocking", |i| if_it_fits(i, &|| ar.sum(&state.sums[i - 1].ring)));
        let last = |count: usize| ar.sum((0..count).map(|back| &state.recent[(capacity - back) % state.recent.len()]));
        sheet.put_each("time_congestion", |i| if_it_fits(i, &|| last(classes[i - 1].demand)));
        sheet.put_each("carried", |i| classes[i - 1].load(ar) * &ar.sum(&state.sums[i - 1].spent) / total);
        sheet.put("mean_busy", || {
            ar.dot(state.sums.iter().filter_map(|sums| Some((&sums.weight, sums.spent.as_ref()?)))) / total
        });
        sheet.put("state_probability", || self.model.state_weight(ar) * &state.scale / total);
    }
}

impl Kernel for Recursion<'_> {
    fn run<A: Arithmetic>(&self, ar: &A, _: &[A::Num]) -> Result<Vec<A::Num>> {
        let (mut state, zero, mut reached) = (self.start(ar), ar.zero(), 0);
        // Fractions are kept whole, so that no step needs a gcd.
        let clearing = ar.is_fraction(&zero).then(|| self.clearing_factors());
        let wanted = self.keys.iter().filter(|key| key.name == "occupancy").filter_map(|key| key.index);
        let mut weights: BTreeMap<usize, A::Num> = wanted.map(|j| (j, ar.one())).collect();
        let (mut sheet, mut values) = (Sheet::new(self.keys), Vec::new());
        for &capacity in self.rungs {
            for j in reached + 1..=capacity {
                tick(j)?;
                if let Some(clearing) = clearing.as_ref().filter(|_| j % BLOCK == 1) {
                    state.multiply(&ar.rational(&(j..j + BLOCK).map(clearing).product::<Integer>().into()));
                }
                state.step(ar, j, &zero);
                if let Some(weight) = weights.get_mut(&j) {
                    *weight = state.recent[j % state.recent.len()].clone() / &state.scale;
                }
            }
            reached = capacity;
            self.fill(ar, capacity, &state, &mut sheet);
            if !weights.is_empty() {
                let empty = state.scale.clone() / &state.total;
                sheet.put_each("occupancy", |j| weights[&j].clone() * &empty);
            }
            sheet.drain_into(&mut values)?;
        }
        Ok(values)
    }
}
