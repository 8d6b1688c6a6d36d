//! A library behind a command: one JSON object in, one out.

use super::library::{Library, claim};
use super::names::{Names, Role};
use super::observation::{Claim, Reading};
use super::process::{Process, Reply};
use super::{Verdict, json, quoted};
use crate::error::{Error, Result, excerpt};
use crate::input::Params;
use crate::models::Key;
use crate::query::mend_probabilities;
use indexmap::IndexMap;
use std::time::Duration;

/// The shell's exit codes for a command that it cannot run or cannot find.
const NOT_RUN: [i32; 2] = [126, 127];

pub(super) struct Command<'a> {
    line: &'a str,
    timeout: Duration,
    names: &'a Names<'a>,
    process: Option<Process>,
    /// The quantities of its last answer, which a case without one fails.
    usual: Vec<Key>,
}

impl<'a> Command<'a> {
    pub fn new(line: &'a str, timeout: Duration, names: &'a Names<'a>) -> Self {
        Self { line, timeout, names, process: None, usual: Vec::new() }
    }

    /// Its next line, or the verdict on its lack. Only a process that answered is kept.
    fn exchange(&mut self, request: &str) -> Result<Result<(Process, String), Reading>> {
        let mut process = self
            .process
            .take()
            .filter(|process| !process.spoke_out_of_turn())
            .map_or_else(|| Process::start(self.line), Ok)?;
        Ok(match process.exchange(request, self.timeout)? {
            Reply::Line(line) => Ok((process, line)),
            Reply::Silence => Err(Reading::Failed(Verdict::Timeout, format!("no answer in {:?}", self.timeout))),
            Reply::Ended => match process.post_mortem() {
                (Some(code), how) if NOT_RUN.contains(&code) && self.usual.is_empty() => {
                    return Err(Error::Input(format!("--exec {}: it cannot be run: {how}", quoted(self.line))));
                }
                (_, how) => Err(Reading::Failed(Verdict::Crash, how)),
            },
        })
    }

    /// The readings in its answer, or what stands for all of them.
    fn readings(&mut self, params: &Params) -> Result<Result<IndexMap<Key, Reading>, Reading>> {
        let (process, line) = match self.exchange(&json::request(self.names.task.info, params))? {
            Ok(reply) => reply,
            Err(failure) => return Ok(Err(failure)),
        };
        let junk = |text: &str| Reading::Failed(Verdict::Junk, excerpt(text));
        let Some(object) = json::object(&line) else { return Ok(Err(junk(&line))) };
        self.process = Some(process);
        let reading = |(name, text): (String, String)| match self.names.role(&name) {
            Role::Output(key) => {
                Some((key, Reading::parse(&text).filter(|_| !text.is_empty()).unwrap_or_else(|| junk(&text))))
            }
            _ => None,
        };
        let readings: IndexMap<Key, Reading> =
            json::fields(self.names.task.info, &object, &|name| self.names.ours(name))
                .into_iter()
                .filter_map(reading)
                .collect();
        Ok(match object.get("error") {
            _ if !readings.is_empty() => Ok(readings),
            Some(error) => Err(Reading::Failed(Verdict::Crash, excerpt(&json::text(error)))),
            None => Err(junk(&line)),
        })
    }

    fn claims(&mut self, params: &Params) -> Result<Vec<Claim>> {
        let task = self.names.task;
        let all = task.keys(&mend_probabilities(task.info, params))?;
        let chosen = !task.only.is_empty() || task.sought.is_some();
        Ok(match self.readings(params)? {
            Ok(mut readings) => {
                self.usual = readings.keys().copied().collect();
                for key in all.into_iter().filter(|_| chosen) {
                    readings
                        .entry(key)
                        .or_insert_with(|| Reading::Failed(Verdict::Junk, format!("an answer without {key}")));
                }
                readings.into_iter().map(|(key, reading)| claim(key, reading)).collect()
            }
            Err(failure) => {
                let due: Vec<Key> = all.iter().copied().filter(|key| chosen || self.usual.contains(key)).collect();
                (if due.is_empty() { &all[..1] } else { &due }).iter().map(|key| claim(*key, failure.clone())).collect()
            }
        })
    }
}

impl Library for Command<'_> {
    fn ask(&mut self, cases: &[Params]) -> Result<Vec<Vec<Claim>>> {
        cases.iter().map(|params| self.claims(params)).collect()
    }

    fn options(&self) -> Option<String> {
        let renames =
            self.names.renames.iter().map(|(theirs, ours)| format!(" --map {}", quoted(&format!("{theirs}={ours}"))));
        Some(format!(
            "--exec {} --timeout {}{}",
            quoted(self.line),
            self.timeout.as_secs_f64(),
            renames.collect::<String>()
        ))
    }
}

impl Drop for Command<'_> {
    fn drop(&mut self) {
        self.process.iter_mut().for_each(Process::let_end);
    }
}
