//! A `.rpp` file: declarations, one after another.

use super::MAX_ERRORS;
use super::declaration::Header;
use super::lexer::Kind;
use super::load::Importer;
use super::parser::{DECLARATIONS, Parsed, Parser};
use crate::program::{Diagnostic, Severity};

impl Parser<'_> {
    /// Reads every declaration, going on after an error so that several are found in one go.
    pub fn file(&mut self, importer: &mut Importer) {
        let past_a_limit = |error: &Diagnostic| error.severity == Severity::Limit;
        while !self.at_end()
            && self.errors.len() < MAX_ERRORS
            && !self.errors.iter().any(past_a_limit)
        {
            let start = self.position();
            if self.eat("import") {
                // Without the imported names, all that follows would be reported too.
                match self.import_declaration(importer) {
                    Ok(()) => continue,
                    Err(errors) => return self.errors.extend(errors),
                }
            }
            let earlier = self.errors.len();
            if let Err(error) = self.declaration() {
                self.report(error);
                self.seek(self.position().max(start + 1));
                self.skip_to_declaration();
            }
            // A declaration is checked in several passes, and read from top to bottom.
            self.errors[earlier..].sort_by_key(|error| error.span);
        }
    }

    fn import_declaration(&mut self, importer: &mut Importer) -> Result<(), Vec<Diagnostic>> {
        let path = self.peek();
        if path.kind != Kind::String {
            let error = self.expected("a path in quotes").help("write `import \"other.rpp\"`");
            return Err(vec![error]);
        }
        self.advance();
        let file = importer.locate(path.text);
        self.import(importer, &file, path.span)
    }

    fn declaration(&mut self) -> Parsed<()> {
        let doc = self.doc();
        self.attributes();
        let keyword = self.peek();
        let grammar = match keyword.text {
            "def" => Self::definition,
            "proc" => Self::procedure,
            "primrec" => Self::primrec,
            "theorem" | "lemma" => Self::theorem,
            _ => {
                let error = self.expected("`def`, `proc`, `primrec`, `theorem` or `import`");
                return Err(error.suggest(keyword.text, DECLARATIONS.into_iter()));
            }
        };
        self.advance();
        let name = self.name("a name")?;
        let declared = grammar(self, Header { doc, keyword: keyword.span, name });
        if declared.is_err() {
            self.broken.insert(name.text);
        }
        declared
    }

    /// Passes over `@[simp]`, which comes along with a pasted lemma.
    pub fn attributes(&mut self) {
        while self.at("@") && self.ahead(1).is("[") {
            self.advance();
            self.seek(self.position() + self.distance_to_closer().map_or(0, |length| length + 1));
        }
    }

    pub fn skip_to_declaration(&mut self) {
        while !self.at_end() && !self.at_any(&DECLARATIONS) {
            self.advance();
        }
    }
}
