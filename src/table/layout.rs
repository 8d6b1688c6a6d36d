//! The text around a table's cells. Each row is one line.

use super::Format;

pub(super) struct Layout {
    format: Format,
    names: Vec<String>,
}

impl Layout {
    pub fn new(format: Format, names: Vec<String>) -> Self {
        Self { format, names }
    }

    pub fn header(&self) -> String {
        let mut text = String::new();
        match self.format {
            Format::Json => text.push_str("[\n"),
            Format::Jsonl => {}
            Format::Csv | Format::Markdown => {
                self.row(self.names.iter().map(String::as_str), None, &mut text);
                if self.format == Format::Markdown {
                    self.row(self.names.iter().map(|_| "---:"), None, &mut text);
                }
            }
        }
        text
    }

    /// Appends a row, as if others were to follow. JSON has room for the reason why it has no values.
    pub fn row<'a>(&self, cells: impl Iterator<Item = &'a str>, error: Option<&str>, out: &mut String) {
        // No cell holds a quote, a backslash, a bar or a line break: they are made from parsed values.
        for (at, (name, cell)) in self.names.iter().zip(cells).enumerate() {
            let comma = if at == 0 { "" } else { "," };
            match self.format {
                Format::Csv if cell.as_bytes().contains(&b',') => out.extend([comma, "\"", cell, "\""]),
                Format::Csv => out.extend([comma, cell]),
                Format::Markdown => out.extend(["| ", cell, " "]),
                Format::Json | Format::Jsonl if cell.is_empty() && at > 0 => {}
                Format::Json | Format::Jsonl => out.extend([if at == 0 { "{" } else { comma }, "\"", name, "\":\"", cell, "\""]),
            }
        }
        if let (Format::Json | Format::Jsonl, Some(error)) = (self.format, error) {
            out.extend([",\"error\":", &serde_json::Value::from(error).to_string()]);
        }
        out.push_str(match self.format {
            Format::Csv => "\n",
            Format::Markdown => "|\n",
            Format::Json => "},\n",
            Format::Jsonl => "}\n",
        });
    }

    /// Turns the rows at the end of `text`, if any, into the end of the file.
    pub fn close(&self, text: &mut String) {
        if self.format == Format::Json {
            if text.ends_with(",\n") {
                text.remove(text.len() - 2);
            }
            text.push_str("]\n");
        }
    }

    /// A line of a file as [`row`](Self::row) wrote it, before [`close`](Self::close).
    pub fn reopen(&self, line: &mut String) {
        if self.format == Format::Json && line.ends_with("}\n") {
            line.insert(line.len() - 1, ',');
        }
    }
}
