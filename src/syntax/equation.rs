//! `primrec` declarations that are equations.

use super::declaration::declared_twice;
use super::expression::{Context, Recursion};
use super::lexer::{Kind, Token};
use super::parser::{Parsed, Parser};
use crate::algebra::{Body, Expr, Function, Int};
use crate::program::{Diagnostic, counted};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq)]
enum Case {
    /// `0`
    Zero,
    /// `n + 1`
    Successor,
}

/// One argument on the left of an equation.
struct Pattern<'a> {
    variable: Option<Token<'a>>,
    case: Option<Case>,
    span: Span,
}

struct Equation<'a> {
    /// The left side.
    head: Span,
    patterns: Vec<Pattern<'a>>,
    /// The argument that is not a plain variable.
    case: Option<(usize, Case)>,
    value: Expr,
}

impl<'a> Parser<'a> {
    /// `(x, 0) := … | name(x, n + 1) := …` or `(x, y) := …`, after the name.
    pub fn equations(&mut self, name: Token<'a>) -> Parsed<Function> {
        let mut equations = vec![self.equation(name, None)?];
        while self.eat("|") {
            let again = self.expect(name.text)?;
            let next = self.equation(again, equations.first())?;
            if let Some(first) = equations.iter().find(|first| overlap(first, &next)) {
                return Err(Diagnostic::error(next.head, "this case is already covered")
                    .related(first.head, "by this equation"));
            }
            equations.push(next);
        }
        let last = equations.pop().expect("there is a first equation");
        let (step, body) = match (equations.pop(), last.case) {
            (_, None) => (last.patterns, Body::Direct(last.value)),
            (None, Some(case)) => return Err(missing_case(name.text, &last, case)),
            (Some(first), Some((on, case))) => {
                let (base, step) = if case == Case::Zero { (last, first) } else { (first, last) };
                (step.patterns, Body::Recursive { on, base: base.value, step: step.value })
            }
        };
        let parameters = step.iter().enumerate().map(|(at, pattern)| match pattern.name() {
            "_" => format!("_{at}"),
            name => name.to_string(),
        });
        Ok(Function { name: name.text.to_string(), parameters: parameters.collect(), body })
    }

    fn equation(&mut self, name: Token<'a>, first: Option<&Equation>) -> Parsed<Equation<'a>> {
        let open = self.peek();
        if !self.eat("(") {
            return Err(self.expected(if first.is_some() { "`(`" } else { "`(` or `:=`" }));
        }
        let patterns = self.list(open, ")", Self::pattern)?;
        let head = self.since(name.span);
        let case = split_argument(&patterns)?;
        let mut equation = Equation { head, patterns, case, value: Expr::constant(0) };
        if let Some(first) = first {
            agree(name.text, first, &equation)?;
        }
        self.expect(":=")?;
        equation.value = self.expression(&mut equation.context(name.text)?)?;
        Ok(equation)
    }

    /// `n`, `0`, `n + 1` or `succ n`
    fn pattern(&mut self) -> Parsed<Pattern<'a>> {
        let start = self.peek().span;
        let (variable, case, valid) = if self.peek().kind == Kind::Number {
            (None, Some(Case::Zero), self.number("0")?.is_zero())
        } else if self.ahead(1).kind == Kind::Name && self.eat("succ") {
            (Some(self.name("a variable")?), Some(Case::Successor), true)
        } else {
            let variable = Some(self.name("a variable, `0` or `n + 1`")?);
            match self.eat("+") {
                true => (variable, Some(Case::Successor), self.number("1")? == Int::ONE),
                false => (variable, None, true),
            }
        };
        let span = self.since(start);
        if !valid {
            return Err(Diagnostic::error(span, "this case is not primitive recursion")
                .help("the cases are `0` and `n + 1`; tell others apart with `if`"));
        }
        Ok(Pattern { variable, case, span })
    }
}

impl<'a> Pattern<'a> {
    fn name(&self) -> &'a str {
        self.variable.map_or("n", |variable| variable.text)
    }
}

impl<'a> Equation<'a> {
    /// What the right side may use.
    fn context(&self, name: &'a str) -> Parsed<Context<'a>> {
        let mut context = Context { natural: true, ..Context::default() };
        for (index, pattern) in self.patterns.iter().enumerate() {
            let Some(variable) = pattern.variable.filter(|variable| !variable.is("_")) else {
                continue;
            };
            if let Some(first) = context.variable(variable.text) {
                return Err(declared_twice(variable, self.patterns[first].span));
            }
            context.variables.push(variable.text, index);
        }
        let count = self.patterns.len();
        let (arguments, help) = match self.case {
            Some((on, Case::Successor)) => {
                let allowed = self.call(name, on, self.patterns[on].name());
                let arguments = (0..count).map(Expr::Var).collect();
                (Some(arguments), format!("the one call allowed here is `{allowed}`"))
            }
            _ => (None, "only an equation for `n + 1` may call its own function, at `n`".into()),
        };
        context.recursion = Some(Recursion { name, arguments, value: Expr::Var(count), help });
        Ok(context)
    }

    /// The left side as text, with something else as argument `on`.
    fn call(&self, name: &str, on: usize, argument: &str) -> String {
        let mut arguments: Vec<&str> = self.patterns.iter().map(Pattern::name).collect();
        arguments[on] = argument;
        format!("{name}({})", arguments.join(", "))
    }
}

fn split_argument(patterns: &[Pattern]) -> Parsed<Option<(usize, Case)>> {
    let mut cases = patterns.iter().enumerate().filter_map(|(at, p)| Some((at, p.case?)));
    match (cases.next(), cases.next()) {
        (Some((first, _)), Some((second, _))) => {
            Err(second_argument(&patterns[first], &patterns[second]))
        }
        (case, _) => Ok(case),
    }
}

/// Checks that two equations have as many arguments, and recurse on the same one.
fn agree(name: &str, first: &Equation, next: &Equation) -> Parsed<()> {
    let (wanted, given) = (first.patterns.len(), next.patterns.len());
    if wanted != given {
        let message =
            format!("`{name}` takes {}, and has {given} here", counted(wanted, "argument"));
        return Err(Diagnostic::error(next.head, message).related(first.head, "first equation"));
    }
    match (first.case, next.case) {
        (Some((a, _)), Some((b, _))) if a != b => {
            Err(second_argument(&first.patterns[a], &next.patterns[b]))
        }
        _ => Ok(()),
    }
}

fn overlap(first: &Equation, next: &Equation) -> bool {
    first.case.is_none() || next.case.is_none() || first.case == next.case
}

fn second_argument(first: &Pattern, second: &Pattern) -> Diagnostic {
    Diagnostic::error(second.span, "recursion on a second argument is not primitive recursion")
        .related(first.span, "it recurses on this one")
        .help("move the other recursion to a function of its own")
}

fn missing_case(name: &str, only: &Equation, (on, case): (usize, Case)) -> Diagnostic {
    let missing = only.call(name, on, if case == Case::Zero { "n + 1" } else { "0" });
    Diagnostic::error(only.head, format!("the case `{missing}` is missing"))
        .help(format!("add `| {missing} := …`"))
}
