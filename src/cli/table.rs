//! `qref table`, `qref merge` and `qref verify`.

use super::Exit;
use super::args::{Format, TableArgs};
use super::output::{Show, counted, grouped, or_blank, require_distinct, row, save, show, tell};
use crate::error::{Error, Result, excerpt, refuse};
use crate::table::{self, Counts, Spec, Table, Verification};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

fn spec(args: &TableArgs, format: Option<Format>) -> Result<Spec> {
    let source = Path::new(&args.question.model);
    let is_file =
        crate::models::find(&args.question.model).is_err() && (source.extension().is_some() || source.exists());
    let stored = is_file.then(|| Spec::load(source)).transpose()?;
    require_distinct(args.out.as_deref(), &[is_file.then_some(source)])?;
    require_distinct(args.plot.as_deref(), &[is_file.then_some(source), args.out.as_deref()])?;
    let query = stored.as_ref().map_or_else(|| args.question.query(), |stored| args.question.amend(stored.query()?))?;
    let mut spec =
        Spec::new(&args.arithmetic.apply(args.sought.iter().fold(query, |query, name| query.solve_for(name)))?);
    spec.wide = args.wide || stored.as_ref().is_some_and(|stored| stored.wide);
    spec.doubles = args.doubles || stored.as_ref().is_some_and(|stored| stored.doubles);
    spec.format = match format {
        Some(Format::Csv) => Some(table::Format::Csv),
        Some(Format::Json) => Some(table::Format::Json),
        Some(Format::Jsonl) => Some(table::Format::Jsonl),
        Some(Format::Markdown | Format::Text) => Some(table::Format::Markdown),
        None => args.out.as_deref().and_then(table::Format::of_path).or(stored.and_then(|stored| stored.format)),
    };
    Ok(spec)
}

pub(super) fn write(args: &TableArgs, format: Option<Format>) -> Result<Exit> {
    let table = Table::new(spec(args, format)?)?;
    let table = args.shard.into_iter().fold(table, Table::shard);
    if let Some(path) = &args.plot {
        save(path, &table.plot()?)?;
    }
    // Rows that scroll by are their own progress bar.
    let bar = if args.out.is_some() || !std::io::stdout().is_terminal() {
        ProgressBar::new(table.rows())
    } else {
        ProgressBar::hidden()
    };
    bar.set_style(
        ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} rows, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let counts = match &args.out {
        Some(path) => table.save(path, args.resume, |rows| bar.set_position(rows)).map(|manifest| manifest.counts),
        None => table.write(&mut std::io::stdout().lock(), |rows| bar.set_position(rows)),
    };
    bar.finish_and_clear();
    match (counts, &args.out) {
        (Err(Error::Interrupted(why)), Some(_)) => {
            Err(Error::Unproven { reason: format!("{why}. --resume goes on from here"), best: Box::default() })
        }
        (counts, _) => counts.map(|counts| tally(&counts)),
    }
}

fn tally(counts: &Counts) -> Exit {
    if let Some(reason) = &counts.first_reason {
        let (cases, out_of_domain, unproven) =
            (counted(counts.cases, "case"), grouped(counts.out_of_domain), grouped(counts.unproven));
        tell(format_args!(
            "Of {cases}, {out_of_domain} out of domain and {unproven} unproven are marked in their rows. The first: {reason}"
        ));
    }
    if counts.unproven > 0 { Exit::Unproven } else { Exit::Done }
}

pub(super) fn merge(shards: &[PathBuf], out: &Path) -> Result<Exit> {
    require_distinct(Some(out), &shards.iter().map(|shard| Some(shard.as_path())).collect::<Vec<_>>())?;
    table::merge(shards, out).map(|manifest| tally(&manifest.counts))
}

#[derive(Serialize)]
struct Verified {
    passed: bool,
    tables: Vec<Verification>,
}

pub(super) fn verify(paths: &[PathBuf], format: Format) -> Result<Exit> {
    let usual = [PathBuf::from(if Path::new("reference-data").is_dir() { "reference-data" } else { "." })];
    let mut tables = Vec::new();
    for path in if paths.is_empty() { &usual } else { paths } {
        match table::tables_under(path)? {
            found if found.is_empty() => {
                refuse!("{}: no table here has a manifest. `qref table --out FILE` writes both", path.display())
            }
            found => tables.extend(
                crate::budget::in_parallel(&found, |path| table::verify(path))?
                    .into_iter()
                    .collect::<Result<Vec<_>>>()?,
            ),
        }
    }
    let verified = Verified { passed: tables.iter().all(Verification::passed), tables };
    show(&verified, format).map(|()| Exit::finding_if(!verified.passed))
}

fn paragraph(table: &Verification) -> String {
    let (path, cases) = (table.path.display(), counted(table.cases, "case"));
    if table.passed() {
        return format!("ok      {path}: {cases}, {} by a second method\n", grouped(table.by_second_method));
    }
    let checksum = if table.checksum_matches { "matches" } else { "does not match" };
    let mut text =
        format!("FAILED  {path}: the checksum {checksum}; {} of {cases} differing\n", counted(table.differing, "line"));
    for difference in table.differences.iter().take(10) {
        let [stored, computed] =
            [&difference.stored, &difference.computed].map(|line| line.as_deref().unwrap_or("(no line)"));
        // A long row is shown from its start, and from where it differs.
        let at = stored
            .split(',')
            .zip(computed.split(','))
            .take_while(|(a, b)| a == b)
            .map(|(cell, _)| cell.len() + 1)
            .sum::<usize>();
        let shown = |line: &str| {
            if line.len() < 200 {
                line.into()
            } else {
                format!("{} {}", excerpt(line), excerpt(line.get(at..).unwrap_or_default()))
            }
        };
        text += &format!(
            "  line {}\n    stored    {}\n    computed  {}\n",
            difference.line,
            shown(stored),
            shown(computed)
        );
    }
    text
}

impl Show for Verified {
    fn text(&self) -> String {
        let failed = self.tables.iter().filter(|table| !table.passed()).count();
        self.tables.iter().map(paragraph).collect::<String>()
            + &format!("{}, {failed} failed\n", counted(self.tables.len() as u64, "table"))
    }

    fn rows(&self) -> Vec<Vec<String>> {
        let line = |table: &Verification| {
            let first = or_blank(table.differences.first().map(|difference| difference.line));
            row![
                table.path.display(),
                table.checksum_matches,
                table.cases,
                table.by_second_method,
                table.differing,
                first
            ]
        };
        std::iter::once(row!["path", "checksum_matches", "cases", "by_second_method", "differing", "first_line"])
            .chain(self.tables.iter().map(line))
            .collect()
    }
}
