//! Comparing an audit with an earlier one.

use super::report::FORMAT_VERSION;
use super::{Finding, Report, Verdict};
use crate::error::{Error, Result, refuse};
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

/// Digits that a known failure may lose before it counts as worse.
const NOISE: f64 = 0.5;

fn identity(finding: &Finding) -> (BTreeMap<&String, &String>, &String) {
    (finding.params.iter().collect(), &finding.quantity)
}

impl Report {
    /// Reads a report that was stored as JSON.
    ///
    /// # Errors
    /// If the file is not such a report, or is of a later format version.
    pub fn load(path: &Path) -> Result<Self> {
        #[derive(serde::Deserialize)]
        struct Version {
            format_version: u32,
        }
        let bytes = std::fs::read(path).map_err(|cause| Error::io(path, cause))?;
        let (text, name) = (encoding_rs::UTF_8.decode(&bytes).0, path.display());
        let malformed =
            |cause| Error::Input(format!("{name} is not the output of `qref audit --format json`: {cause}"));
        let Version { format_version } = serde_json::from_str(&text).map_err(malformed)?;
        if format_version > FORMAT_VERSION {
            refuse!(
                "{name} has format_version {format_version}, and this qref reads up to {FORMAT_VERSION}. Upgrade qref"
            );
        }
        serde_json::from_str(&text).map_err(malformed)
    }

    /// From now on, the audit fails only on what is worse than in `baseline`.
    ///
    /// # Errors
    /// If the baseline is of another model.
    pub fn against(mut self, baseline: &Self) -> Result<Self> {
        if baseline.model != self.model {
            refuse!("the baseline is of {}, not of {}", baseline.model, self.model);
        }
        let mut known: HashMap<_, Vec<&Finding>> = HashMap::new();
        baseline.failures.iter().for_each(|failure| known.entry(identity(failure)).or_default().push(failure));
        let no_worse = |now: &Finding, before: &Finding| {
            let is_number =
                |finding: &Finding| matches!(finding.verdict, Verdict::Inaccurate | Verdict::IllConditioned);
            now.correct_digits >= before.correct_digits - NOISE && (is_number(now) || !is_number(before))
        };
        let is_known = |now: &&Finding| {
            known.get(&identity(now)).is_some_and(|all| all.iter().any(|before| no_worse(now, before)))
        };
        let mut regressions: Vec<Finding> =
            self.failures.iter().filter(|failure| !is_known(failure)).cloned().collect();
        if self.summary.failed > baseline.summary.failed.max(self.failures.len() as u64) {
            self.notes.push("There are more failures than a report lists, and more than in the baseline.".into());
            regressions.extend(self.worst.clone());
        }
        Ok(Self { regressions: Some(regressions), unreadable_before: baseline.summary.unreadable, ..self })
    }
}
