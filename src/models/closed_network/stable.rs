//! Convolution, in positive numbers only. Argued in `proofs/networks.md`.
//!
//! A series has a coefficient for each population. A station with s servers multiplies it by
//! Σ_{j<s} xʲ/j! + (xˢ/s!)/(1 − x/s), where x = Σ D_c·z_c.

use super::evaluate::Means;
use super::{ClosedNetwork, Station};
use crate::budget::{advance, tick};
use crate::error::Result;
use crate::models::lattice::Lattice;
use crate::num::{Algebra, Arithmetic, Kernel};

pub(super) fn means<A: Arithmetic>(ar: &A, network: &ClosedNetwork, with_numbers: bool) -> Result<Means<A::Num>> {
    let mut values = ar.positive(&Convolution { network, with_numbers }, &[])?;
    let normaliser = values.remove(0);
    let mut rows = values.chunks(network.classes()).map(<[_]>::to_vec);
    Ok(Means { normaliser, throughputs: rows.next().unwrap_or_default(), numbers: rows.collect() })
}

/// Its values are the normaliser, the throughputs, and then the numbers station by station.
struct Convolution<'a> {
    network: &'a ClosedNetwork,
    with_numbers: bool,
}

/// Products of series.
struct Series<'a, A> {
    ar: &'a A,
    network: &'a ClosedNetwork,
    lattice: Lattice<'a>,
}

impl<A: Arithmetic> Series<'_, A> {
    /// Π (Z_c·z_c)^n_c/n_c!
    fn of_thinking(&self) -> Result<Vec<A::Num>> {
        let ar = self.ar;
        let think = ar.rationals(&self.network.think);
        let mut series: Vec<A::Num> = Vec::with_capacity(self.lattice.len);
        self.lattice.for_each(|at, n| {
            let class = n.iter().position(|count| *count > 0);
            series.push(
                class.map_or_else(
                    || ar.one(),
                    |c| ar.over(series[at - self.lattice.strides[c]].clone() * &think[c], n[c]),
                ),
            );
            tick(at)
        })?;
        Ok(series)
    }

    /// The terms of x/`divisor`: each class that visits the station, and its coefficient.
    fn terms(&self, station: &Station, divisor: usize) -> Vec<(usize, A::Num)> {
        let visitors = self.network.present().filter(|c| station.demands[*c].is_positive());
        visitors.map(|c| (c, self.ar.over(self.ar.rational(&station.demands[c]), divisor))).collect()
    }

    /// The coefficient at the population `n`, whose number is `at`, of `terms` times `series`.
    #[inline]
    fn coefficient(&self, terms: &[(usize, A::Num)], series: &[A::Num], at: usize, n: &[usize]) -> A::Num {
        let with_customers = terms.iter().filter(|(c, _)| n[*c] > 0);
        self.ar.dot(with_customers.map(|(c, factor)| (factor, &series[at - self.lattice.strides[*c]])))
    }

    /// series /= 1 − x/s
    fn divide(&self, series: &mut [A::Num], station: &Station) -> Result<()> {
        let terms = self.terms(station, self.network.usable_servers(station));
        self.lattice.for_each(|at, n| {
            let earlier = self.coefficient(&terms, series, at, n);
            series[at] += &earlier;
            tick(at)
        })
    }

    /// Multiplies `series` by the station's.
    fn include(&self, series: &mut [A::Num], station: &Station) -> Result<()> {
        match self.network.usable_servers(station) {
            1 => self.divide(series, station),
            _ => self.include_with_busy_part(series, station).map(drop),
        }
    }

    /// The same, and it gives the part of the product in which all the station's servers are busy.
    fn include_with_busy_part(&self, series: &mut [A::Num], station: &Station) -> Result<Vec<A::Num>> {
        let servers = self.network.usable_servers(station);
        let mut power = series.to_vec();
        let mut lower = series.to_vec();
        for j in 1..=servers {
            let terms = self.terms(station, j);
            std::mem::swap(&mut power, &mut lower);
            self.lattice.for_each(|at, n| {
                power[at] = self.coefficient(&terms, &lower, at, n);
                if j < servers {
                    series[at] += &power[at];
                }
                tick(at)
            })?;
        }
        self.divide(&mut power, station)?;
        series.iter_mut().zip(&power).for_each(|(sum, all_busy)| *sum += all_busy);
        Ok(power)
    }

    /// The coefficient of a·b at the whole population less one customer of class c.
    fn one_short(&self, a: &[A::Num], b: &[A::Num], c: usize) -> A::Num {
        let last = self.lattice.len - 1 - self.lattice.strides[c];
        let whole = self.network.population[c];
        let fitting = (0..=last).filter(|at| at / self.lattice.strides[c] % (whole + 1) < whole);
        self.ar.dot(fitting.map(|at| (&a[at], &b[last - at])))
    }
}

impl Kernel for Convolution<'_> {
    fn run<A: Arithmetic>(&self, ar: &A, _: &[A::Num]) -> Result<Vec<A::Num>> {
        let network = self.network;
        let series = Series { ar, network, lattice: network.lattice()? };
        let stations = network.stations.len();
        let passes = if self.with_numbers { 2 * stations } else { stations };

        // For each station, the series up to it in which a state is weighted by the customers who wait there.
        let mut queues = Vec::new();
        let mut all = series.of_thinking()?;
        for (k, station) in network.stations.iter().enumerate() {
            advance("convolution", k, passes)?;
            if self.with_numbers {
                let mut queue = series.include_with_busy_part(&mut all, station)?;
                series.divide(&mut queue, station)?;
                queues.push(queue);
            } else {
                series.include(&mut all, station)?;
            }
        }
        let last = series.lattice.len - 1;
        let normaliser = &all[last];
        let mut throughputs = ar.zeros(network.classes());
        network.present().for_each(|c| throughputs[c] = all[last - series.lattice.strides[c]].clone() / normaliser);

        let mut numbers = Vec::new();
        let mut later: Vec<A::Num> = (0..=last).map(|at| ar.int(usize::from(at == 0))).collect();
        for (k, (station, queue)) in network.stations.iter().zip(queues).enumerate().rev() {
            advance("convolution", passes - k - 1, passes)?;
            let mut row = ar.zeros(network.classes());
            for (c, demand) in series.terms(station, 1) {
                let waiting =
                    ar.over(series.one_short(&queue, &later, c), network.usable_servers(station)) / normaliser;
                row[c] = (waiting + &throughputs[c]) * &demand;
            }
            numbers.push(row);
            if k > 0 {
                series.include(&mut later, station)?;
            }
        }
        Ok(std::iter::once(normaliser.clone()).chain(throughputs).chain(numbers.into_iter().rev().flatten()).collect())
    }
}
