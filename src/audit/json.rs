//! JSON as programs write it.

use crate::input::Value;
use crate::models::{Kind, ModelInfo};
use crate::num::nearest_double;
use serde_json::{Map, Value as Json};

/// Follows a text character by character, to tell what is inside strings.
#[derive(Default)]
pub(super) struct Strings {
    inside: bool,
    escaped: bool,
}

impl Strings {
    /// True if the next character belongs to a string, its quotes included.
    pub fn hold(&mut self, next: u8) -> bool {
        let was_inside = self.inside;
        self.inside ^= next == b'"' && !self.escaped;
        self.escaped = self.inside && next == b'\\' && !self.escaped;
        was_inside || self.inside
    }
}

/// Reads an object, in which `NaN` and `Infinity` may stand bare, as Python and others write them,
/// and a comma may trail.
pub(super) fn object(text: &str) -> Option<Map<String, Json>> {
    serde_json::from_str(text).ok().or_else(|| {
        let (mut strings, mut quoted, mut word) = (Strings::default(), Vec::<u8>::new(), Vec::new());
        for byte in text.trim_end().trim_end_matches(',').bytes().chain([b' ']) {
            let outside = !strings.hold(byte);
            if outside && b"]}".contains(&byte) && word.is_empty() && quoted.trim_ascii_end().ends_with(b",") {
                quoted.truncate(quoted.trim_ascii_end().len() - 1);
            }
            if outside && (byte.is_ascii_alphanumeric() || b"+-.".contains(&byte)) {
                word.push(byte);
                continue;
            }
            let is_special =
                String::from_utf8_lossy(&word).parse::<f64>().is_ok() && !word.iter().any(u8::is_ascii_digit);
            let quote: &[u8] = if is_special { b"\"" } else { b"" };
            quoted.extend([quote, &std::mem::take(&mut word), quote, &[byte]].concat());
        }
        serde_json::from_slice(&quoted).ok()
    })
}

/// A value in the command line's notation. `null` is what JavaScript makes of a NaN.
pub(super) fn text(value: &Json) -> String {
    match value {
        Json::Null => "NaN".into(),
        Json::String(text) => text.clone(),
        Json::Array(items) => format!("[{}]", items.iter().map(text).collect::<Vec<_>>().join(",")),
        Json::Object(fields) => match (fields.get("law"), fields.get("value")) {
            (Some(law), _) => {
                let arguments = fields
                    .iter()
                    .filter(|(name, _)| *name != "law")
                    .map(|(name, value)| format!("{name}={}", text(value)));
                format!("{}({})", text(law), arguments.collect::<Vec<_>>().join(","))
            }
            (None, Some(value)) => text(value),
            _ => value.to_string(),
        },
        _ => value.to_string(),
    }
}

/// An object's fields as names and texts. A vector quantity gives one for each entry, and nested
/// objects, such as `params` and `results`, give theirs.
pub(super) fn fields(
    info: &ModelInfo,
    object: &Map<String, Json>,
    ours: &dyn Fn(&str) -> String,
) -> Vec<(String, String)> {
    let field = |(name, value): (&String, &Json)| match (
        value,
        info.quantity(&ours(name)).ok().filter(|quantity| quantity.index.is_some()),
    ) {
        (Json::Array(entries), Some(vector)) => (vector.first_index..)
            .zip(entries)
            .map(|(at, entry)| (format!("{}[{at}]", vector.name), text(entry)))
            .collect(),
        (Json::Object(inner), _) if !inner.contains_key("law") && !inner.contains_key("value") => {
            fields(info, inner, ours)
        }
        _ => vec![(name.clone(), text(value))],
    };
    object.iter().flat_map(field).collect()
}

/// One case for a library: counts as whole numbers, and other numbers always with a point.
pub(super) fn request(info: &ModelInfo, params: &crate::input::Params) -> String {
    fn of(value: &Value, counts: bool) -> Json {
        match value {
            Value::Number(number) => number
                .numer()
                .to_i64()
                .filter(|_| counts && number.is_integer())
                .map_or_else(|| nearest_double(number).into(), Json::from),
            Value::Word(word) => word.as_str().into(),
            Value::List(items) => items.iter().map(|item| of(item, counts)).collect(),
            Value::Law(law, arguments) => {
                let arguments = arguments.iter().map(|(name, value)| (name.clone(), of(value, name == "k")));
                Json::Object(std::iter::once(("law".into(), law.as_str().into())).chain(arguments).collect())
            }
        }
    }
    let counts = |name: &str, value: &Value| match info.parameter(name).map(|parameter| parameter.kind) {
        Ok(Kind::Sizes) => value.as_number().is_some(),
        _ => info.is_whole(name),
    };
    Json::Object(params.iter().map(|(name, value)| (name.into(), of(value, counts(name, value)))).collect()).to_string()
}
