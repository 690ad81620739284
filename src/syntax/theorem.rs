//! `theorem name (binders) : claim := by hints`

use std::sync::Arc;

use super::claim::Claims;
use super::declaration::{Header, declared_twice};
use super::expression::Context;
use super::formula::{Form, Formula};
use super::lexer::{Dialect, Token};
use super::parser::{Parsed, Parser, abridged, check_variable_count};
use crate::program::{Diagnostic, Hint, Sort, Statement, Theorem, Variable, counted};
use crate::source::Span;

const HINTS: [&str; 3] = ["split", "use", "induct"];

#[derive(Default)]
struct Binders<'a> {
    numbers: Vec<(Token<'a>, Sort)>,
    lists: Vec<Token<'a>>,
    hypotheses: Vec<Formula<'a>>,
    /// Lean infers the types of these.
    untyped: Vec<Token<'a>>,
}

impl<'a> Parser<'a> {
    /// After the name.
    pub fn theorem(&mut self, header: Header<'a>) -> Parsed<()> {
        let statement = self.statement_of_theorem()?;
        let span = self.since(header.keyword);
        let hints = if self.eat(":=") { self.hints(&statement)? } else { Vec::new() };
        self.end_of_declaration("an operator or `:= by`")?;
        if let Some(&first) = self.own.theorems.get(header.name.text) {
            return Err(declared_twice(header.name, self.program.theorems[first].span));
        }
        self.state(header, span, Ok(statement), hints);
        Ok(())
    }

    pub fn state(
        &mut self,
        header: Header,
        span: Span,
        statement: Result<Statement, String>,
        hints: Vec<Hint>,
    ) {
        let (name, index) = (header.name.text.to_string(), self.program.theorems.len());
        for scope in [&mut self.own, &mut self.program.scope] {
            scope.theorems.insert(name.clone(), index);
        }
        let theorem =
            Theorem { name, doc: header.doc, span, origin: self.origin, statement, hints };
        self.program.theorems.push_back(Arc::new(theorem));
    }

    pub fn statement_of_theorem(&mut self) -> Parsed<Statement> {
        let mut binders = Binders::default();
        self.binders(&mut binders)?;
        self.expect(":")?;
        while self.eat_any(&["∀", "forall"]) {
            if self.at_name() {
                self.binder(&mut binders)?;
            }
            self.binders(&mut binders)?;
            self.expect(",")?;
        }
        let claim = self.formula(false)?;
        let variables = binders.numbers.iter();
        let variables = variables.map(|&(name, sort)| Variable { name: name.text.into(), sort });
        let variables: Vec<Variable> = variables.collect();
        let mut context = Context::default();
        for (index, (name, sort)) in binders.numbers.iter().enumerate() {
            context.variables.push(name.text, index);
            context.naturals.extend((*sort == Sort::Nat).then_some(index));
        }
        let mut lists: Vec<String> = binders.lists.iter().map(|name| name.text.into()).collect();
        if self.dialect == Dialect::Lean {
            // A tail only passes through a run, so it does not matter how it was declared.
            binders.hypotheses.iter().chain([&claim]).for_each(|part| add_tails(part, &mut lists));
            if let Some(name) =
                binders.untyped.iter().find(|name| !lists.iter().any(|l| l == name.text))
            {
                let message = format!("the type of `{}` is not written", name.text);
                return Err(Diagnostic::error(name.span, message));
            }
        }
        let mut claims = Claims { parser: self, context, variables, lists };
        let hypotheses = binders.hypotheses.iter().map(|hypothesis| claims.claim(hypothesis));
        let hypotheses = hypotheses.collect::<Parsed<_>>()?;
        let claim = claims.claim(&claim)?;
        Ok(Statement { variables: claims.variables, lists: claims.lists, hypotheses, claim })
    }

    fn binders(&mut self, binders: &mut Binders<'a>) -> Parsed<()> {
        while self.at_any(&["(", "{"]) {
            let open = self.advance();
            self.binder(binders)?;
            self.close(open, if open.is("(") { ")" } else { "}" })?;
        }
        Ok(())
    }

