//! The M/G/1 queue with a finite waiting room.

use super::{METHODS, Period, RATE, cost, over_starts};
use crate::error::Result;
use crate::input::{Domain, Params};
use crate::laws::{Tails, TimeLaw};
use crate::limits;
use crate::models::info::{amount, parameter, probability};
use crate::models::{End, Indices, Key, Kind, Limit, Model, ModelInfo, Sheet, Wanted};
use crate::num::{Algebra, Arithmetic, Cost, Rational};

pub(crate) struct Mg1k {
    capacity: usize,
    rate: Rational,
    service: TimeLaw,
    load: Rational,
    upto: usize,
}

impl Model for Mg1k {
    const INFO: &'static ModelInfo = &ModelInfo {
        name: "mg1k",
        about: "M/G/1/K: one server and a finite waiting room (Roughan)",
        parameters: &[
            parameter("capacity", Kind::Whole, "N + 1, the most customers present, the one in service included"),
            RATE,
            parameter("service", Kind::Times, "the law of the service time"),
            parameter("upto", Kind::Whole, "the longest blocked run shown").or("10"),
        ],
        quantities: &[
            probability("blocking", "p_N, the share of customers lost").rising(&["rate"]).falling(&["capacity"]),
            probability("occupancy", "the share of time with n present").by("n"),
            amount("mean_number", "the mean number present").rising(&["capacity"]),
            amount("throughput", "the rate of customers served").rising(&["rate", "capacity"]),
            amount("mean_sojourn", "the mean time that an admitted customer stays"),
            amount("busy_served", "R_N(1), the mean number served in a busy period").rising(&["rate", "capacity"]),
            amount("busy_customers", "m, the same with the blocked ones").rising(&["rate", "capacity"]),
            amount("busy_time", "the mean length of a busy period").rising(&["rate", "capacity"]),
            probability("overflow", "p′_N, the chance of more than N present in an endless room")
                .rising(&["rate"])
                .falling(&["capacity"]),
            probability("blocked_run", "the chance that a run of blocked customers has length n")
                .by("n")
                .counted_from_one(),
            amount("mean_blocked_run", "the mean length of such a run"),
        ],
        methods: METHODS,
        example: "capacity=10 rate=0.8 'service=det(mean=1)'",
    };

    fn new(params: &Params) -> Result<Self> {
        let (rate, service) = (params.real("rate", Domain::NonNegative)?, TimeLaw::read(params, "service")?);
        let (capacity, upto) =
            (params.whole("capacity", 1..=limits::CONVOLVED)?, params.whole("upto", 1..=limits::CONVOLVED)?);
        Ok(Self { capacity, load: service.mean() * &rate, rate, service, upto })
    }

    fn indices(&self, quantity: &str) -> Indices {
        match quantity {
            "blocked_run" => Indices { shown: 1..=self.upto, last: limits::CONVOLVED },
            _ => (0..=self.capacity).into(),
        }
    }

    fn lacks(&self, quantity: &str) -> Option<&'static str> {
        match quantity {
            "overflow" if self.load > 1 => Some("needs a load of at most 1"),
            "blocked_run" | "mean_blocked_run" if self.load.is_zero() => Some("needs a load above 0"),
            _ => None,
        }
    }

    fn cost(&self, method: &str, keys: &[Key], goal: u32) -> Result<Cost> {
        let runs = keys.iter().filter(|key| key.name == "blocked_run").count() as f64;
        Ok(cost(method, &self.service, &self.rate, self.capacity - 1, goal)?.and(Cost::of(runs * self.capacity as f64)))
    }

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        let (threshold, rate, service) = (self.capacity - 1, ar.rational(&self.rate), self.service.prepare(ar));
        let arrivals = service.counts(
            ar,
            &rate,
            self.capacity + sheet.keys.last_index("blocked_run").unwrap_or(0),
            Tails::Excess,
        )?;
        let [_, mean_service, _] = service.moments(ar, &ar.one());
        let load = mean_service.clone() * &rate;
        let Period { left: mut seen, starts, served, overflow } =
            Period::new(ar, method, (&service, &rate), &arrivals, threshold)?;
        let customers = load * &served + &ar.one();
        // Arrivals see what departures leave, and time averages.
        seen.push(overflow.clone());
        sheet.put("blocking", || overflow.clone() / &customers);
        sheet.put_each("occupancy", |n| seen[n].clone() / &customers);
        sheet.put("mean_number", || ar.first_moment(&seen) / &customers);
        sheet.put("throughput", || served.clone() * &rate / &customers);
        sheet.put("mean_sojourn", || {
            if self.rate.is_zero() { mean_service.clone() } else { ar.first_moment(&seen) / &served / &rate }
        });
        sheet.put("busy_served", || served.clone());
        sheet.put("busy_customers", || customers.clone());
        sheet.put("busy_time", || served.clone() * &mean_service);
        sheet.put("overflow", || overflow.clone());
        if sheet.keys.wants("blocked_run") || sheet.keys.wants("mean_blocked_run") {
            // A departure makes room, so a run is what one service blocks.
            let runs = over_starts(ar, &starts, arrivals.at_least(), threshold, 1);
            sheet.put_each("blocked_run", |n| over_starts(ar, &starts, &arrivals.mass, threshold, n) / &runs);
            sheet.put("mean_blocked_run", || overflow.clone() / &runs);
        }
        Ok(())
    }

    fn span(params: &Params, quantity: &str, parameter: &str) -> Result<(Rational, Option<Rational>)> {
        if parameter == "capacity" {
            return Ok((1.into(), None));
        }
        let mean = TimeLaw::read(params, "service")?.mean();
        Ok((0.into(), (quantity == "overflow" && !mean.is_zero()).then(|| mean.recip())))
    }

    fn limit(&self, key: Key, parameter: &str, end: End) -> Option<Limit> {
        let (mean, idle) = (self.service.mean(), Rational::from(1) - &self.load);
        let limit = match (key.name, parameter) {
            _ if end == End::Low => return None,
            ("throughput", "rate") if !mean.is_zero() => mean.recip(),
            ("busy_served", "rate") if self.capacity == 1 => 1.into(),
            ("busy_time", "rate") if self.capacity == 1 => mean,
            ("blocking", "capacity") if idle.is_negative() => 1 - self.load.clone().recip(),
            ("overflow", "capacity") if idle.is_zero() => 1.into(),
            ("throughput", "capacity") if idle.is_negative() => mean.recip(),
            ("throughput", "capacity") => self.rate.clone(),
            ("busy_served" | "busy_customers", "capacity") if idle.is_positive() => idle.recip(),
            ("busy_time", "capacity") if idle.is_positive() => mean / idle,
            // Pollaczek and Khinchine's formula.
            ("mean_number", "capacity") if idle.is_positive() => self.service.pairs(&self.rate) / idle + &self.load,
            _ => return None,
        };
        Some(Limit::at(limit))
    }
}
