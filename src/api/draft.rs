//! A declaration that may take several lines, and where it ends.

use crate::syntax::text::without_comments;

/// No declaration ends in one of these, so there is no need to ask the parser.
const JOINTS: [&str; 6] = [";;", "‖", "||", "∧", "/\\", "+"];

/// These go on with a declaration even at the start of a line.
const CONTINUATIONS: [&str; 4] = ["requires", "ensures", "decreases", "and"];

/// The lines of a declaration that is being typed. Each is scanned once, however many follow.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    text: String,
    /// How much of the text is in `code`. Any more starts on a line where a comment is still open.
    scanned: usize,
    /// The text without its comments.
    code: String,
    open_braces: isize,
}

impl Draft {
    /// The words that start a declaration.
    pub const KEYWORDS: &[&str] = &crate::syntax::DECLARATIONS;

    /// Whether the line belongs to this draft, or starts a declaration if it is empty.
    pub fn takes(&self, line: &str) -> bool {
        let line = line.trim_start();
        !self.is_empty()
            || starts_with_keyword(line)
            || line.starts_with("/-")
            || line.starts_with("@[")
    }

    /// The lines so far.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it has no lines.
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Adds a line, which has no line end.
    pub fn push(&mut self, line: &str) {
        let stays_in_comment = self.is_in_comment() && !line.contains("-/");
        self.text.extend([line, "\n"]);
        if !stays_in_comment && let (code, false) = without_comments(&self.text[self.scanned..]) {
            let count = |brace| code.matches(brace).count() as isize;
            self.open_braces += count('{') - count('}');
            self.code += &code;
            self.scanned = self.text.len();
        }
    }

    /// Whether more lines must follow. A blank line ends all but a block or a comment.
    pub fn needs_more(&self, after_blank: bool) -> bool {
        let ends_in_joint = || JOINTS.iter().any(|joint| self.code.trim_end().ends_with(joint));
        self.is_in_comment()
            || self.open_braces > 0
            || !after_blank && (ends_in_joint() || self.lacks_second_half())
    }

    /// Whether the line is no part of the declaration, whose slip must not swallow the commands
    /// after it. An indented line always goes on. From a pipe nobody sees the prompt, so there any
    /// other word outside braces starts anew. `is_command` is asked only where a statement could start.
    pub fn ends_before(&self, line: &str, piped: bool, is_command: impl FnOnce() -> bool) -> bool {
        let starts_with_word = |text: &str| text.starts_with(char::is_alphabetic);
        let has_colon = line.strip_prefix(':').is_some_and(starts_with_word);
        if self.is_empty() || !starts_with_word(line) && !has_colon {
            return false;
        }
        if ["quit", "exit"].contains(&line.trim_start_matches(':').trim_end()) {
            return true;
        }
        if self.is_in_comment() {
            return false;
        }
        let code = self.code.trim_end();
        if has_colon || starts_with_keyword(line) && !code.is_empty() {
            return true;
        }
        if self.open_braces <= 0 {
            return piped
                && !starts_with_keyword(line)
                && !CONTINUATIONS.contains(&first_word(line));
        }
        let may_end_statement = |last: char| last.is_alphanumeric() || "{};)]_'²".contains(last);
        code.ends_with(may_end_statement) && !line.contains(['=', '{', '}']) && is_command()
    }

    fn is_in_comment(&self) -> bool {
        self.scanned < self.text.len()
    }

    /// Whether it is a doc comment alone, or a `primrec` with only one of its two equations.
    fn lacks_second_half(&self) -> bool {
        let code = self.code.trim_start();
        let head = code.split(":=").next().unwrap_or_default();
        let mut arguments = head.split(['(', ',', ')']).map(str::trim);
        code.is_empty() && self.text.contains("/--")
            || code.starts_with("primrec")
                && !code.contains('|')
                && arguments.any(|argument| argument == "0" || argument.contains('+'))
    }
}

fn first_word(line: &str) -> &str {
    line.split([' ', '\t', '"']).next().unwrap_or_default()
}

/// A term may be called `const` or `function`, and a line that runs it has no `:=`.
fn starts_with_keyword(line: &str) -> bool {
    match first_word(line) {
        "const" | "function" => line.contains(":="),
        word => Draft::KEYWORDS.contains(&word),
    }
}
