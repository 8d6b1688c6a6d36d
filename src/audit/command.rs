//! A library behind a command: one JSON object in, one out.

use super::json::{self, Json};
use super::library::{Asked, Library, claim};
use super::names::{Names, Role};
use super::observation::{Claim, Reading};
use super::process::{Process, Reply};
use super::{Remark, Verdict, quoted};
use crate::error::{Error, Result, excerpt};
use crate::models::Key;
use indexmap::{IndexMap, IndexSet};
use std::collections::HashSet;
use std::time::Duration;

/// The shell's exit codes for a command that it cannot run or cannot find.
const NOT_RUN: [i32; 2] = [126, 127];
/// The most unknown fields that a report names.
const NAMED_FIELDS: usize = 12;

/// The readings in an answer, or the failure that stands for all of them.
type Answer = Result<IndexMap<Key, Reading>, Reading>;

pub(super) struct Command<'a> {
    line: &'a str,
    timeout: Duration,
    names: &'a Names<'a>,
    process: Option<Process>,
    /// What it has given for any case. It then owes that for every case that has it.
    given: HashSet<Key>,
    /// What it has left out of a case so far, and was not failed for.
    omitted: IndexSet<Key>,
    /// True once it has given one case two answers. From then on each batch has a process of its own.
    is_suspect: bool,
    /// True if something has come to light that changes verdicts already given.
    must_repeat: bool,
    unknown_fields: IndexSet<String>,
    /// The lines that it wrote after its last answer, and that are no answers.
    farewells: Vec<String>,
}

fn junk(text: &str) -> Reading {
    Reading::Failed(Verdict::Junk, excerpt(text))
}

/// What the `error` of an answer says, unless it says that there is none.
fn error_in(fields: &json::Fields) -> Option<String> {
    let errors = fields.iter().filter(|(name, value)| name == "error" && *value != Json::Null);
    errors.map(|(_, error)| error.text()).find(|text| !["", "false", "False", "0", "[]"].contains(&text.as_str()))
}

impl<'a> Command<'a> {
    pub fn new(line: &'a str, timeout: Duration, names: &'a Names<'a>) -> Self {
        Self {
            line,
            timeout,
            names,
            process: None,
            given: HashSet::new(),
            omitted: IndexSet::new(),
            is_suspect: false,
            must_repeat: false,
            unknown_fields: IndexSet::new(),
            farewells: Vec::new(),
        }
    }

    /// What a line says. `None` if it is no answer at all.
    fn read(&mut self, line: &str) -> Option<Answer> {
        let Json::Object(fields) = json::whole(line)? else { return None };
        if let Some(error) = error_in(&fields) {
            return Some(Err(Reading::Failed(Verdict::Crash, excerpt(&error))));
        }
        let mut readings = IndexMap::new();
        let mut has_quantity = false;
        for (name, value) in json::flattened(&fields, self.names) {
            let role = self.names.role(&name);
            let text = value.text();
            has_quantity |= role.is_quantity();
            match role {
                Role::Output(key) if readings.contains_key(&key) => {
                    readings[&key] = junk(&format!("{key} twice: {line}"))
                }
                Role::Output(key) => drop(
                    readings
                        .insert(key, Reading::parse(&text).filter(|_| !text.is_empty()).unwrap_or_else(|| junk(&text))),
                ),
                Role::Ignored if self.unknown_fields.len() < NAMED_FIELDS && name != "error" => {
                    self.unknown_fields.insert(excerpt(&name));
                }
                _ => {}
            }
        }
        Some(if has_quantity { Ok(readings) } else { Err(junk(line)) })
    }

    /// Puts one case to the process. Only a process that answered is kept.
    fn exchange(&mut self, asked: &Asked) -> Result<Answer> {
        let mut process = self.process.take().map_or_else(|| Process::start(self.line), Ok)?;
        Ok(match process.exchange(&json::request(self.names.task.info, &asked.params), self.timeout)? {
            Reply::Line(line) => match self.read(&line) {
                Some(answer) => {
                    self.process = Some(process);
                    answer
                }
                None => Err(junk(&line)),
            },
            Reply::Silence => Err(Reading::Failed(Verdict::Timeout, format!("no answer in {:?}", self.timeout))),
            Reply::Ended => match process.post_mortem() {
                (Some(code), how) if NOT_RUN.contains(&code) && self.given.is_empty() && self.omitted.is_empty() => {
                    return Err(Error::Input(format!("--exec {}: it cannot be run: {how}", quoted(self.line))));
                }
                (_, how) => Err(Reading::Failed(Verdict::Crash, how)),
            },
        })
    }

    /// Ends the process, and gives an answer that it wrote beyond those asked for.
    ///
    /// A second answer is taken for the next case's, so only the count at the end shows it.
    fn close(&mut self) -> Option<String> {
        let lines = self.process.take().map(Process::last_lines).unwrap_or_default();
        let (answers, others): (Vec<String>, Vec<String>) =
            lines.into_iter().partition(|line| self.read(line).is_some());
        self.farewells = others;
        answers.into_iter().next()
    }

