//! `def`, and how every declaration enters the scope.

use std::sync::Arc;

use super::lexer::Token;
use super::parser::{Parsed, Parser, check_variable_count};
use super::term::{BUILT_IN, subscripted_identity, too_large};
use crate::program::{
    Definition, Diagnostic, FunctionDefinition, Meaning, Scheme, Template, TooLarge,
};
use crate::source::Span;
use crate::term::{Name, Note, Term};

/// The start of a declaration, which has been read when its own grammar takes over.
pub struct Header<'a> {
    pub doc: Option<String>,
    pub keyword: Span,
    pub name: Token<'a>,
}

impl Header<'_> {
    /// A procedure has `parameters`.
    pub fn name_note(&self, parameters: Option<Vec<String>>) -> Name {
        let (text, declared) = (self.name.text.to_string(), self.name.span);
        Name { text, declared, arguments: vec![], parameters }
    }
}

pub fn is_built_in(name: &str) -> bool {
    BUILT_IN.contains(&name) || subscripted_identity(name).is_some()
}

pub fn declared_twice(name: Token, first: Span) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is declared twice", name.text))
        .related(first, "first declared here")
        .help("give one of them another name")
}

impl<'a> Parser<'a> {
    /// `def name (f g) := term`, after the name.
    pub fn definition(&mut self, header: Header<'a>) -> Parsed<()> {
        let parameters = self.scheme_parameters()?;
        self.term_type()?;
        self.expect(":=")?;
        let body = self.template(&parameters)?;
        self.end_of_declaration("`;;` or `‖`").map_err(|error| match self.at_any(&[";", "|"]) {
            true => error.help("write the sign twice: `f ;; g` in series, `f || g` side by side"),
            false => error,
        })?;
        match body {
            Template::Closed(term) if parameters.is_empty() => {
                let name = Note::Name(header.name_note(None));
                self.define_term(header, term.noted(name))
            }
            body => {
                let (name, declared) = (header.name.text.to_string(), header.name.span);
                let parameters = parameters.iter().map(|name| name.to_string()).collect();
                let scheme = Scheme { name, declared, parameters, body };
                self.define(header, Meaning::Scheme(Arc::new(scheme)))
            }
        }
    }

    /// `(f g)`, `(f) (g : rpp)`, `[f, g]` or bare names.
    fn scheme_parameters(&mut self) -> Parsed<Vec<&'a str>> {
        let mut parameters: Vec<Token> = Vec::new();
        while self.at_any(&["(", "["]) || self.at_name() {
            let open = (!self.at_name()).then(|| self.advance());
            loop {
                let name = self.name("a parameter")?;
                refuse_built_in(name)?;
                if let Some(first) = parameters.iter().find(|first| first.text == name.text) {
                    return Err(declared_twice(name, first.span));
                }
                parameters.push(name);
                check_variable_count(parameters.len(), name.span)?;
                if !self.eat(",") && !self.at_name() {
                    break;
                }
            }
            if let Some(open) = open {
                self.term_type()?;
                self.close(open, if open.is("(") { ")" } else { "]" })?;
            }
        }
        Ok(parameters.iter().map(|name| name.text).collect())
    }

    /// An optional `: rpp`.
    fn term_type(&mut self) -> Parsed<()> {
        if self.eat(":") && !self.eat_any(&["rpp", "RPP"]) {
            return Err(self
                .expected("`rpp`")
                .help("a `def` is a term, and so are its parameters"));
        }
        Ok(())
    }

    /// Declares a term that bears its name, and ends at the last token taken.
    pub fn define_term(&mut self, header: Header<'a>, term: Term) -> Parsed<()> {
        let term = TooLarge::check(term).map_err(|limit| too_large(header.name.span, limit))?;
        self.define(header, Meaning::Term(term))
    }

    fn define(&mut self, header: Header<'a>, meaning: Meaning) -> Parsed<()> {
        refuse_built_in(header.name)?;
        if let Some(first) = self.own.terms.get(header.name.text) {
            return Err(declared_twice(header.name, first.declared));
        }
        let definition = Arc::new(Definition {
            name: header.name.text.to_string(),
            doc: header.doc,
            declared: header.name.span,
            span: self.since(header.keyword),
            meaning,
        });
        for scope in [&mut self.own, &mut self.program.scope] {
            scope.define(&definition.name, definition.clone());
        }
        Ok(())
    }

    pub fn define_function(&mut self, name: Token, definition: FunctionDefinition) -> Parsed<()> {
        if let Some(first) = self.own.functions.get(name.text) {
            return Err(declared_twice(name, first.declared));
        }
        let definition = Arc::new(definition);
        for scope in [&mut self.own, &mut self.program.scope] {
            scope.functions.insert(name.text.to_string(), definition.clone());
        }
        Ok(())
    }
}

fn refuse_built_in(name: Token) -> Parsed<()> {
    if is_built_in(name.text) {
        let message = format!("`{}` is built in", name.text);
        return Err(Diagnostic::error(name.span, message).help("choose another name"));
    }
    Ok(())
}
