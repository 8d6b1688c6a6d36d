//! JSON as programs write it.

mod parse;

pub(super) use parse::{Parser, whole};

use super::names::Names;
use crate::input::{Params, Value};
use crate::models::{Kind, ModelInfo};
use crate::num::nearest_double;

/// Names and values in the order written. A name may occur twice.
pub(super) type Fields = Vec<(String, Json)>;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Json {
    Null,
    /// A number as it was written, or a word such as `NaN`.
    Bare(String),
    Text(String),
    List(Vec<Json>),
    Object(Fields),
}

impl Json {
    /// The field of this name, if it is an object with exactly one such.
    pub fn get(&self, name: &str) -> Option<&Self> {
        let Self::Object(fields) = self else { return None };
        let mut named = fields.iter().filter(|(own, _)| own == name);
        named.next().filter(|_| named.next().is_none()).map(|(_, value)| value)
    }

    /// The fields of an object that is more than one value. A law is one, and so is an entry of an answer.
    pub fn as_group(&self) -> Option<&Fields> {
        let Self::Object(fields) = self else { return None };
        fields.iter().all(|(name, _)| name != "law" && name != "value").then_some(fields)
    }

    fn joined(items: &[Self]) -> String {
        items.iter().map(Self::text).collect::<Vec<_>>().join(",")
    }

    /// The value in the command line's notation. `null` is what JavaScript makes of a NaN.
    pub fn text(&self) -> String {
        let assignments = |fields: &Fields| {
            let arguments = fields.iter().filter(|(name, _)| name != "law");
            arguments.map(|(name, value)| format!("{name}={}", value.text())).collect::<Vec<_>>().join(",")
        };
        match self {
            Self::Null => "NaN".into(),
            Self::Bare(text) | Self::Text(text) => text.clone(),
            Self::List(items) => format!("[{}]", Self::joined(items)),
            Self::Object(fields) => match (self.get("law"), self.get("value")) {
                (Some(law), _) => format!("{}({})", law.text(), assignments(fields)),
                (None, Some(value)) => value.text(),
                (None, None) => format!("{{{}}}", assignments(fields)),
            },
        }
    }
}

/// An object's fields, one value each. A vector quantity gives one for each entry, and nested
/// objects, such as `params` and `results`, give theirs.
pub(super) fn flattened(fields: &Fields, names: &Names) -> Fields {
    let flatten = |(name, value): &(String, Json)| match (value, value.as_group()) {
        (_, Some(inner)) => flattened(inner, names),
        (Json::List(entries), _) if let Some(vector) = names.vector(name) => {
            let entry = |(at, entry): (usize, &Json)| (format!("{}[{at}]", vector.name), entry.clone());
            (vector.first_index..).zip(entries).map(entry).collect()
        }
        _ => vec![(name.clone(), value.clone())],
    };
    fields.iter().flat_map(flatten).collect()
}

/// One case for a library: counts as whole numbers, and other numbers always with a point.
pub(super) fn request(info: &ModelInfo, params: &Params) -> String {
    let counts = |name: &str, value: &Value| match info.parameter(name).map(|parameter| parameter.kind) {
        Ok(Kind::Sizes) => value.as_number().is_some(),
        _ => info.is_whole(name),
    };
    object(params.iter().map(|(name, value)| (name, written(value, counts(name, value)))))
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn object<'a>(fields: impl Iterator<Item = (&'a str, String)>) -> String {
    format!("{{{}}}", fields.map(|(name, value)| format!("{}:{value}", quoted(name))).collect::<Vec<_>>().join(","))
}

fn written(value: &Value, counts: bool) -> String {
    match value {
        Value::Number(number) if counts && number.is_integer() => number.to_string(),
        Value::Number(number) => serde_json::Value::from(nearest_double(number)).to_string(),
        Value::Word(_) | Value::Dependent(_) => quoted(&value.to_string()),
        Value::List(items) => {
            format!("[{}]", items.iter().map(|item| written(item, counts)).collect::<Vec<_>>().join(","))
        }
        Value::Law(law, arguments) => {
            let arguments = arguments.iter().map(|(name, value)| (name.as_str(), written(value, name == "k")));
            object(std::iter::once(("law", quoted(law))).chain(arguments))
        }
    }
}
