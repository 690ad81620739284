//! `proc` declarations.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::declaration::{Header, declared_twice, is_built_in};
use super::expression::Context;
use super::lexer::Token;
use super::parser::{Parsed, Parser, abridged};
use crate::algebra::{Expr, Function, Operator, Relation};
use crate::limits::MAX_FORMULA_DEPTH;
use crate::program::{Action, Callee, CheckedProcedure, Command, Diagnostic, Procedure, Test};
use crate::source::Span;
use crate::{primrec, procedure};

const STATEMENTS: [&str; 9] =
    ["negate", "swap", "repeat", "for", "if", "local", "with", "call", "uncall"];

impl<'a> Parser<'a> {
    /// `proc name(a, b) { … }`, after the name.
    pub fn procedure(&mut self, header: Header<'a>) -> Parsed<()> {
        let earlier_errors = self.errors.len();
        let mut reader = Reader::new(self, header.name.text);
        let source = reader.procedure()?;
        let Reader { functions, complete, .. } = reader;
        self.end_of_declaration("the end of the text")?;
        let changes =
            procedure::check(&source, &self.program.procedures).unwrap_or_else(|errors| {
                self.errors.extend(errors);
                Vec::new()
            });
        if !complete || self.errors.len() > earlier_errors {
            self.broken.insert(header.name.text);
            return Ok(());
        }
        for function in &functions {
            primrec::encode_compact(self.program, function);
        }
        let name = header.name_note(Some(source.variables[..source.parameters].to_vec()));
        let checked = Arc::new(CheckedProcedure { source, changes });
        self.program.procedures.insert(name.declared, checked.clone());
        let term = procedure::term(self.program, &checked, name);
        self.define_term(header, term)
    }
}

/// Reads one procedure. A statement with a faulty name is left out, and reading goes on.
struct Reader<'p, 'a> {
    parser: &'p mut Parser<'a>,
    name: &'a str,
    context: Context<'a>,
    variables: Vec<String>,
    /// Those that its expressions call.
    functions: Vec<Arc<Function>>,
    /// Whether no statement was left out.
    complete: bool,
    /// So that an unknown name is reported once, however often it is used.
    reported: FxHashSet<String>,
    depth: usize,
}

impl<'p, 'a> Reader<'p, 'a> {
    fn new(parser: &'p mut Parser<'a>, name: &'a str) -> Self {
        Reader {
            parser,
            name,
            context: Context::default(),
            variables: Vec::new(),
            functions: Vec::new(),
            complete: true,
            reported: FxHashSet::default(),
            depth: 0,
        }
    }

    fn procedure(&mut self) -> Parsed<Procedure> {
        let open = self.parser.expect("(")?;
        let parameters = self.parser.list(open, ")", |parser| parser.name("a parameter"))?;
        let parameters = self.declare(&parameters)?.len();
        let body = self.block()?;
        let variables = std::mem::take(&mut self.variables);
        Ok(Procedure { name: self.name.to_string(), variables, parameters, body })
    }

    fn declare(&mut self, names: &[Token<'a>]) -> Parsed<Vec<usize>> {
        let mut seen = FxHashMap::default();
        let declare = |name: &Token<'a>| {
            if let Some(first) = seen.insert(name.text, name.span) {
                return Err(declared_twice(*name, first));
            }
            self.context.variables.push(name.text, self.variables.len());
            self.variables.push(name.text.to_string());
            Ok(self.variables.len() - 1)
        };
        names.iter().map(declare).collect()
    }

    fn block(&mut self) -> Parsed<Vec<Command>> {
        let open = self.parser.expect("{")?;
        let mut block = Vec::new();
        loop {
            while self.parser.eat_any(&[";", ";;"]) {}
            if !self.parser.at_name() {
                let error = self.parser.expected("a statement or `}`");
                return match self.parser.eat("}") {
                    true => Ok(block),
                    false => Err(error.related(open.span, "in this block")),
                };
            }
            block.extend(self.command()?);
            self.end_of_statement(open.span)?;
        }
    }

