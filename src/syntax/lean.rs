//! Lean 3 developments. Their terms and lemmas are read by our own grammars, and all else is
//! passed over.

use std::path::PathBuf;

use super::declaration::{Header, is_built_in};
use super::lexer::{Kind, Token};
use super::load::{Importer, Loaded};
use super::parser::{Parsed, Parser};
use crate::program::{Diagnostic, Severity};

const MODIFIERS: [&str; 5] = ["private", "protected", "noncomputable", "meta", "local"];

/// The other words that start a command, and so end the one before it.
const COMMANDS: &str = "abbreviation attribute axiom class constant constants def definition end \
    example export import include inductive infix infixl infixr instance lemma mutual namespace \
    notation omit open open_locale parameter parameters postfix precedence prefix reserve run_cmd \
    section set_option structure theorem universe universes variable variables";

impl<'a> Parser<'a> {
    pub fn lean_file(&mut self, importer: &mut Importer) {
        while !self.at_end() && self.errors.is_empty() {
            let doc = self.doc();
            self.attributes();
            while self.eat_any(&MODIFIERS) {
                self.attributes();
            }
            let keyword = self.advance();
            match keyword.text {
                "import" => {
                    let errors = self.lean_import(importer).err();
                    self.errors.extend(errors.into_iter().flatten());
                }
                "def" | "definition" | "abbreviation" | "lemma" | "theorem"
                    if let Some(name) = self.dotted_name() =>
                {
                    let header = Header { doc, keyword: keyword.span, name };
                    match keyword.text {
                        "lemma" | "theorem" => self.lean_lemma(header),
                        _ => self.lean_definition(header),
                    }
                }
                _ => {}
            }
            while !self.at_lean_command() {
                self.advance();
            }
        }
    }

    pub fn at_lean_command(&self) -> bool {
        let next = self.peek();
        let is_command = || {
            self.at_any(&["@", "#"])
                || MODIFIERS.into_iter().chain(COMMANDS.split(' ')).any(|word| next.is(word))
        };
        self.at_end()
            || self.at_any(&["def", "lemma", "theorem"])
            || next.starts_line && is_command()
    }

    /// `a.b.c` as one token, without the namespace `rpp`.
    pub fn dotted_name(&mut self) -> Option<Token<'a>> {
        self.skip_namespace();
        let first = self.name("a name").ok()?;
        while self.at(".") && self.touching() && self.ahead(1).kind == Kind::Name {
            self.seek(self.position() + 2);
        }
        let span = self.since(first.span);
        Some(Token { text: self.text(span), span, ..first })
    }

    /// `import a b.c` loads those of `a.lean` and `b/c.lean` that exist.
    fn lean_import(&mut self, importer: &mut Importer) -> Loaded<()> {
        while !self.at_lean_command() {
            let mut folder = PathBuf::new();
            while self.eat(".") {
                folder.push(if folder.as_os_str().is_empty() { "." } else { ".." });
            }
            let Some(module) = self.dotted_name() else { break };
            let file = importer.folder().join(folder).join(module.text.replace('.', "/") + ".lean");
            if importer.resolver.is_file(&file) {
                self.import(importer, &file, module.span)?;
            }
        }
        Ok(())
    }

    fn lean_definition(&mut self, header: Header<'a>) {
        let name = header.name;
        if is_built_in(name.text) {
            return;
        }
        if let Some(first) = self.own.terms.remove(name.text) {
            let warning = format!("namespaces are not read, so this `{}` hides another", name.text);
            self.report(
                Diagnostic::warning(name.span, warning).related(first.declared, "this one"),
            );
        }
        // Whatever the name meant before, a lemma about it must not be taken for one about that.
        if let Err(why) = self.attempt(|parser| parser.definition(header)) {
            for scope in [&mut self.own, &mut self.program.scope] {
                scope.pass_over(name.text, name.span, &why);
            }
        }
    }

    fn lean_lemma(&mut self, header: Header<'a>) {
        let statement = self.attempt(|parser| {
            let statement = parser.statement_of_theorem()?;
            // A proof by cases has no `:=`.
            if parser.at(":=") || (parser.at("|") && parser.ahead(1).kind != Kind::End) {
                Ok(statement)
            } else {
                Err(parser.expected("an operator or `:=`"))
            }
        });
        let span = self.since(header.keyword);
        self.state(header, span, statement, Vec::new());
    }

    /// Reads something that may lie outside our language, and if it does, says why. Only a stated
    /// limit is still an error.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Result<T, String> {
        let start = self.position();
        let result = read(self);
        let mut errors = std::mem::take(&mut self.errors);
        match result {
            Ok(value) if errors.is_empty() => return Ok(value),
            result => errors.extend(result.err()),
        }
        // The grammar may have run on into the next command.
        self.seek(start);
        let why = errors[0].message.clone();
        self.errors.extend(errors.into_iter().filter(|error| error.severity == Severity::Limit));
        Err(why)
    }
}
