//! Formulas as claims: runs, lists and `∃`.

use rustc_hash::FxHashSet;

use super::expression::{Context, relation};
use super::formula::{Form, Formula};
use super::lexer::Dialect;
use super::parser::{Parsed, Parser, check_variable_count};
use super::term::too_large;
use crate::algebra::{Expr, Int, Relation};
use crate::limits::{MAX_ARITY, MAX_FILLED_WIRES, Meter};
use crate::program::{Claim, Diagnostic, Run, Sort, TooLarge, Variable, counted};
use crate::source::Span;
use crate::term::Term;

/// The variables of the statement whose claims are being read.
pub struct Claims<'p, 'a> {
    pub parser: &'p mut Parser<'a>,
    pub context: Context<'a>,
    pub variables: Vec<Variable>,
    pub lists: Vec<String>,
}

/// One side of an equation between lists.
#[derive(Default)]
struct Side {
    /// The term that is run on the items.
    term: Option<Term>,
    items: Vec<Expr>,
    tail: Option<usize>,
}

impl<'a> Claims<'_, 'a> {
    pub fn claim(&mut self, formula: &Formula<'a>) -> Parsed<Claim> {
        let symbol = if let Form::Symbol(symbol) = formula.form { symbol } else { "" };
        if let (Some(relation), [left, right]) = (relation(symbol), &formula.parts[..]) {
            return self.comparison(left, relation, right);
        }
        if let Form::Exists(names) = &formula.form {
            return self.exists(names, &formula.parts[0], formula.span);
        }
        let mut part = |index| self.claim(&formula.parts[index]).map(Box::new);
        match symbol {
            "¬" => Ok(Claim::Not(part(0)?)),
            "∧" => Ok(Claim::And(part(0)?, part(1)?)),
            "∨" => Ok(Claim::Or(part(0)?, part(1)?)),
            "→" => Ok(Claim::Implies(part(0)?, part(1)?)),
            _ => Err(Diagnostic::error(formula.span, "this is neither a run nor a comparison")
                .help("a claim looks like `‹inc› [n, x] = [n, x + n]` or `x ≤ y`")),
        }
    }

    fn comparison(&mut self, left: &Formula, relation: Relation, right: &Formula) -> Parsed<Claim> {
        let span = left.span.to(right.span);
        match (&left.form, relation, &right.form) {
            (Form::Arity(term), _, Form::Number(count)) => {
                Ok(Claim::Arity(term.clone(), relation, count.clone()))
            }
            (Form::Run(_), ..) | (.., Form::Run(_)) => {
                let run = self.equation(left, right, span)?;
                match relation {
                    Relation::Eq => Ok(run),
                    Relation::Ne => Ok(Claim::Not(Box::new(run))),
                    _ => Err(Diagnostic::error(span, "lists are compared only by `=` and `≠`")),
                }
            }
            _ => {
                let (left, right) = self.parser.as_compared(left, right, &mut self.context)?;
                Ok(Claim::Compare(left, relation, right))
            }
        }
    }

    fn equation(&mut self, left: &Formula, right: &Formula, span: Span) -> Parsed<Claim> {
        let mut sides = [self.side(left)?, self.side(right)?];
        sides.sort_by_key(|side| side.term.is_none());
        self.fit(&mut sides, span)?;
        let [left, right] = sides;
        let run = |side: Side, outputs| {
            let term = side.term.expect("this side is a run");
            Claim::Run(Run { term, inputs: side.items, outputs, tail: side.tail })
        };
        if right.term.is_none() {
            return Ok(run(left, right.items));
        }
        // Two runs agree when some outputs are those of both.
        let shared: Vec<usize> = (self.variables.len()..).take(left.items.len()).collect();
        check_variable_count(self.variables.len() + shared.len(), span)?;
        let output = |index| Variable { name: format!("out'{index}"), sort: Sort::Output };
        self.variables.extend(shared.iter().map(output));
        let outputs = || shared.iter().copied().map(Expr::Var).collect();
        let both = Claim::And(Box::new(run(left, outputs())), Box::new(run(right, outputs())));
        Ok(Claim::Exists(shared, Box::new(both)))
    }

    /// Fills closed lists with zeros, and checks that the two sides have one shape.
    fn fit(&mut self, sides: &mut [Side; 2], span: Span) -> Parsed<()> {
        let terms = sides.iter().filter_map(|side| side.term.as_ref());
        let arity = terms.map(Term::arity).max().unwrap_or(0);
        let wires = counted(arity, "wire");
        let refuse = |message: String| Diagnostic::error(span, message);
        if sides[0].tail != sides[1].tail {
            return Err(refuse("the two sides do not end in the same list".into())
                .help("close both with `]`, or end both in `:: X`"));
        }
        for side in sides.iter_mut().filter(|side| side.items.len() < arity) {
            if side.tail.is_some() {
                return Err(refuse(format!("it runs a term of {wires} on a whole list"))
                    .help("name each of the term's wires before the `::` of the list"));
            }
            if self.parser.dialect == Dialect::Lean {
                return Err(refuse(format!("it runs a term of {wires} on a shorter list")));
            }
            self.allow_fill(arity - side.items.len(), span)?;
            side.items.resize(arity, Expr::constant(0));
        }
        let (before, after) = (sides[0].items.len(), sides[1].items.len());
        if before != after {
            let message =
                format!("one side has {}, and the other {after}", counted(before, "wire"));
            return Err(refuse(message).help(format!("a run keeps the length; this has {wires}")));
        }
        Ok(())
    }

    fn allow_fill(&mut self, wires: usize, span: Span) -> Parsed<()> {
        self.parser.fill_left = self.parser.fill_left.checked_sub(wires).ok_or_else(|| {
            let message = format!("this file is past the limit of {MAX_FILLED_WIRES} filled wires");
            Diagnostic::limit(span, message)
        })?;
        Ok(())
    }

    fn side(&mut self, formula: &Formula) -> Parsed<Side> {
        let Form::Run(last) = &formula.form else {
            let mut side = Side::default();
            return self.list(formula, &mut side).map(|()| side);
        };
        let inner = self.side(&formula.parts[0])?;
        let term = TooLarge::check(Term::co(inner.term.into_iter().chain([last.clone()])));
        Ok(Side { term: Some(term.map_err(|limit| too_large(formula.span, limit))?), ..inner })
    }

    /// Appends a list to `side`.
    fn list(&mut self, formula: &Formula, side: &mut Side) -> Parsed<()> {
        let refuse = |message: &str| Diagnostic::error(formula.span, message);
        if side.tail.is_some() {
            return Err(refuse("nothing may follow a list whose length is unknown"));
        }
        match (&formula.form, &formula.parts[..]) {
            (Form::List, items) => self.items(items, side)?,
            (Form::Cons, [items @ .., rest]) => {
                self.items(items, side)?;
                self.list(rest, side)?;
            }
            (Form::Symbol("++"), parts) => {
                parts.iter().try_for_each(|part| self.list(part, side))?
            }
            (Form::Name("nil"), []) => {}
            (Form::Name("repeat"), [item, count]) => {
                let count = self.count(count, MAX_ARITY.saturating_sub(side.items.len()))?;
                let item = self.parser.as_expression(item, &mut self.context)?;
                if !matches!(item, Expr::Const(_) | Expr::Var(_)) {
                    return Err(refuse("`repeat` repeats only a number or a variable"));
                }
                self.allow_fill(count, formula.span)?;
                side.items.extend(std::iter::repeat_n(item, count));
            }
            (Form::Name(name), []) if self.lists.iter().any(|list| list == name) => {
                side.tail = self.lists.iter().position(|list| list == name);
            }
            _ => {
                return Err(refuse("this is not a list of wires")
                    .help("write `[a, b]`, or `(a :: b :: X)` with the parameter `(X : list ℤ)`"));
            }
        }
        Ok(())
    }

    fn items(&mut self, items: &[Formula], side: &mut Side) -> Parsed<()> {
        for item in items {
            side.items.push(self.parser.as_expression(item, &mut self.context)?);
        }
        Ok(())
    }

    /// The length after `repeat`.
    fn count(&mut self, formula: &Formula, most: usize) -> Parsed<usize> {
        let mut constant = Context { natural: true, ..Context::default() };
        let count = self.parser.as_expression(formula, &mut constant).map_err(|_| {
            Diagnostic::error(formula.span, "the length of this list is not a fixed number")
        })?;
        let mut meter = Meter::default().with_budget(MAX_ARITY as u64);
        meter.max_digits = 100;
        let count = count.eval(&[], &mut meter).ok().and_then(|count| usize::try_from(count).ok());
        count.filter(|&count| count <= most).ok_or_else(|| too_large(formula.span, TooLarge::Arity))
    }

    fn exists(&mut self, names: &[(&'a str, Sort)], body: &Formula<'a>, at: Span) -> Parsed<Claim> {
        let (outer, first) = (self.context.variables.len(), self.variables.len());
        check_variable_count(first + names.len(), at)?;
        for (index, &(name, sort)) in (first..).zip(names) {
            self.context.variables.push(name, index);
            self.context.naturals.extend((sort == Sort::Nat).then_some(index));
            self.variables.push(Variable { name: name.to_string(), sort: Sort::Output });
        }
        let mut body = self.claim(body)?;
        self.context.variables.truncate(outer);
        let (mut read, mut named) = (FxHashSet::default(), FxHashSet::default());
        find_outputs(&body, &mut read, &mut named);
        for (index, &(name, sort)) in (first..).zip(names) {
            if !named.contains(&index) {
                let message = format!("`∃` names outputs of a run, and `{name}` is not one");
                let help =
                    format!("put `{name}` alone in an output: `∃ {name}, ‹f› [n] = [{name}]`");
                return Err(Diagnostic::error(at, message).help(help));
            }
            if sort == Sort::Nat {
                let natural =
                    Claim::Compare(Expr::Const(Int::ZERO), Relation::Le, Expr::Var(index));
                body = Claim::And(Box::new(body), Box::new(natural));
            }
        }
        Ok(Claim::Exists((first..first + names.len()).collect(), Box::new(body)))
    }
}

/// Finds the variables that stand alone as an output of a conjunct before any run has read them.
fn find_outputs(claim: &Claim, read: &mut FxHashSet<usize>, named: &mut FxHashSet<usize>) {
    let variable = |expr: &Expr| if let Expr::Var(index) = expr { Some(*index) } else { None };
    match claim {
        Claim::And(left, right) => {
            find_outputs(left, read, named);
            find_outputs(right, read, named);
        }
        Claim::Exists(_, body) => find_outputs(body, read, named),
        Claim::Run(run) => {
            run.inputs.iter().for_each(|input| input.walk(&mut |expr| read.extend(variable(expr))));
            named.extend(run.outputs.iter().filter_map(variable).filter(|at| !read.contains(at)));
        }
        _ => {}
    }
}