    /// A statement ends at `;`, at a line end, or at a brace: its own or its block's.
    fn end_of_statement(&self, block: Span) -> Parsed<()> {
        let parser = &self.parser;
        let ended = parser.peek().starts_line
            || parser.at_any(&[";", ";;", "}"])
            || parser.program.sources.text(parser.since(block)).ends_with('}');
        if ended { Ok(()) } else { Err(parser.expected("`;` or the end of the line")) }
    }

    fn command(&mut self) -> Parsed<Option<Command>> {
        let first = self.parser.advance();
        if self.depth >= MAX_FORMULA_DEPTH {
            return Err(super::parser::too_deep(first.span, MAX_FORMULA_DEPTH));
        }
        self.depth += 1;
        let action = self.action(first)?;
        self.depth -= 1;
        Ok(action.map(|action| Command { span: self.parser.since(first.span), action }))
    }

    fn action(&mut self, first: Token<'a>) -> Parsed<Option<Action>> {
        // No word is reserved, so a variable may be called `swap`.
        if self.parser.at_any(&["+=", "-="]) {
            let (target, subtract) = (self.resolve(first), self.parser.advance().is("-="));
            let value = self.expression(true)?;
            return Ok(target.map(|target| Action::Update { target, subtract, value }));
        }
        Ok(match first.text {
            "negate" => self.variable()?.map(Action::Negate),
            "swap" => {
                let a = self.variable()?;
                self.parser.expect(",")?;
                a.zip(self.variable()?).map(|(a, b)| Action::Swap(a, b))
            }
            "repeat" | "for" => {
                let (count, head) = (self.expression(false)?, self.parser.since(first.span));
                Some(Action::Loop { signed: first.is("for"), count, head, body: self.block()? })
            }
            "if" => Some(self.conditional(first.span)?),
            "local" => Some(self.local(first.span)?),
            "with" => {
                let setup = self.block()?;
                self.parser.expect("do")?;
                Some(Action::With { setup, body: self.block()? })
            }
            "call" | "uncall" => self.call(first.is("uncall"))?,
            _ => return Err(self.not_a_statement(first)),
        })
    }

    fn not_a_statement(&self, first: Token) -> Diagnostic {
        if self.context.variable(first.text).is_some() {
            let help = "a variable cannot be overwritten, since that could not be undone";
            return self.parser.expected("`+=` or `-=`").help(help);
        }
        let name = abridged(first.text);
        let error = Diagnostic::error(first.span, format!("expected a statement, found `{name}`"));
        if self.parser.at("(") && self.parser.program.scope.terms.contains_key(first.text) {
            return error.help(format!("write `call {name}(…)`"));
        }
        let help = format!("a statement is an update, or starts with {}", STATEMENTS.join(", "));
        error.help(help).suggest(first.text, STATEMENTS.into_iter())
    }

    /// After `if`. In `else if`, a `fi` belongs to the innermost `if` that has none.
    fn conditional(&mut self, keyword: Span) -> Parsed<Action> {
        let (entry, then) = (self.test(keyword, false)?, self.block()?);
        let otherwise = match self.parser.eat("else") {
            true if self.parser.at("if") => self.command()?.into_iter().collect(),
            true => self.block()?,
            false => Vec::new(),
        };
        let keyword = self.parser.peek().span;
        let exit = self.parser.eat("fi").then(|| self.test(keyword, true)).transpose()?;
        Ok(Action::If { entry, then, otherwise, exit })
    }

    fn local(&mut self, keyword: Span) -> Parsed<Action> {
        let mut names = vec![self.parser.name("a variable")?];
        while self.parser.eat(",") {
            names.push(self.parser.name("a variable")?);
        }
        let (head, outer) = (self.parser.since(keyword), self.context.variables.len());
        let (variables, body) = (self.declare(&names)?, self.block()?);
        self.context.variables.truncate(outer);
        Ok(Action::Local { variables, head, body })
    }

