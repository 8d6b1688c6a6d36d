//! A model, a method and some quantities: one formula.

use super::{End, Key, Limit, ModelInfo, Sheet, System};
use crate::answer::Answer;
use crate::error::{Result, refuse};
use crate::input::{Params, Value, number};
use crate::limits;
use crate::memory::require_room;
use crate::num::{Algebra, Arithmetic, Cost, Formula, Magnitude};
use std::sync::Arc;

/// What a key and its value take at the least, in whichever command.
const BYTES_OF_A_KEY: f64 = 300.0;

#[derive(Clone)]
pub(crate) struct Problem {
    pub info: &'static ModelInfo,
    pub keys: Arc<[Key]>,
    pub method: &'static str,
    system: Arc<System>,
    /// The vectors that were left out for their length.
    omitted: Vec<&'static str>,
}

impl Problem {
    /// The quantities in `only`, or all of them, by the method that is best in doubles.
    pub fn new(info: &'static ModelInfo, params: &Params, only: &[Key]) -> Result<Self> {
        Self::of_system(info, Arc::new(System::read(info, &Self::complete(info, params)?)?), only)
    }

    /// Other quantities of the same system.
    pub fn asking(&self, only: &[Key]) -> Result<Self> {
        Self::of_system(self.info, self.system.clone(), only)
    }

    fn of_system(info: &'static ModelInfo, system: Arc<System>, only: &[Key]) -> Result<Self> {
        let mut chosen = Selection { info, system: &system, keys: Vec::new(), omitted: Vec::new() };
        if only.is_empty() {
            chosen.select_all();
        }
        only.iter().try_for_each(|key| chosen.select(*key))?;
        let Selection { mut keys, omitted, .. } = chosen;
        if only.len() > 1 {
            let mut seen = std::collections::HashSet::new();
            keys.retain(|key| seen.insert(*key));
        }
        Ok(Self { info, keys: keys.into(), method: system.default_method(), system, omitted })
    }

    /// Checks the parameters' names, and fills in the defaults.
    pub fn complete(info: &ModelInfo, given: &Params) -> Result<Params> {
        given.iter().try_for_each(|(name, _)| info.parameter(name).map(drop))?;
        let mut params = given.clone();
        for parameter in info.parameters.iter().filter(|parameter| !given.has(parameter.name)) {
            match parameter.default {
                Some(text) => {
                    params.set(parameter.name, number(text).map_or_else(|| Value::Word(text.into()), Value::Number))
                }
                None if parameter.required => {
                    let (model, name, about, example) = (info.name, parameter.name, parameter.about, info.example);
                    refuse!("{model} needs `{name}`: {about}. For example: {model} {example}");
                }
                None => {}
            }
        }
        Ok(params)
    }

    /// The same by another method, unless that does not apply or is past a limit.
    pub fn by(&self, method: &str, goal: u32) -> Result<Self> {
        let problem = Self { method: self.info.method(method)?, ..self.clone() };
        let cost = problem.forecast(goal).map_err(|error| error.about(&format!("method {method}")))?;
        let bits = cost.bits_for(goal);
        cost.require_within_limits(bits, cost.seconds(bits))
            .map_err(|error| error.about(&format!("method {method}")))?;
        Ok(problem)
    }

    /// The forecast seconds to reach `goal` bits by a method.
    fn seconds(&self, method: &str, goal: u32) -> Result<f64> {
        self.system.cost(method, &self.keys, goal).map(|cost| cost.seconds(cost.bits_for(goal)))
    }

    /// The fastest of the other methods, if it is forecast to take less than `seconds`.
    fn rival(&self, goal: u32, seconds: f64) -> Option<&'static str> {
        let others = self.info.methods.iter().filter(|other| other.name != self.method);
        let timed = others.filter_map(|other| Some((self.seconds(other.name, goal).ok()?, other.name)));
        timed.filter(|(needed, _)| *needed < seconds).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name)
    }

    /// The same by the method that is forecast to reach `goal` bits soonest.
    pub fn by_fastest(&self, goal: u32) -> Result<Self> {
        let own = self.seconds(self.method, goal);
        // Another method must promise a clear gain, and the forecasts must not outlast the work.
        let to_beat = own.as_ref().map_or(f64::INFINITY, |own| own / 2.0);
        match (to_beat > 2e-4).then(|| self.rival(goal, to_beat)).flatten() {
            Some(fastest) => self.by(fastest, goal),
            None => own.and_then(|_| self.by(self.method, goal)),
        }
    }

    /// The same by another method, if there is one that is not far slower.
    pub fn by_another(&self, goal: u32) -> Option<Self> {
        let affordable = (20.0 * self.seconds(self.method, goal).ok()?).max(0.1);
        self.by(self.rival(goal, affordable)?, goal).ok()
    }

    fn forecast(&self, goal: u32) -> Result<Cost> {
        let keys = self.keys.len() as f64;
        let cost = self.system.cost(self.method, &self.keys, goal)?;
        Ok(cost.and(Cost::of(keys).storing(3.0 * keys).with_fractions(0.0, keys)))
    }

    /// See [`Model::limit`](super::Model::limit).
    pub fn limit(&self, parameter: &str, end: End) -> Option<Limit> {
        self.system.limit(*self.keys.first()?, parameter, end)
    }

    /// An answer with all but its numbers.
    pub fn blank_answer(&self) -> Answer {
        let mut answer = Answer { model: self.info.name.into(), method: self.method.into(), ..Answer::default() };
        self.system.annotate(&mut answer);
        let note =
            |name| format!("{name} is left out for its length. Ask for it with --only {name}, or for single entries.");
        answer.notes.extend(self.omitted.iter().map(note));
        answer
    }
}

