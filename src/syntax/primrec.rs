//! `primrec` declarations in Figure 11's form, and the terms that encode functions.

use std::sync::Arc;

use super::declaration::Header;
use super::lexer::Token;
use super::parser::{Parsed, Parser, abridged};
use crate::algebra::Function;
use crate::limits::MAX_FORMULA_DEPTH;
use crate::primrec::{self, NotAForm};
use crate::program::{Diagnostic, Encoding, Form, FunctionDefinition, counted};
use crate::term::Term;

const BASES: [(&str, Form); 4] =
    [("zero", Form::Zero), ("succ", Form::Succ), ("left", Form::Left), ("right", Form::Right)];

type Scheme = fn(Arc<Function>, Arc<Function>) -> Form;

const SCHEMES: [(&str, Scheme); 3] =
    [("pair", Form::Pair), ("comp", Form::Comp), ("prec", Form::Prec)];

impl<'a> Parser<'a> {
    /// `primrec name …`, after the name.
    pub fn primrec(&mut self, header: Header<'a>) -> Parsed<()> {
        let Header { doc, keyword, name } = header;
        let function = if self.eat(":=") {
            let target = self.figure_form()?;
            self.end_of_declaration("the end of the form")?;
            primrec::alias(&mut self.program.primrecs, name.text, &target, name.span)?
        } else {
            let function = self.equations(name)?;
            self.end_of_declaration("an operator, `|`")?;
            primrec::declare_equations(&mut self.program.primrecs, function, name.span)?
        };
        let (declared, span) = (name.span, self.since(keyword));
        self.define_function(name, FunctionDefinition { function, doc, declared, span })
    }

    /// `encode F` or `encode_paper F`, after that `keyword`.
    pub fn encoding(&mut self, keyword: Token) -> Parsed<Term> {
        let encoding = if keyword.is("encode") { Encoding::Compact } else { Encoding::Paper };
        if self.broken.contains(self.peek().text) {
            self.advance();
            return Ok(Term::id(0));
        }
        let function = self.function_argument()?;
        primrec::encode(self.program, &function, encoding).map_err(|NotAForm(part)| {
            let message = format!(
                "`encode_paper` needs Figure 11's form, and `{}` is defined by equations",
                part.name
            );
            Diagnostic::error(self.since(keyword.span), message)
                .related(self.program.primrecs.functions[&part].span, "defined here")
                .help("`encode` takes any function")
        })
    }

    /// A scheme with its two parts, or a part by itself.
    fn figure_form(&mut self) -> Parsed<Arc<Function>> {
        let head = self.peek();
        let Some((_, scheme)) = SCHEMES.iter().find(|(word, _)| self.at_form_word(word)) else {
            return self.form_part();
        };
        self.advance();
        let mut part = |given| match self.at_name() || self.at("(") {
            true => self.form_part(),
            false => {
                let message = format!("`{}` takes 2 functions, and is given {given}", head.text);
                Err(Diagnostic::error(self.since(head.span), message))
            }
        };
        let (f, g) = (part(0)?, part(1)?);
        let (text, span) =
            (format!("({} {} {})", head.text, f.name, g.name), self.since(head.span));
        let primrecs = &mut self.program.primrecs;
        let form = scheme(Arc::clone(primrecs.resolve(&f)), Arc::clone(primrecs.resolve(&g)));
        primrec::declare_form(primrecs, form, &text, span)
    }

    fn form_part(&mut self) -> Parsed<Arc<Function>> {
        let start = self.peek().span;
        let function = self.function_argument()?;
        if function.parameters.len() != 1 {
            let takes = counted(function.parameters.len(), "argument");
            let message =
                format!("`{}` takes {takes}, and a part of a form takes 1", function.name);
            return Err(Diagnostic::error(self.since(start), message).help(
                "define one that takes a pair apart with `(unpair n).1` and `(unpair n).2`",
            ));
        }
        Ok(function)
    }

    /// A function's name, or a form in parentheses.
    fn function_argument(&mut self) -> Parsed<Arc<Function>> {
        let head = self.peek();
        if self.eat("(") {
            let named = self.ahead(1).is(")");
            let inner = if named { Self::function_argument } else { Self::figure_form };
            let function = self.nested(MAX_FORMULA_DEPTH, inner)?;
            self.close(head, ")")?;
            return Ok(function);
        }
        let base = BASES.into_iter().find(|(word, _)| self.at_form_word(word));
        let name = self.name("a function")?.text;
        // A function whose declaration failed has had its error, and any stand-in will do.
        if let Some((word, form)) = base.or(self.broken.contains(name).then_some(BASES[0].clone()))
        {
            return primrec::declare_form(&mut self.program.primrecs, form, word, head.span);
        }
        match self.program.scope.functions.get(name) {
            Some(definition) => Ok(Arc::clone(&definition.function)),
            None => Err(self.unknown_function(head)),
        }
    }

    /// The words of Figure 11 are hidden by functions that have their names.
    fn at_form_word(&self, word: &str) -> bool {
        self.at(word) && !self.program.scope.functions.contains_key(word)
    }

    fn unknown_function(&self, name: Token) -> Diagnostic {
        if SCHEMES.iter().any(|(word, _)| name.is(word)) {
            let message = format!("`{}` and its parts need parentheses here", name.text);
            return Diagnostic::error(name.span, message);
        }
        let declared = self.program.scope.functions.keys().map(String::as_str);
        let words = BASES.map(|(word, _)| word).into_iter().chain(SCHEMES.map(|(word, _)| word));
        Diagnostic::error(name.span, format!("unknown function `{}`", abridged(name.text)))
            .help("a function may use only those above it, and recurses with `prec` or equations")
            .suggest(name.text, declared.chain(words))
    }
}
