//! A library in this process that speaks JSON, as a command does.

use super::json;
use super::library::{Asked, Library};
use super::observation::Claim;
use super::replies::{Replies, junk};
use crate::error::Result;

pub(super) struct Responder<'a> {
    pub respond: &'a mut dyn FnMut(&str) -> Result<String>,
    pub replies: Replies<'a>,
}

impl Library for Responder<'_> {
    fn ask(&mut self, cases: &[Asked]) -> Result<Vec<Vec<Claim>>> {
        let answer = |asked: &Asked| {
            let line = (self.respond)(&json::request(self.replies.names.task.info, &asked.params))?;
            Ok(self.replies.read(&line).unwrap_or_else(|| Err(junk(&line))))
        };
        let answers = cases.iter().map(answer).collect::<Result<_>>()?;
        Ok(self.replies.claims(cases, answers))
    }

    fn options(&self) -> Option<String> {
        None
    }
}
