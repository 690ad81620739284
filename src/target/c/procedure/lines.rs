//! The lines of a C function, indented by its open blocks.

use crate::target::c::liveness::INDENT;

pub struct Lines {
    lines: Vec<String>,
    depth: usize,
}

impl Lines {
    pub fn new() -> Lines {
        Lines { lines: Vec::new(), depth: 1 }
    }

    pub fn push(&mut self, text: impl AsRef<str>) {
        self.lines.push(INDENT.repeat(self.depth) + text.as_ref());
    }

    pub fn open(&mut self, head: &str) {
        self.push(format!("{head} {{").trim_start());
        self.depth += 1;
    }

    pub fn close(&mut self) {
        self.depth -= 1;
        self.push("}");
    }

    pub fn label(&mut self, name: &str) {
        self.lines.push(format!("{}{name}:;", INDENT.repeat(self.depth - 1)));
    }

    /// Closes a block, and opens the next on the same line.
    pub fn reopen(&mut self, head: &str) {
        self.depth -= 1;
        self.open(&format!("}} {head}"));
    }

    /// The number of the next line.
    pub fn next(&self) -> usize {
        self.lines.len()
    }

    pub fn add_to(&mut self, line: usize, text: &str) {
        self.lines[line] += text;
    }

    pub fn append(&mut self, other: Lines) {
        self.lines.extend(other.lines);
    }

    pub fn text(&self) -> String {
        self.lines.iter().map(|line| format!("{line}\n")).collect()
    }
}

impl Extend<String> for Lines {
    fn extend<I: IntoIterator<Item = String>>(&mut self, lines: I) {
        lines.into_iter().for_each(|line| self.push(line));
    }
}