/// The keys of a problem, while they are gathered.
struct Selection<'a> {
    info: &'static ModelInfo,
    system: &'a System,
    keys: Vec<Key>,
    omitted: Vec<&'static str>,
}

impl Selection<'_> {
    fn select_all(&mut self) {
        for quantity in self.info.quantities.iter().filter(|quantity| self.system.lacks(quantity.name).is_none()) {
            let (name, shown) = (quantity.name, self.system.indices(quantity.name).shown);
            match quantity.index {
                None => self.keys.push(Key { name, index: None }),
                Some(_) if shown.clone().count() > limits::DEFAULT_ENTRIES => self.omitted.push(name),
                Some(_) => self.keys.extend(shown.map(|index| Key { name, index: Some(index) })),
            }
        }
    }

    fn select(&mut self, key: Key) -> Result<()> {
        if let Some(reason) = self.system.lacks(key.name) {
            refuse!("{key} {reason}");
        }
        let indices = self.system.indices(key.name);
        let allowed = *indices.shown.start()..=indices.last.max(*indices.shown.end());
        match key.index {
            Some(index) if !allowed.contains(&index) => {
                refuse!("{key}: the index must be from {} to {}", allowed.start(), allowed.end())
            }
            None if self.info.quantity(key.name)?.index.is_some() => {
                require_room((self.keys.len() + indices.shown.clone().count()) as f64 * BYTES_OF_A_KEY)?;
                self.keys.extend(indices.shown.map(|index| Key { index: Some(index), ..key }));
            }
            _ => self.keys.push(key),
        }
        Ok(())
    }
}

/// A problem, in an arithmetic that is taken as it comes.
struct Direct<'a>(&'a Problem);

impl Formula for Direct<'_> {
    fn evaluate<A: Arithmetic>(&self, ar: &A) -> Result<Vec<A::Num>> {
        let mut sheet = Sheet::new(&self.0.keys);
        self.0.system.evaluate(ar, self.0.method, &mut sheet)?;
        let mut values = sheet.finish()?;
        if self.0.method == "stable" && !ar.encloses() {
            // Rounding may lift a probability just above 1.
            for (key, value) in self.0.keys.iter().zip(&mut values) {
                if (Magnitude::ONE..Magnitude::new(1.001)).contains(&ar.magnitude(value))
                    && self.0.info.quantity(key.name)?.probability
                    && ar.is_positive(&(value.clone() - &ar.one()))
                {
                    *value = ar.one();
                }
            }
        }
        Ok(values)
    }
}

impl Formula for Problem {
    fn evaluate<A: Arithmetic>(&self, ar: &A) -> Result<Vec<A::Num>> {
        // A printed formula overflows where it would for anyone who typed it in.
        if matches!(self.method, "printed" | "poisson") {
            Direct(self).evaluate(ar)
        } else {
            ar.rescaled(&Direct(self))
        }
    }

    fn cost(&self, goal: u32) -> Cost {
        self.forecast(goal).unwrap_or_default()
    }
}

/// A problem at many values of its model's ladder, the largest of them its own. The keys' values
/// come for one rung after another.
pub(crate) struct Ladder<'a> {
    pub top: &'a Problem,
    pub rungs: &'a [usize],
}

impl Formula for Ladder<'_> {
    fn evaluate<A: Arithmetic>(&self, ar: &A) -> Result<Vec<A::Num>> {
        self.top.system.climb(ar, self.rungs, &self.top.keys)
    }

    fn cost(&self, goal: u32) -> Cost {
        let values = (self.rungs.len() * self.top.keys.len()) as f64;
        self.top.cost(goal).and(Cost::of(values).storing(values).with_fractions(0.0, values))
    }
}
