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
                let mut names = self.row(&mut text);
                self.names.iter().for_each(|name| names.label(name));
                names.end(None);
            }
        }
        if self.format == Format::Markdown { text + &"| ---: ".repeat(self.names.len()) + "|\n" } else { text }
    }

    /// Starts a row at the end of `out`.
    pub fn row<'a>(&'a self, out: &'a mut String) -> Row<'a> {
        Row { layout: self, out, cells: 0 }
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

    /// A line of a file as a [`Row`] wrote it, before [`close`](Self::close).
    pub fn reopen(&self, line: &mut String) {
        if self.format == Format::Json && line.ends_with("}\n") {
            line.insert(line.len() - 1, ',');
        }
    }
}

/// A row that is being written. No cell holds a quote, a backslash, a bar or a line break, as all
/// are made from parsed values.
pub(super) struct Row<'a> {
    layout: &'a Layout,
    out: &'a mut String,
    cells: usize,
}

impl Row<'_> {
    /// Adds a cell that may hold commas.
    #[inline]
    pub fn label(&mut self, cell: &str) {
        if self.layout.format == Format::Csv && cell.bytes().any(|byte| byte == b',') {
            self.value(&format!("\"{cell}\""))
        } else {
            self.value(cell)
        }
    }

    #[inline(always)]
    pub fn value(&mut self, cell: &str) {
        let is_first = self.cells == 0;
        match self.layout.format {
            Format::Csv if is_first => self.out.push_str(cell),
            Format::Csv => {
                self.out.push(',');
                self.out.push_str(cell);
            }
            Format::Markdown => self.out.extend(["| ", cell, " "]),
            Format::Json | Format::Jsonl if cell.is_empty() && !is_first => {}
            Format::Json | Format::Jsonl => self.out.extend([
                if is_first { "{\"" } else { ",\"" },
                &self.layout.names[self.cells],
                "\":\"",
                cell,
                "\"",
            ]),
        }
        self.cells += 1;
    }

    /// Ends it as if others were to follow. JSON has room for the reason why it has no values.
    #[inline]
    pub fn end(self, error: Option<&str>) {
        if let (Format::Json | Format::Jsonl, Some(error)) = (self.layout.format, error) {
            self.out.extend([",\"error\":", &serde_json::Value::from(error).to_string()]);
        }
        match self.layout.format {
            Format::Csv => self.out.push('\n'),
            Format::Markdown => self.out.push_str("|\n"),
            Format::Json => self.out.push_str("},\n"),
            Format::Jsonl => self.out.push_str("}\n"),
        }
    }
}
