//! Van Doorn and Panken's link, shared by classes that arrive in geometric batches.

mod occupancy;
mod recursion;

use super::info::{Quantity, amount, method, parameter, probability};
use super::{End, Indices, Key, Kind, Limit, Model, ModelInfo, Sheet, Wanted};
use crate::error::{Result, refuse};
use crate::input::{Domain, Params};
use crate::kernels::{enumerate, markov};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Cost, Rational, size_in_bits};
use recursion::Recursion;

pub(crate) struct BatchLoss {
    capacity: usize,
    classes: Vec<Class>,
    state: Option<Vec<usize>>,
}

struct Class {
    /// c, the units that one customer takes.
    demand: usize,
    /// ν, the rate of batches.
    rate: Rational,
    /// 1/μ
    holding: Rational,
    /// r, the chance that a batch goes on.
    ratio: Rational,
}

impl Class {
    /// ν/μ
    fn load<A: Arithmetic>(&self, ar: &A) -> A::Num {
        ar.rational(&self.rate) * &ar.rational(&self.holding)
    }

    /// The weights (3) of 0 to `most` customers, in a form that holds at r = 0 too.
    fn weights<A: Arithmetic>(&self, ar: &A, most: usize) -> impl Iterator<Item = A::Num> {
        let (load, ratio) = (self.load(ar), ar.rational(&self.ratio));
        (0..=most).scan(ar.one(), move |weight, x| {
            let next = ar.over((ar.times(ratio.clone(), x) + &load) * weight, x + 1);
            Some(std::mem::replace(weight, next))
        })
    }
}

const fn congestion(name: &'static str, about: &'static str) -> Quantity {
    probability(name, about)
        .by("i")
        .counted_from_one()
        .rising(&["rate", "mean", "holding"])
        .falling(&["capacity"])
        .on_the_whole()
}