    fn call(&mut self, backwards: bool) -> Parsed<Option<Action>> {
        let callee = self.callee()?;
        let open = self.parser.expect("(")?;
        let names = self.parser.list(open, ")", |parser| {
            let name =
                parser.name("a variable").and_then(|name| match parser.at_any(&[",", ")"]) {
                    true => Ok(name),
                    false => Err(parser.expected("`,` or `)`")),
                });
            name.map_err(|error| {
                error.help("a call takes variables; put other values in a `local`")
            })
        })?;
        let arguments: Vec<_> = names.into_iter().map(|name| self.resolve(name)).collect();
        let call = callee.zip(arguments.into_iter().collect::<Option<_>>());
        self.complete &= call.is_some();
        Ok(call.map(|(callee, arguments)| Action::Call { backwards, callee, arguments }))
    }

    fn callee(&mut self) -> Parsed<Option<Callee>> {
        let (first, earlier_errors) = (self.parser.peek(), self.parser.errors.len());
        if self.parser.at_name() && self.parser.ahead(1).is("(") && !self.is_callable(first) {
            self.parser.advance();
            return Ok(None);
        }
        let term = self.parser.term()?;
        let text = self.parser.program.sources.text(self.parser.since(first.span)).to_string();
        Ok((self.parser.errors.len() == earlier_errors).then_some(Callee { term, text }))
    }

    /// Reports a name that is not, unless its own declaration has failed.
    fn is_callable(&mut self, name: Token) -> bool {
        let known = self.parser.program.scope.terms.contains_key(name.text)
            || is_built_in(name.text)
            || matches!(name.text, "encode" | "encode_paper");
        if name.text == self.name {
            let error = Diagnostic::error(name.span, format!("`{}` calls itself", name.text));
            self.report(error.help("recursion is not allowed; use `repeat` or `for`"));
        } else if self.parser.broken.contains(name.text) {
        } else if known {
            return true;
        } else if let Some(declared) = self.parser.declaration_of(name.text) {
            let message = format!("`{}` is called before it is declared", name.text);
            let help = "a procedure may call only those above it, so that there is no recursion";
            self.report(Diagnostic::error(name.span, message).related(declared, "here").help(help));
        } else {
            self.report(self.parser.unknown_term(name, &[]));
        }
        false
    }

    fn variable(&mut self) -> Parsed<Option<usize>> {
        let name = self.parser.name("a variable")?;
        Ok(self.resolve(name))
    }

    fn resolve(&mut self, name: Token) -> Option<usize> {
        let variable = self.context.variable(name.text);
        if variable.is_none() {
            let message = format!("unknown variable `{}`", abridged(name.text));
            let known = self.context.variables.names();
            let error = Diagnostic::error(name.span, message)
                .help("make it a parameter, or declare it with `local`");
            self.report(error.suggest(name.text, known));
        }
        variable
    }

    fn expression(&mut self, one_line: bool) -> Parsed<Expr> {
        let formula = self.parser.formula(one_line)?;
        let value = self.parser.as_expression(&formula, &mut self.context);
        let value = value.map_err(|error| self.report(error)).unwrap_or(Expr::constant(0));
        self.functions.extend(value.calls());
        Ok(value)
    }

    fn test(&mut self, keyword: Span, one_line: bool) -> Parsed<Test> {
        let formula = self.parser.formula(one_line)?;
        let condition = self.parser.as_condition(&formula, &mut self.context);
        let condition = condition.unwrap_or_else(|error| {
            self.report(error);
            Expr::constant(0).compare(Relation::Eq, Expr::constant(0))
        });
        condition.walk(&mut |expr| {
            if let Expr::Apply(Operator::Call(function), _) = expr {
                self.functions.push(Arc::clone(function));
            }
        });
        Ok(Test { condition, span: self.parser.since(keyword) })
    }

    fn report(&mut self, error: Diagnostic) {
        self.complete = false;
        if self.reported.insert(error.message.clone()) {
            self.parser.report(error);
        }
    }
}
