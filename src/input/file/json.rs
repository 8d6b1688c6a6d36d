//! A list, or a list of rows, as JSON or as Python prints it.

use super::Contents;
use super::numbers::Numbers;
use crate::error::{Result, excerpt, refuse};
use crate::input::Matrix;
use crate::input::matrix::sparse;
use crate::input::text::Parser;
use crate::input::text::json::Json;

const FENCE: &str = "```";

/// The JSON in a text, if that is what it holds: all of it, or what a Markdown fence encloses.
pub(super) fn part_of(text: &str) -> Option<&str> {
    let fenced = text.split(FENCE).nth(1).map(|block| block.trim_start_matches(char::is_alphanumeric));
    let part = fenced.unwrap_or(text).trim();
    let first = part.lines().map(str::trim_start).find(|line| !line.is_empty() && !line.starts_with(['#', '/']))?;
    ["[", "{", "array("].iter().any(|opening| first.starts_with(opening)).then_some(part)
}

/// The items of the list that the text is, or of the one list in the object that it is.
fn items(text: &str, passed_over: &mut Vec<String>) -> Result<Vec<Json>> {
    let mut parser = Parser::new(text.as_bytes());
    let mut values = Vec::new();
    while let Some(mark) = parser.next_mark()? {
        let mut items = Vec::new();
        match mark {
            b'[' => {
                parser.each_item(|item| {
                    items.push(item);
                    Ok(())
                })?;
                values.push(Json::List(items));
            }
            _ => values.push(parser.item()?),
        }
    }
    // JSON Lines has a row on each line.
    let only = match <[Json; 1]>::try_from(values) {
        Ok([only]) => only,
        Err(rows) => return Ok(rows),
    };
    match only {
        Json::List(items) => Ok(items),
        Json::Object(fields) => {
            let (mut lists, others): (Vec<_>, Vec<_>) =
                fields.into_iter().partition(|(_, value)| matches!(value, Json::List(_)));
            passed_over.extend(others.iter().map(|(name, _)| format!("the field `{}`", excerpt(name))));
            match (lists.pop(), lists.len()) {
                (Some((_, Json::List(items))), 0) => Ok(items),
                _ => refuse!("an object must hold exactly one list"),
            }
        }
        other => refuse!("`{}` stands where a list belongs", excerpt(&other.text())),
    }
}

pub(super) fn read(text: &str) -> Result<Contents> {
    let mut passed_over = Vec::new();
    let items = items(text, &mut passed_over)?;
    let is_list = !matches!(items[..], [Json::List(_), ..]);
    let rows = if is_list { vec![Json::List(items)] } else { items };
    let mut numbers = Numbers::default();
    let mut matrix = Matrix { rows: Vec::new(), columns: 0, is_list };
    for row in &rows {
        let Json::List(row) = row else { refuse!("`{}` stands where a row belongs", excerpt(&row.text())) };
        if !matrix.rows.is_empty() && row.len() != matrix.columns {
            refuse!("one row has {} numbers, and another {}", matrix.columns, row.len());
        }
        matrix.columns = row.len();
        matrix.rows.push(sparse(row.iter().map(|item| numbers.read(item.text().trim())).collect::<Result<Vec<_>>>()?));
    }
    Ok(Contents { matrix, passed_over })
}