impl Model for BatchLoss {
    const INFO: &'static ModelInfo = &ModelInfo {
        name: "batch-loss",
        about: "a link shared by classes that arrive in geometric batches (van Doorn and Panken); Kaufman–Roberts at r = 0",
        parameters: &[
            parameter("capacity", Kind::Whole, "N, the units of the link"),
            parameter("demand", Kind::Wholes, "c, the units that a customer of each class takes"),
            parameter("rate", Kind::Reals, "ν, the rate of each class's batches; give this or `mean`").optional(),
            parameter("holding", Kind::Reals, "1/μ, each class's mean holding time").or("1"),
            parameter("r", Kind::Reals, "with `rate`: a batch has size j with chance (1 − r)·r^(j−1); 0 if absent")
                .optional(),
            parameter("mean", Kind::Reals, "each class's mean number of customers on an endless link").optional(),
            parameter("peakedness", Kind::Reals, "with `mean`: that number's variance over its mean; 1 if absent")
                .optional(),
            parameter("state", Kind::Wholes, "a number of customers of each class").optional(),
        ],
        quantities: &[
            congestion("blocking", "the share of class i's customers lost (10)"),
            congestion("time_congestion", "the share of time without room for class i"),
            probability("occupancy", "the share of time with j units busy (9)").by("j"),
            amount("mean_busy", "the mean number of busy units")
                .rising(&["rate", "mean", "holding", "capacity"])
                .on_the_whole(),
            amount("carried", "the mean number of class i's customers in service").by("i").counted_from_one(),
            probability("state_probability", "the share of time in `state` (2)"),
        ],
        methods: &[
            method("stable", "one running geometric sum for each class, O(NK)"),
            method("printed", "the recursion (9), O(N²K)"),
            method("enumerate", "the product form (2), state by state"),
            method("convolve", "the product of the classes' generating functions"),
            method("chain", "the balance equations (1)"),
        ],
        example: "capacity=30 demand=1,4 rate=10,2 holding=1 r=1/4",
    };
    const LADDER: Option<&'static str> = Some("capacity");

    fn new(params: &Params) -> Result<Self> {
        let capacity = params.whole("capacity", 0..=limits::LINEAR)?;
        let fitted = params.has("mean");
        if fitted == params.has("rate") || params.has(if fitted { "r" } else { "peakedness" }) {
            refuse!("batch-loss needs either `rate` and `r`, or `mean` and `peakedness`");
        }
        let count =
            params.iter().filter(|(name, _)| *name != "state").map(|(_, value)| value.items().len()).max().unwrap_or(1);
        let list = |name: &str, domain: Domain, absent: u8| match params.has(name) {
            true => params.stretched(name, params.reals(name, domain)?, count),
            false => Ok(vec![Rational::from(absent); count]),
        };
        let demands = params.stretched("demand", params.wholes("demand", 1..=usize::MAX >> 8)?, count)?;
        let (holdings, traffic) = (
            list("holding", Domain::Positive, 1)?,
            list(if fitted { "mean" } else { "rate" }, Domain::NonNegative, 0)?,
        );
        let shapes = if fitted { list("peakedness", Domain::AtLeastOne, 1)? } else { list("r", Domain::Ratio, 0)? };
        let class = |(((demand, holding), traffic), shape): (((usize, Rational), Rational), Rational)| match fitted {
            // (13) and (14)
            true => Class { demand, rate: traffic / &shape / &holding, holding, ratio: 1 - shape.recip() },
            false => Class { demand, rate: traffic, holding, ratio: shape },
        };
        let classes: Vec<Class> = demands.into_iter().zip(holdings).zip(traffic).zip(shapes).map(class).collect();
        let state = params
            .has("state")
            .then(|| params.stretched("state", params.wholes("state", 0..=limits::LINEAR)?, count))
            .transpose()?;
        let model = Self { capacity, classes, state };
        if model.state.as_ref().is_some_and(|state| model.units(state) > capacity) {
            return Err(params.bad("state", format_args!("it must fit in capacity={capacity}")));
        }
        Ok(model)
    }

    fn indices(&self, quantity: &str) -> Indices {
        if quantity == "occupancy" { 0..=self.capacity } else { 1..=self.classes.len() }.into()
    }

    fn lacks(&self, quantity: &str) -> Option<&'static str> {
        (quantity == "state_probability" && self.state.is_none()).then_some("needs `state`")
    }

    fn cost(&self, method: &str, keys: &[Key], _: u32) -> Result<Cost> {
        let (n, k) = (self.capacity as f64 + 1.0, self.classes.len() as f64);
        let demands = || self.classes.iter().map(|class| class.demand);
        let size =
            |class: &Class| size_in_bits(&class.rate) + size_in_bits(&class.holding) + size_in_bits(&class.ratio);
        let bits = 64.0 + n * (n.log2() + self.classes.iter().map(size).fold(0.0, f64::max));
        Ok(match method {
            "stable" => {
                let rings: f64 =
                    demands().filter(|demand| *demand <= self.capacity).map(|demand| 2.0 * demand as f64).sum();
                Cost::of(n * (2.0 * k + 1.0))
                    .storing(rings)
                    .with_fractions(bits, if keys.wants("occupancy") { keys.len() as f64 } else { 1.0 })
            }
            "enumerate" => enumerate::cost(self.capacity, demands())?,
            "chain" => markov::cost(enumerate::count_states(self.capacity, demands(), limits::CHAIN_STATES))?,
            _ => {
                let steps = demands().map(|demand| n * (n / demand as f64 + 4.0) / 2.0).sum();
                Cost::of(steps).storing(3.0 * n).with_fractions(bits, steps)
            }
        })
    }

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        if method != "stable" {
            return self.by_occupancy(ar, method, sheet);
        }
        sheet.set_all(ar.positive(&Recursion { model: self, rungs: &[self.capacity], keys: sheet.keys }, &[])?);
        Ok(())
    }

    fn climb<A: Arithmetic>(&self, ar: &A, rungs: &[usize], keys: &[Key]) -> Result<Vec<A::Num>> {
        if keys.wants("occupancy") || keys.wants("state_probability") {
            refuse!("the states differ from one capacity to the next");
        }
        ar.positive(&Recursion { model: self, rungs, keys }, &[])
    }

    fn limit(&self, key: Key, parameter: &str, end: End) -> Option<Limit> {
        let offered = |class: &Class| class.rate.clone() * &class.holding * class.demand / (1 - class.ratio.clone());
        match (key.index, parameter, end) {
            (_, _, End::Low) => None,
            (Some(class), "capacity", _) => self.classes[class - 1].rate.is_positive().then(|| Limit::at(0)),
            (None, "capacity", _) => Some(Limit::at(self.classes.iter().map(offered).sum::<Rational>())),
            (None, ..) => Some(Limit::at(self.capacity)),
            (Some(_), ..) => None,
        }
    }
}

impl BatchLoss {
    /// The units that a state takes.
    fn units(&self, state: &[usize]) -> usize {
        state
            .iter()
            .zip(&self.classes)
            .fold(0, |units: usize, (x, class)| units.saturating_add(x.saturating_mul(class.demand)))
    }

    /// The weight (2) of the given state, where that of the empty one is 1.
    fn state_weight<A: Arithmetic>(&self, ar: &A) -> A::Num {
        let factors =
            self.state.iter().flatten().zip(&self.classes).filter_map(|(x, class)| class.weights(ar, *x).last());
        factors.fold(ar.one(), |product, factor| product * &factor)
    }
}
