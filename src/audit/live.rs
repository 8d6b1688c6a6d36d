//! Auditing code that can be asked: along the sweeps, and wherever a search leads.

use super::judge::Outcome;
use super::library::Library;
use super::observation::Observation;
use super::report::as_words;
use super::tally::{BATCH, Tally};
use super::{Finding, Remark};
use crate::budget::in_parallel;
use crate::error::{Error, Result};
use crate::input::{Grid, Params, Point};
use crate::query::round_to_doubles;

pub(super) struct Live<'a> {
    pub grid: &'a Grid,
    pub library: &'a mut dyn Library,
    pub tally: Tally<'a>,
}

impl Live<'_> {
    /// The doubles at a point, unless the model refuses them. Such a case is put to no library.
    fn inputs(grid: &Grid, judge: &super::judge::Judge, point: &Point) -> Result<Params, Remark> {
        let refused = |place: String, error: Error| Remark { place, text: String::new(), reason: error.to_string() };
        let params = grid.params(point).and_then(|params| round_to_doubles(&params));
        let params = params.map_err(|error| refused("the sweeps".into(), error))?;
        match judge.task.case(&judge.inputs(&params)) {
            Ok(_) => Ok(params),
            Err(error) => Err(refused(as_words(&judge.shown(&params)), error)),
        }
    }

    /// Asks, judges and counts the cases, and shows each with its outcomes to `watch`.
    pub fn try_all<T: Sync>(
        &mut self,
        cases: &[T],
        point: impl Fn(&T) -> Point + Sync,
        mut watch: impl FnMut(&T, &[Outcome]),
    ) -> Result<()> {
        let (grid, judge) = (self.grid, self.tally.judge);
        let (mut asked, mut inputs) = (Vec::new(), Vec::new());
        for (case, params) in cases.iter().zip(in_parallel(cases, |case| Self::inputs(grid, judge, &point(case)))?) {
            match params {
                Ok(params) => {
                    asked.push(case);
                    inputs.push(params);
                }
                Err(remark) => self.tally.count(&Outcome::OutOfDomain(remark)),
            }
        }
        let claims = self.library.ask(&inputs)?;
        let observations = inputs.into_iter().zip(claims).map(|(params, claims)| Observation { params, claims });
        self.tally.observe(observations.collect(), |at, outcomes| watch(asked[at], outcomes))
    }

    /// The findings at one point, which are not counted.
    pub fn try_aside(&mut self, point: &Point) -> Result<Vec<Finding>> {
        let Ok(params) = Self::inputs(self.grid, self.tally.judge, point) else { return Ok(Vec::new()) };
        let claims = self.library.ask(std::slice::from_ref(&params))?.swap_remove(0);
        Ok(self
            .tally
            .judge
            .judge(&Observation { params, claims })
            .iter()
            .filter_map(Outcome::finding)
            .cloned()
            .collect())
    }

    /// The same as [`try_all`](Self::try_all), for every case of the sweeps.
    pub fn sweep(&mut self, mut watch: impl FnMut(&u64, &[Outcome])) -> Result<()> {
        let grid = self.grid;
        (0..grid.len()).step_by(BATCH).try_for_each(|first| {
            self.try_all(
                &Vec::from_iter(first..grid.len().min(first + BATCH as u64)),
                |case| grid.point(*case),
                &mut watch,
            )
        })
    }
}
