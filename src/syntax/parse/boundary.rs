//! Where one declaration ends and the next starts, in each dialect.

use super::cursor::{Cursor, Parsed};
use crate::source::Span;
use crate::syntax::lexer::{Dialect, Kind};

/// The words that start a declaration. Nothing else may be called by them, but for the last two.
pub const DECLARATIONS: [&str; 8] =
    ["def", "proc", "primrec", "theorem", "lemma", "import", "const", "function"];

/// The words that start a command of Lean, in order.
#[rustfmt::skip]
const LEAN_COMMANDS: [&str; 48] = [
    "abbreviation", "alias", "attribute", "axiom", "axioms", "class", "constant", "constants",
    "def", "definition", "end", "example", "export", "import", "include", "inductive", "infix",
    "infixl", "infixr", "instance", "lemma", "local", "localized", "meta", "mutual", "namespace",
    "noncomputable", "notation", "omit", "open", "open_locale", "parameter", "parameters",
    "postfix", "precedence", "prefix", "private", "protected", "reserve", "run_cmd", "section",
    "set_option", "structure", "theorem", "universe", "universes", "variable", "variables",
];

impl Cursor<'_> {
    /// Whether the next declaration starts here, or the text ends.
    pub fn at_declaration(&self) -> bool {
        self.starts_declaration(0)
    }

    pub fn starts_declaration(&self, distance: usize) -> bool {
        let token = self.ahead(distance);
        match (token.kind, self.dialect) {
            (Kind::End, _) => true,
            (Kind::Symbol, Dialect::Rpp | Dialect::Lean) if token.is("@") => {
                self.ahead(distance + 1).is("[")
            }
            (Kind::Symbol, Dialect::Lean) => token.is("#") && token.starts_line,
            (Kind::Name, Dialect::Rpp) if token.is_any(&["const", "function"]) => {
                self.starts_unreserved_declaration(distance)
            }
            (Kind::Name, Dialect::Rpp) => DECLARATIONS.contains(&token.text),
            (Kind::Name, Dialect::Janus | Dialect::ClassicJanus) => token.is("procedure"),
            (Kind::Name, Dialect::Yarel) => matches!(token.text, "dcl" | "def" | "module"),
            (Kind::Name, Dialect::Lean) => {
                LEAN_COMMANDS.binary_search(&token.text).is_ok()
                    && self.text(token.span) == token.text
                    && !self
                        .text(Span { start: 0, end: token.span.start, ..token.span })
                        .ends_with(['.', '`'])
            }
            _ => false,
        }
    }

    /// `const NAME :=` or `function NAME(`, unless these are names that stand side by side.
    fn starts_unreserved_declaration(&self, distance: usize) -> bool {
        let [word, name, next] = [0, 1, 2].map(|after| self.ahead(distance + after));
        if self.in_signature || name.kind != Kind::Name || name.is_any(&DECLARATIONS[..6]) {
            return false;
        }
        let defines =
            |at: usize| self.ahead(at).is(":=") && (word.starts_line || !self.scope.has(word.text));
        if word.is("const") {
            return defines(distance + 2) && !self.ahead(distance + 3).is("by");
        }
        let is_head = word.starts_line && name.span.end == next.span.start;
        next.is("(") && (is_head || self.closer(distance + 2).is_some_and(|end| defines(end + 1)))
    }

    pub fn skip_to_declaration(&mut self) {
        while !self.at_declaration() {
            self.skip();
        }
    }

    /// Checks that the declaration is over. `more` is what could have gone on with it.
    pub fn end_of_declaration(&self, more: &str) -> Parsed<()> {
        if self.at_declaration() {
            return Ok(());
        }
        let error = self.expected(&format!("{more}, or the next declaration"));
        Err(error.suggest(self.peek().text, DECLARATIONS.into_iter()))
    }
}
