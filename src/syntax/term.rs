//! Terms. Tightest first: `⁻¹`, application, `‖`, `;;`.

use super::lexer::{Dialect, Kind, Token};
use super::parser::{Parsed, Parser, abridged};
use crate::limits::{MAX_ARITY, MAX_DEPTH};
use crate::program::{Constructor, Diagnostic, Meaning, Template, TooLarge, counted};
use crate::source::Span;
use crate::term::{Rewiring, Term};

/// The words of the term grammar, which no definition may take.
pub const BUILT_IN: [&str; 10] = ["Id", "Ne", "Su", "Pr", "Sw", "It", "If", "inv", "rewire", "ev"];

/// The names of the parameters of the scheme that is being read.
type Holes<'h> = &'h [&'h str];

/// `Id₂` is `Id 2`.
pub fn subscripted_identity(name: &str) -> Option<usize> {
    let digits = name.strip_prefix("Id").filter(|digits| !digits.is_empty())?;
    digits.chars().try_fold(0usize, |width, c| {
        let digit = (c as usize).checked_sub('₀' as usize).filter(|&digit| digit < 10)?;
        Some(width.saturating_mul(10).saturating_add(digit))
    })
}

pub fn too_large(span: Span, limit: TooLarge) -> Diagnostic {
    Diagnostic::limit(span, limit.message())
}

/// With no parameters in scope, every template is closed as it is built.
fn closed(template: Template) -> Term {
    match template {
        Template::Closed(term) => term,
        _ => unreachable!("only a scheme's body has holes"),
    }
}

impl<'a> Parser<'a> {
    pub fn term(&mut self) -> Parsed<Term> {
        self.template(&[]).map(closed)
    }

    /// A term that needs no parentheses to be an argument.
    pub fn closed_argument(&mut self) -> Parsed<Term> {
        self.argument(&[]).map(|(template, _)| closed(template))
    }

    /// `‹f›` or `ev f`
    pub fn term_of_run(&mut self) -> Parsed<Term> {
        let open = self.advance();
        if open.is("ev") {
            return self.closed_argument();
        }
        let term = self.term()?;
        self.close(open, "›")?;
        Ok(term)
    }

    pub fn template(&mut self, holes: Holes) -> Parsed<Template> {
        self.nested(MAX_DEPTH, |parser| {
            parser.chain(";;", Constructor::Co, |parser| {
                parser.chain("‖", Constructor::Pa, |parser| parser.application(holes))
            })
        })
    }

    fn chain(
        &mut self,
        separator: &str,
        constructor: Constructor,
        mut part: impl FnMut(&mut Self) -> Parsed<Template>,
    ) -> Parsed<Template> {
        let start = self.peek().span;
        let first = part(self)?;
        if !self.at(separator) {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.eat(separator) {
            parts.push(part(self)?);
        }
        self.form(constructor, parts, start)
    }

    fn form(
        &mut self,
        constructor: Constructor,
        parts: Vec<Template>,
        start: Span,
    ) -> Parsed<Template> {
        if !parts.iter().all(|part| matches!(part, Template::Closed(_))) {
            return Ok(Template::Build(constructor, parts));
        }
        let term = self.builder.build(&constructor, parts.into_iter().map(closed).collect());
        term.map(Template::Closed).map_err(|limit| too_large(self.since(start), limit))
    }

    /// The constructor that the next word names, and how many arguments it takes.
    fn constructor(&self, holes: Holes) -> Option<(Constructor, usize)> {
        let head = self.peek();
        match head.text {
            _ if head.kind != Kind::Name || holes.contains(&head.text) => None,
            _ if self.ahead(1).is(".") => None,
            "It" => Some((Constructor::It(head.span), 1)),
            "If" => Some((Constructor::If, 3)),
            "inv" => Some((Constructor::Inverse, 1)),
            name => match self.program.scope.terms.get(name).map(|known| &known.meaning) {
                Some(Meaning::Scheme(scheme)) if !self.broken.contains(name) => {
                    Some((Constructor::Apply(scheme.clone()), scheme.parameters.len()))
                }
                None if name == "Co" => Some((Constructor::Co, 2)),
                None if name == "Pa" => Some((Constructor::Pa, 2)),
                _ => None,
            },
        }
    }

    fn application(&mut self, holes: Holes) -> Parsed<Template> {
        self.skip_namespace();
        let head = self.peek();
        let Some((constructor, count)) =
            self.constructor(holes).filter(|_| !self.at_bracketed_call(holes))
        else {
            return Ok(self.argument(holes)?.0);
        };
        self.advance();
        let mut arguments = Vec::new();
        while arguments.len() + 1 < count && self.at_argument() {
            arguments.push(self.argument(holes)?.0);
        }
        if !self.at_argument() {
            return Err(wrong_count(head, self.since(head.span), count, arguments.len()));
        }
        // Lean 3 gives a final `⁻¹` to the whole application, and Lean 4 to the last argument.
        if self.dialect == Dialect::Lean {
            arguments.push(self.primary(holes)?);
            if self.at("⁻¹") && !matches!(constructor, Constructor::It(_) | Constructor::Inverse)
            {
                let message = format!("as in Lean 3, this inverts all of `{} …`", head.text);
                self.report(Diagnostic::warning(self.peek().span, message));
            }
            let applied = self.form(constructor, arguments, head.span)?;
            return Ok(self.inverses(applied, head.span)?.0);
        }
        let (last, inverted) = self.argument(holes)?;
        if inverted && !matches!(constructor, Constructor::It(_) | Constructor::Inverse) {
            let message = "Lean 3 and Lean 4 read this `⁻¹` differently";
            let help = format!("write `{0} … (f⁻¹)` or `({0} … f)⁻¹`", head.text);
            self.report(Diagnostic::error(self.since(head.span), message).help(help));
        }
        arguments.push(last);
        self.form(constructor, arguments, head.span)
    }

    /// `s[f, g]`, or `s(f)` when those parentheses hold all the arguments.
    fn at_bracketed_call(&self, holes: Holes) -> bool {
        let Some((_, count)) = self.constructor(holes) else { return false };
        let (head, open) = (self.peek(), self.ahead(1));
        let touching = head.span.end == open.span.start && self.dialect == Dialect::Rpp;
        open.is("[") || (open.is("(") && if count == 1 { touching } else { self.at_tuple(1) })
    }

    fn at_argument(&self) -> bool {
        self.at_name() || self.at_any(&["(", "⌊"])
    }

    /// Also says whether it ends in `⁻¹`.
    fn argument(&mut self, holes: Holes) -> Parsed<(Template, bool)> {
        let start = self.peek().span;
        let primary = self.primary(holes)?;
        self.inverses(primary, start)
    }

    fn inverses(&mut self, template: Template, start: Span) -> Parsed<(Template, bool)> {
        let count = std::iter::from_fn(|| self.eat("⁻¹").then_some(())).count();
        if self.at("-") && self.touching() && self.ahead(1).text == "1" {
            // This is what a PDF gives for a raised `−1`.
            return Err(self.expected("`⁻¹`").help("in ASCII the inverse is `f^-1` or `inv f`"));
        }
        if count % 2 == 0 {
            return Ok((template, count > 0));
        }
        Ok((self.form(Constructor::Inverse, vec![template], start)?, true))
    }

    /// Passes over the `rpp.` that Lean allows before any name.
    pub fn skip_namespace(&mut self) {
        if self.dialect == Dialect::Lean && self.at_any(&["rpp", "RPP"]) && self.ahead(1).is(".") {
            self.seek(self.position() + 2);
        }
    }

    /// Takes the next token, or all of `Module.name` if that has been declared.
    fn qualified(&mut self) -> Token<'a> {
        let start = self.position();
        if self.ahead(1).is(".")
            && let Some(name) = self.dotted_name()
            && let scope = &self.program.scope
            && (scope.terms.contains_key(name.text) || scope.passed_over.contains_key(name.text))
        {
            return name;
        }
        self.seek(start);
        self.advance()
    }

    fn primary(&mut self, holes: Holes) -> Parsed<Template> {
        self.skip_namespace();
        if !self.at_argument() {
            return Err(self.expected("a term"));
        }
        if let Some((constructor, count)) = self.constructor(holes) {
            return self.bracketed_call(constructor, count, holes);
        }
        let head = self.qualified();
        let term = match head.text {
            "(" => {
                let inner = self.template(holes)?;
                self.close(head, ")")?;
                return Ok(inner);
            }
            name if let Some(index) = holes.iter().position(|hole| *hole == name) => {
                return Ok(Template::Parameter(index));
            }
            "⌊" => self.rewiring(head, "⌉")?,
            "rewire" => self.expect("[").and_then(|open| self.rewiring(open, "]"))?,
            "Id" => Term::id(self.width()?),
            "Ne" => Term::ne(),
            "Su" => Term::su(),
            "Pr" => Term::pr(),
            "Sw" => Term::sw(),
            name if let Some(width) = subscripted_identity(name) => Term::id(width),
            name if self.broken.contains(name) => self.pass_over_arguments(holes)?,
            name if let Some(term) = self.program.scope.term(name) => term.clone(),
            "encode" | "encode_paper" if self.dialect == Dialect::Rpp => self.encoding(head)?,
            _ => {
                self.report(self.unknown_term(head, holes));
                self.pass_over_arguments(holes)?
            }
        };
        let checked = TooLarge::check(term).map(Template::Closed);
        checked.map_err(|limit| too_large(self.since(head.span), limit))
    }

    pub fn unknown_term(&self, name: Token, holes: Holes) -> Diagnostic {
        let error = Diagnostic::error(name.span, format!("unknown name `{}`", abridged(name.text)));
        if let Some((declared, why)) = self.program.scope.passed_over.get(name.text) {
            let message = format!("`{}` is not defined as a term of our language", name.text);
            Diagnostic::error(name.span, message)
                .related(*declared, format!("in this definition: {why}"))
        } else if self.program.scope.functions.contains_key(name.text) {
            error.help(format!("that is a `primrec` function; its term is `encode {}`", name.text))
        } else if let Some(declared) = self.declaration_of(name.text) {
            let help = "a definition may use only those above it, and so never itself";
            error.related(declared, "declared here").help(help)
        } else if let Some(width) =
            name.text.strip_prefix("Id").filter(|width| width.parse::<u32>().is_ok())
        {
            error.help(format!("did you mean `Id {width}`?"))
        } else if self.errors.len() < super::MAX_ERRORS {
            let known = self.program.scope.terms.keys().map(String::as_str);
            error.suggest(name.text, known.chain(BUILT_IN).chain(holes.iter().copied()))
        } else {
            error
        }
    }

    /// Reads on after a name that means nothing, and gives a stand-in for it.
    fn pass_over_arguments(&mut self, holes: Holes) -> Parsed<Term> {
        self.nested(MAX_DEPTH, |parser| {
            loop {
                let next = parser.peek();
                if parser.eat("[") {
                    parser.list(next, "]", |parser| parser.template(holes))?;
                } else if parser.eat("(") {
                    parser.list(next, ")", |parser| parser.template(holes))?;
                } else if parser.at_argument() && !next.starts_line {
                    parser.argument(holes)?;
                } else {
                    return Ok(Term::id(0));
                }
            }
        })
    }

    fn bracketed_call(
        &mut self,
        constructor: Constructor,
        count: usize,
        holes: Holes,
    ) -> Parsed<Template> {
        let head = self.peek();
        if !self.at_bracketed_call(holes) {
            let message = format!("`{}` and its arguments need parentheses here", head.text);
            return Err(Diagnostic::error(head.span, message)
                .help(format!("write `({0} …)` or `{0}[…]`", head.text)));
        }
        self.advance();
        let open = self.advance();
        let closer = if open.is("[") { "]" } else { ")" };
        let arguments = self.list(open, closer, |parser| parser.template(holes))?;
        if arguments.len() != count {
            return Err(wrong_count(head, self.since(head.span), count, arguments.len()));
        }
        self.form(constructor, arguments, head.span)
    }

    /// `3` or `(3)`
    fn width(&mut self) -> Parsed<usize> {
        let open = self.at("(").then(|| self.advance());
        let width = self.wire("the number of wires after `Id`")?;
        open.map(|open| self.close(open, ")")).transpose()?;
        Ok(width)
    }

    /// A count of wires, or the number of one.
    pub fn wire(&mut self, what: &str) -> Parsed<usize> {
        let span = self.peek().span;
        let wire = usize::try_from(self.number(what)?).ok().filter(|&wire| wire <= MAX_ARITY);
        wire.ok_or_else(|| too_large(span, TooLarge::Arity))
    }

    fn rewiring(&mut self, open: Token, closer: &str) -> Parsed<Term> {
        let front = self.list(open, closer, |parser| parser.wire("the number of a wire"))?;
        Rewiring::new(front).map(Term::rewire).map_err(|wire| {
            Diagnostic::error(self.since(open.span), format!("wire {wire} is listed twice"))
                .help("a rewiring moves wires, and cannot copy one")
        })
    }
}

fn wrong_count(head: Token, span: Span, wanted: usize, given: usize) -> Diagnostic {
    let message =
        format!("`{}` takes {}, and is given {given}", head.text, counted(wanted, "term"));
    let example = ["Su", "Ne", "Pr"].into_iter().cycle().take(wanted.min(6)).collect::<Vec<_>>();
    Diagnostic::error(span, message).help(format!(
        "for example, `{} {}`",
        head.text,
        example.join(" ")
    ))
}
