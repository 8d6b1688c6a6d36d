//! The values of a run of cases, as text.

use super::Table;
use crate::budget::{Budget, checkpoint, in_parallel};
use crate::certify::{GUARD, Prover, Truth};
use crate::error::{Error, Result};
use crate::input::{Params, double_text};
use crate::models::{Ladder, Problem};
use crate::num::Formula;
use crate::query::{Arith, Case, mend_probabilities, round_to_doubles};
use std::ops::Range;

/// What ends a cell in [`Batch::text`].
const END: char = '\t';

/// Why a case has no values.
#[derive(Debug, Clone)]
pub(super) struct Mark {
    pub word: &'static str,
    pub reason: String,
}

impl From<Error> for Mark {
    fn from(error: Error) -> Self {
        let word = match error {
            Error::Limit(_) => "past-limit",
            _ if error.is_unproven() => "unproven",
            _ => "out-of-domain",
        };
        Self { word, reason: error.to_string() }
    }
}

/// The cells of some cases.
#[derive(Default)]
pub(super) struct Batch {
    text: String,
    /// For each case, its part of the text.
    cases: Vec<Result<Range<usize>, Box<Mark>>>,
    /// How many were computed by a second method.
    pub by_second_method: u64,
}

impl Batch {
    pub fn cells(&self, at: usize) -> Result<impl Iterator<Item = &str>, &Mark> {
        self.cases[at].as_ref().map(|range| self.text[range.clone()].split_terminator(END)).map_err(|mark| &**mark)
    }
}

/// The cases of a chunk, in groups that differ only along the ladder.
pub(super) struct Chunk {
    pub batches: Vec<Batch>,
    /// For each case, its batch and its place there.
    places: Vec<(u32, u32)>,
}

impl Chunk {
    pub fn cells(&self, offset: usize) -> Result<impl Iterator<Item = &str>, &Mark> {
        let (batch, at) = self.places[offset];
        self.batches[batch as usize].cells(at as usize)
    }
}

impl Table {
    /// The parameters of a case, as the model is to read them.
    pub(super) fn inputs(&self, case: u64) -> Result<Params> {
        let params = self.grid.case(case)?;
        if self.spec.doubles { Ok(mend_probabilities(self.task.info, &round_to_doubles(&params)?)) } else { Ok(params) }
    }

    /// Computes the cases on all cores; by a `second` method, where that is asked for and there is one.
    pub(super) fn chunk(&self, cases: Range<u64>, second: bool) -> Result<Chunk> {
        let (stride, len) = self.ladder.map_or((1, 1), |axis| (self.grid.stride(axis), self.grid.axes[axis].len));
        let (mut groups, mut places) = (Vec::<Vec<u64>>::new(), Vec::<(u32, u32)>::new());
        for case in cases.clone() {
            let follows = case / stride % len > 0 && case - cases.start >= stride;
            let group = if follows { places[(case - cases.start - stride) as usize].0 } else { groups.len() as u32 };
            groups.resize_with(groups.len().max(group as usize + 1), Vec::new);
            places.push((group, groups[group as usize].len() as u32));
            groups[group as usize].push(case);
        }
        Ok(Chunk { batches: in_parallel(&groups, |group| self.batch(group, second))?, places })
    }

    fn batch(&self, group: &[u64], second: bool) -> Batch {
        let mut batch = Batch::default();
        self.fill(group, second, &mut batch);
        batch
    }

    /// Shares one recursion among as many of the cases as allow it.
    fn fill(&self, group: &[u64], second: bool, batch: &mut Batch) {
        if let [case] = group {
            let start = batch.text.len();
            let outcome = self.single(*case, second, batch);
            return batch.cases.push(outcome.map(|()| start..batch.text.len()).map_err(|error| Box::new(error.into())));
        }
        if second || self.climb(group, batch).is_none() {
            let budget = Budget::current();
            let (front, back) = group.split_at(group.len() / 2);
            let ((), back) = rayon::join(|| budget.run(|| self.fill(front, second, batch)), || budget.run(|| self.batch(back, second)));
            let shift = batch.text.len();
            batch.cases.extend(back.cases.into_iter().map(|case| case.map(|range| range.start + shift..range.end + shift)));
            batch.text += &back.text;
            batch.by_second_method += back.by_second_method;
        }
    }