    /// True if the process has already written an answer that nobody asked for.
    fn is_ahead(&mut self) -> bool {
        let line = self.process.as_mut().and_then(Process::unasked_line);
        line.is_some_and(|line| self.read(&line).is_some())
    }

    /// The answers of a process that has no other cases. If it gives too many, the cases are halved
    /// until the one with two answers stands alone.
    fn answers_apart(&mut self, cases: &[Asked]) -> Result<Vec<Answer>> {
        let mut answers = Vec::new();
        let mut was_ahead = false;
        for asked in cases {
            was_ahead |= self.is_ahead();
            answers.push(self.exchange(asked)?);
        }
        match (self.close(), cases) {
            (Some(extra), [_]) => Ok(vec![Err(junk(&format!("a second answer: {extra}")))]),
            (extra, [_, _, ..]) if extra.is_some() || was_ahead => {
                let (front, back) = cases.split_at(cases.len() / 2);
                Ok([self.answers_apart(front)?, self.answers_apart(back)?].concat())
            }
            _ => Ok(answers),
        }
    }

    fn answers(&mut self, cases: &[Asked]) -> Result<Vec<Answer>> {
        if self.is_suspect {
            return self.answers_apart(cases);
        }
        let mut was_ahead = false;
        let answer = |asked: &Asked| {
            was_ahead |= self.is_ahead();
            self.exchange(asked)
        };
        let answers = cases.iter().map(answer).collect();
        if was_ahead {
            self.process = None;
            (self.is_suspect, self.must_repeat) = (true, true);
        }
        answers
    }

    fn claims(&mut self, asked: &Asked, answer: Answer) -> Vec<Claim> {
        let task = self.names.task;
        let keys = asked.case.keys();
        let are_named = !task.only.is_empty() || task.sought.is_some();
        let (due, spared): (Vec<Key>, Vec<Key>) = keys.iter().partition(|key| are_named || self.given.contains(key));
        match answer {
            Ok(mut readings) => {
                for key in due {
                    readings.entry(key).or_insert_with(|| junk(&format!("an answer without {key}")));
                }
                self.omitted.extend(spared);
                readings.into_iter().map(|(key, reading)| claim(key, reading)).collect()
            }
            Err(failure) => {
                let failed = if due.is_empty() { &keys[..keys.len().min(1)] } else { &due };
                failed.iter().map(|key| claim(*key, failure.clone())).collect()
            }
        }
    }

    /// Ends an audit. True if it has to be run again, now that more is known of the command.
    pub fn must_repeat(&mut self) -> bool {
        if self.close().is_some() && !self.is_suspect {
            (self.is_suspect, self.must_repeat) = (true, true);
        }
        let must_repeat = std::mem::take(&mut self.must_repeat);
        if must_repeat {
            self.omitted.clear();
        }
        must_repeat
    }

    /// What the report should say of the answers.
    pub fn notes(&self) -> Vec<String> {
        let never_given: IndexSet<&str> = self.omitted.iter().map(|key| key.name).collect();
        let fields: Vec<&str> = self.unknown_fields.iter().map(String::as_str).collect();
        let notes = [
            (!never_given.is_empty()).then(|| {
                format!("Never given, or not in full, and not judged: {}.", Vec::from_iter(never_given).join(", "))
            }),
            (!fields.is_empty())
                .then(|| format!("Not read: {}. --map THEIRS=OURS gives a field a meaning.", fields.join(", "))),
            self.is_suspect
                .then(|| "The command answered a case twice, so the cases were asked again in separate runs.".into()),
        ];
        notes.into_iter().flatten().collect()
    }

    pub fn passed_over(&self) -> impl Iterator<Item = Remark> {
        let remark = |line: &String| Remark {
            place: "after the last answer".into(),
            text: excerpt(line),
            reason: "a comment".into(),
        };
        self.farewells.iter().map(remark)
    }
}

impl Library for Command<'_> {
    fn ask(&mut self, cases: &[Asked]) -> Result<Vec<Vec<Claim>>> {
        let answers = self.answers(cases)?;
        for key in answers.iter().flatten().flat_map(IndexMap::keys) {
            self.must_repeat |= self.given.insert(*key) && self.omitted.contains(key);
        }
        Ok(cases.iter().zip(answers).map(|(asked, answer)| self.claims(asked, answer)).collect())
    }

    fn options(&self) -> Option<String> {
        let rename = |(theirs, ours): &(String, String)| format!(" --map {}", quoted(&format!("{theirs}={ours}")));
        let renames: String = self.names.renames.iter().map(rename).collect();
        Some(format!("--exec {} --timeout {}{renames}", quoted(self.line), self.timeout.as_secs_f64()))
    }
}