    /// `n m : ℕ`, `X : list ℤ` or `h : n ≤ m`
    fn binder(&mut self, binders: &mut Binders<'a>) -> Parsed<()> {
        let mut names = vec![self.name("a variable")?];
        while self.at_name() {
            names.push(self.advance());
        }
        if self.dialect == Dialect::Lean && self.at_any(&[")", "}", ","]) {
            binders.untyped.extend(names);
            return Ok(());
        }
        self.expect(":")
            .map_err(|error| error.help("give each variable a type, as in `(n : ℕ)`"))?;
        let kind = self.peek();
        let sort = if self.at_any(&["rpp", "RPP"]) {
            return Err(Diagnostic::error(kind.span, "it quantifies over terms")
                .help("state the theorem for one term"));
        } else if self.eat_any(&["list", "List"]) {
            if !self.eat_any(&["ℤ", "Int", "int"]) {
                return Err(Diagnostic::error(kind.span, "it quantifies over lists, not of `ℤ`"));
            }
            None
        } else if self.at_name() && [")", "}", ",", "→"].iter().any(|end| self.ahead(1).is(end)) {
            Some(self.sort()?)
        } else {
            binders.hypotheses.push(self.formula(false)?);
            return Ok(());
        };
        if self.at("→") {
            return Err(Diagnostic::error(kind.span, "it quantifies over functions"));
        }
        for name in names {
            check_variable_count(binders.numbers.len() + binders.lists.len() + 1, name.span)?;
            let mut earlier = binders.numbers.iter().map(|(name, _)| name).chain(&binders.lists);
            if let Some(first) = earlier.find(|first| first.text == name.text) {
                return Err(declared_twice(name, first.span));
            }
            match sort {
                Some(sort) => binders.numbers.push((name, sort)),
                None => binders.lists.push(name),
            }
        }
        Ok(())
    }

    /// After `:=`. A proof that was pasted from Lean is passed over.
    fn hints(&mut self, statement: &Statement) -> Parsed<Vec<Hint>> {
        let start = self.peek().span;
        let bare = self.ahead(2).is(",") || self.ahead(2).is(";");
        if !(self.eat("by") && self.at_any(&HINTS)) || bare {
            let message = "this is not a list of hints, so it is passed over";
            let help =
                "a proof is found afresh; the hints are `split c`, `use lemma` and `induct n`";
            self.report(Diagnostic::warning(start, message).help(help));
            self.skip_to_declaration();
            return Ok(Vec::new());
        }
        let parameters = statement.variables[..statement.parameters()].iter();
        let variables = parameters.map(|variable| variable.name.as_str()).zip(0..).collect();
        let mut context = Context { variables, ..Context::default() };
        let mut hints = Vec::new();
        loop {
            hints.extend(self.hint(&mut context)?);
            if !self.eat(",") {
                self.end_of_declaration("`,`")?;
                return Ok(hints);
            }
        }
    }

    fn hint(&mut self, context: &mut Context) -> Parsed<Option<Hint>> {
        if self.eat("split") {
            return Ok(Some(Hint::Split(self.condition(context)?)));
        } else if self.eat("use") {
            return self.use_hint(context);
        } else if !self.eat("induct") {
            return Err(self.expected("`split`, `use` or `induct`"));
        }
        let name = self.name("a variable")?;
        let index = context.variable(name.text).ok_or_else(|| {
            let message = format!("`{}` is not a parameter of this theorem", abridged(name.text));
            let parameters = context.variables.names();
            Diagnostic::error(name.span, message).suggest(name.text, parameters)
        })?;
        Ok(Some(Hint::Induct(index)))
    }

    fn use_hint(&mut self, context: &mut Context) -> Parsed<Option<Hint>> {
        let name = self.name("the name of a theorem")?;
        let open = self.at("(").then(|| self.advance());
        let arguments = open.map(|open| self.list(open, ")", |parser| parser.expression(context)));
        let arguments = arguments.transpose()?;
        let known = &self.program.scope.theorems;
        let Some(&theorem) = known.get(name.text) else {
            let message = format!("no theorem above is called `{}`", abridged(name.text));
            let error = Diagnostic::error(name.span, message);
            let error = error.suggest(name.text, known.keys().map(String::as_str));
            return if self.broken.contains(name.text) { Ok(None) } else { Err(error) };
        };
        let message = match (&self.program.theorems[theorem].statement, &arguments) {
            (Err(why), _) => format!("`{}` was skipped: {why}", name.text),
            (Ok(lemma), Some(given)) if given.len() != lemma.parameters() => {
                let wanted = counted(lemma.parameters(), "number");
                format!("`{}` takes {wanted}, and is given {}", name.text, given.len())
            }
            _ => return Ok(Some(Hint::Use { theorem, arguments })),
        };
        Err(Diagnostic::error(self.since(name.span), message))
    }
}

/// The names that stand last after `::`.
fn add_tails(formula: &Formula, lists: &mut Vec<String>) {
    if let (Form::Cons, Some(last)) = (&formula.form, formula.parts.last())
        && let (Form::Name(name), []) = (&last.form, &last.parts[..])
        && !lists.iter().any(|list| list == name)
    {
        lists.push(name.to_string());
    }
    formula.parts.iter().for_each(|part| add_tails(part, lists));
}
