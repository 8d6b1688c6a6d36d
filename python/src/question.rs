//! What Python asks, with every value in the command line's notation.

use crate::errors::InputError;
use pyo3::prelude::*;
use qref::cli::embed::with_arithmetic;
use qref::{Budget, Query, Result};
use std::time::Duration;

/// The fields of `queueref._arguments.Question`.
#[derive(FromPyObject)]
pub struct Question {
    model: String,
    params: Vec<(String, String)>,
    only: Vec<String>,
    all: bool,
    sought: Option<String>,
    method: Option<String>,
    digits: u32,
    arith: Option<String>,
    rational: Option<String>,
    bits: Option<u32>,
    pub time_limit: Option<f64>,
}

/// A time that the user has given in seconds.
pub fn duration(name: &str, seconds: f64) -> PyResult<Duration> {
    /// Longer than anyone waits, and short enough to add to the clock.
    const MOST_SECONDS: f64 = 1e9;
    if seconds > 0.0 {
        Ok(Duration::from_secs_f64(seconds.min(MOST_SECONDS)))
    } else {
        Err(InputError::new_err(format!("{name}={seconds}: allowed is a number of seconds above 0")))
    }
}

pub fn budget(time_limit: Option<f64>) -> PyResult<Budget> {
    time_limit.map_or(Ok(Budget::unlimited()), |seconds| duration("time_limit", seconds).map(Budget::within))
}

impl Question {
    pub fn query(&self) -> Result<Query> {
        let mut query = Query::new(&self.model).digits(self.digits);
        query = self.params.iter().fold(query, |query, (name, value)| query.set(name, value));
        query = self.only.iter().fold(query, |query, quantity| query.only(quantity));
        query = self.sought.iter().fold(query, |query, name| query.solve_for(name));
        query = self.method.iter().fold(query, |query, method| query.method(method));
        query = if self.all { query.all() } else { query };
        with_arithmetic(query, self.arith.as_deref(), self.rational.as_deref(), self.bits)
    }
}
