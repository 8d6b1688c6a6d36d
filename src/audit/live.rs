//! Auditing code that can be asked: along the sweeps, and wherever a search leads.

use super::judge::{Judge, Outcome};
use super::library::{Asked, Library};
use super::observation::Observation;
use super::report::as_words;
use super::tally::{BATCH, Tally};
use super::{Finding, Remark};
use crate::budget::in_parallel;
use crate::error::{Error, Result};
use crate::input::{Grid, Point};
use crate::memory::require_room;
use crate::query::{changes_as_doubles, round_to_doubles};

/// Cases that are read at a time, before it is known how many values they have.
const READ_AHEAD: usize = 64;
/// A batch is put to the library once it has so many values.
const BATCH_VALUES: usize = 1 << 16;
/// A value's claim, its truth and its finding.
const BYTES_OF_A_VALUE: f64 = 1500.0;

pub(super) struct Live<'a> {
    pub grid: &'a Grid,
    pub library: &'a mut dyn Library,
    pub tally: Tally<'a>,
}

/// The case at a point, and what doubles change of it. One that the model refuses is put to no library.
fn admit(grid: &Grid, judge: &Judge, point: &Point) -> Result<(Asked, Vec<String>), Outcome> {
    let refused = |place: String, error: Error| {
        Outcome::not_judged(&error, Remark { place, text: String::new(), reason: error.to_string() })
    };
    let of_the_sweeps = |error: Error| refused("the sweeps".into(), error);
    let exact = grid.params(point).map_err(of_the_sweeps)?;
    let params = round_to_doubles(judge.task.info, &exact).map_err(of_the_sweeps)?;
    let case = judge.task.case(&judge.inputs(&params));
    let case = case.and_then(|case| require_room(case.keys().len() as f64 * BYTES_OF_A_VALUE).map(|()| case));
    let case = case.map_err(|error| refused(as_words(&judge.shown(&params)), error))?;
    let changes = changes_as_doubles(judge.task.info, &exact, &params);
    Ok((Asked { params, case }, changes))
}

impl Live<'_> {
    fn observe(&mut self, asked: Vec<Asked>) -> Result<Vec<Observation>> {
        let claims = self.library.ask(&asked)?;
        let observation = |(Asked { params, case }, claims)| Observation { params, claims, case: Some(case) };
        Ok(asked.into_iter().zip(claims).map(observation).collect())
    }

    fn judge_batch<T>(&mut self, batch: Vec<(&T, Asked)>, watch: &mut impl FnMut(&T, &[Outcome])) -> Result<()> {
        let (cases, asked): (Vec<&T>, Vec<Asked>) = batch.into_iter().unzip();
        let observations = self.observe(asked)?;
        self.tally.observe(observations, |at, outcomes| watch(cases[at], outcomes))
    }

    /// Asks, judges and counts the cases, and shows each with its outcomes to `watch`.
    pub fn try_all<T: Sync>(
        &mut self,
        cases: &[T],
        point: impl Fn(&T) -> Point + Sync,
        mut watch: impl FnMut(&T, &[Outcome]),
    ) -> Result<()> {
        let grid = self.grid;
        let judge = self.tally.judge;
        let mut batch = Vec::new();
        let mut values = 0;
        for cases in cases.chunks(READ_AHEAD) {
            for (case, admitted) in cases.iter().zip(in_parallel(cases, |case| admit(grid, judge, &point(case)))?) {
                match admitted {
                    Ok((asked, changes)) => {
                        changes.into_iter().for_each(|change| self.tally.note(change));
                        values += asked.case.keys().len();
                        batch.push((case, asked));
                    }
                    Err(refusal) => self.tally.count(&refusal),
                }
                if values >= BATCH_VALUES {
                    self.judge_batch(std::mem::take(&mut batch), &mut watch)?;
                    values = 0;
                }
            }
        }
        self.judge_batch(batch, &mut watch)
    }

    /// The findings at one point, which are not counted.
    pub fn try_aside(&mut self, point: &Point) -> Result<Vec<Finding>> {
        let Ok((asked, _)) = admit(self.grid, self.tally.judge, point) else { return Ok(Vec::new()) };
        let outcomes = self.tally.judge.judge(&self.observe(vec![asked])?[0]);
        Ok(outcomes.iter().filter_map(Outcome::finding).cloned().collect())
    }

    /// The same as [`try_all`](Self::try_all), for every case of the sweeps.
    pub fn sweep(&mut self, mut watch: impl FnMut(&u64, &[Outcome])) -> Result<()> {
        let grid = self.grid;
        (0..grid.len()).step_by(BATCH).try_for_each(|first| {
            let cases = Vec::from_iter(first..grid.len().min(first + BATCH as u64));
            self.try_all(&cases, |case| grid.point(*case), &mut watch)
        })
    }
}
