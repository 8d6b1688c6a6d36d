//! Auditing code that can be asked: along the sweeps, and wherever a search leads.

use super::judge::Outcome;
use super::library::Library;
use super::observation::Observation;
use super::tally::{BATCH, Tally};
use super::{Finding, Remark};
use crate::budget::in_parallel;
use crate::error::Result;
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
        let refused =
            |place: String| move |error: crate::Error| Remark { place, text: String::new(), reason: error.to_string() };
        let params =
            grid.params(point).and_then(|params| round_to_doubles(&params)).map_err(refused("the sweeps".into()))?;
        match judge.task.case(&judge.inputs(&params)) {
            Ok(_) => Ok(params),
            Err(error) => Err(refused(
                params
                    .iter()
                    .map(|(name, value)| format!("{name}={}", value.as_doubles()))
                    .collect::<Vec<_>>()
                    .join(" "),
            )(error)),
        }
    }

    /// Asks, judges and counts. For each point, it returns the worst finding of each verdict.
    pub fn try_all(&mut self, points: &[Point]) -> Result<Vec<Vec<Finding>>> {
        let (grid, judge) = (self.grid, self.tally.judge);
        let (mut cases, mut is_asked) = (Vec::new(), Vec::new());
        for inputs in in_parallel(points, |point| Self::inputs(grid, judge, point))? {
            is_asked.push(inputs.is_ok());
            inputs.map_or_else(|remark| self.tally.count(Outcome::OutOfDomain(remark)), |params| cases.push(params));
        }
        let claims = self.library.ask(&cases)?;
        let observations: Vec<Observation> =
            cases.into_iter().zip(claims).map(|(params, claims)| Observation { params, claims }).collect();
        let mut findings = self.tally.observe(&observations)?.into_iter();
        Ok(is_asked
            .into_iter()
            .map(|asked| if asked { findings.next().unwrap_or_default() } else { Vec::new() })
            .collect())
    }

    /// The findings at one point, which are not counted.
    pub fn try_aside(&mut self, point: &Point) -> Result<Vec<Finding>> {
        let Ok(params) = Self::inputs(self.grid, self.tally.judge, point) else { return Ok(Vec::new()) };
        let claims = self.library.ask(std::slice::from_ref(&params))?.swap_remove(0);
        let outcomes = self.tally.judge.judge(&Observation { params, claims }).into_iter();
        Ok(outcomes
            .filter_map(|outcome| if let Outcome::Judged(finding) = outcome { Some(*finding) } else { None })
            .collect())
    }

    /// Runs every case of the sweeps, and shows each point with its findings to `watch`.
    pub fn sweep(&mut self, mut watch: impl FnMut(&Point, Vec<Finding>)) -> Result<()> {
        for first in (0..self.grid.len()).step_by(BATCH) {
            let (grid, cases) = (self.grid, Vec::from_iter(first..self.grid.len().min(first + BATCH as u64)));
            let points = in_parallel(&cases, |case| grid.point(*case))?;
            points.iter().zip(self.try_all(&points)?).for_each(|(point, findings)| watch(point, findings));
        }
        Ok(())
    }
}