    fn single(&self, case: u64, second: bool, batch: &mut Batch) -> Result<()> {
        checkpoint()?;
        let case = self.task.case(&self.inputs(case)?)?;
        let keys = case.keys();
        // Only a correctly rounded value is sure to be the same text by every method.
        let other = (second && self.task.arith == Arith::Certified).then(|| case.by_another(self.task.target + GUARD)).flatten();
        let by_other = other.and_then(|other| self.texts(&other).ok());
        batch.by_second_method += u64::from(by_other.is_some());
        let texts = by_other.map_or_else(|| self.texts(&case), Ok)?;
        let mut cells: Vec<&str> = vec![self.blank(); self.columns.len()];
        for (key, text) in keys.iter().zip(&texts) {
            self.columns.get_index_of(key).into_iter().for_each(|column| cells[column] = text);
        }
        cells.into_iter().for_each(|cell| batch.text.extend([cell, END.encode_utf8(&mut [0; 4])]));
        Ok(())
    }

    /// The cells of a quantity that a case does not have.
    fn blank(&self) -> &'static str {
        if self.spec.doubles { "\t" } else { "" }
    }

    /// The text of each key's value.
    fn texts(&self, case: &Case) -> Result<Vec<String>> {
        if self.task.arith == Arith::Certified && (self.spec.doubles || !case.is_whole()) {
            let (text, ranges) = self.certified(case, case.keys().len())?;
            return Ok(ranges.into_iter().map(|range| text[range].to_owned()).collect());
        }
        let entries = self.task.answer(case)?.results.into_values();
        Ok(entries.map(|entry| entry.exact.or(entry.value).unwrap_or_default()).collect())
    }

    /// The first `count` values of a formula, each as a part of one text.
    fn certified(&self, formula: &impl Formula, count: usize) -> Result<(String, Vec<Range<usize>>)> {
        let (mut text, mut ranges) = (String::new(), vec![0..0; count]);
        let print = |at: usize, value: &Truth| {
            let start = text.len();
            let printed = at >= count
                || match self.spec.doubles {
                    true => value.double_and_remainder().map(|pair| text += &pair.map(double_text).join("\t")).is_some(),
                    false => value.print(self.task.digits, &mut text),
                };
            ranges.get_mut(at).into_iter().for_each(|range| *range = start..text.len());
            printed
        };
        Prover::Balls.refine(formula, self.task.target, print)?.complete()?;
        Ok((text, ranges))
    }

    /// All the cases from one recursion, unless some case has to be taken by itself.
    fn climb(&self, group: &[u64], batch: &mut Batch) -> Option<()> {
        let axis = self.ladder?;
        let heights: Vec<usize> = group.iter().map(|&case| self.rung(axis, case)).collect::<Option<_>>()?;
        let mut rungs = heights.clone();
        rungs.sort_unstable();
        rungs.dedup();
        let problem = |rung: usize| {
            let case = group[heights.iter().position(|height| *height == rung)?];
            let problem = Problem::new(self.task.info, &self.inputs(case).ok()?, &self.task.only).ok()?;
            problem.keys.iter().eq(&self.columns).then_some(problem)
        };
        let top = problem(rungs[0]).and(problem(rungs[rungs.len() - 1]))?;
        let width = self.columns.len();
        let (text, ranges) = self.certified(&Ladder { top: &top, rungs: &rungs }, rungs.len() * width).ok()?;
        batch.text.reserve(text.len() + ranges.len());
        for (at, height) in heights.iter().enumerate() {
            let rung = if rungs.get(at) == Some(height) { at } else { rungs.partition_point(|rung| rung < height) };
            let start = batch.text.len();
            for range in &ranges[rung * width..][..width] {
                batch.text += &text[range.clone()];
                batch.text.push(END);
            }
            batch.cases.push(Ok(start..batch.text.len()));
        }
        Some(())
    }

    fn rung(&self, axis: usize, case: u64) -> Option<usize> {
        let position = case / self.grid.stride(axis) % self.grid.axes[axis].len;
        match self.rungs.get(position as usize) {
            Some(known) => *known,
            None => super::count_at(&self.grid.axes[axis], position),
        }
    }
}
