//! Formulas as claims: runs, lists and `∃`.

use super::call::unqualified;
use super::expression::{Expressions, Setting, relation};
use super::term::{closed_term, single_term};
use crate::algebra::{Expr, Relation};
use crate::limits::{MAX_ARITY, MAX_FILLED_WIRES, Meter};
use crate::program::{Claim, Diagnostic, Run, Sort, TooLarge, Type, counted};
use crate::source::Span;
use crate::syntax::tree::{Formula, FormulaKind};
use crate::term::Term;

/// The variables of the statement whose claims are being read.
pub struct Claims<'c, 'p, 'a> {
    pub numbers: Expressions<'c, 'p, 'a>,
    /// One for each of the variables.
    pub sorts: Vec<Sort>,
    pub lists: Vec<String>,
}

/// One side of an equation as it is written: `‹g› (‹f› list)`.
pub struct Runs<'t, 'a> {
    /// In the order in which they run.
    pub terms: Vec<Term>,
    pub list: &'t Formula<'a>,
}

/// One side of an equation between lists of wires.
#[derive(Default)]
struct Side {
    /// The term that is run on the items.
    term: Option<Term>,
    items: Vec<Expr>,
    tail: Option<usize>,
}

impl<'a> Claims<'_, '_, 'a> {
    /// A whole hypothesis or conclusion.
    pub fn claim(&mut self, formula: &Formula<'a>) -> Option<Claim> {
        if self.numbers.has_foreign_operator(formula) { None } else { self.part(formula) }
    }

    pub(super) fn part(&mut self, formula: &Formula<'a>) -> Option<Claim> {
        let is_run = |part: &Formula| matches!(part.kind, FormulaKind::Run(_));
        if let FormulaKind::Bounded("∀" | "∃", _) = formula.kind
            && let Some(run) = formula.find(&is_run)
        {
            let error = Diagnostic::error(run.span, "a run cannot stand inside a range");
            let help = "make the index a parameter, and its range a hypothesis";
            return self.refuse(error.help(help));
        } else if !formula.parts.iter().any(is_run) && self.numbers.is_beyond_arithmetic(formula) {
            return Some(self.numbers.test(formula).into());
        }
        if let (Some(relation), [left, right]) = (relation(formula.symbol()), &formula.parts[..]) {
            return self.comparison(left, relation, right);
        }
        let connective = match &formula.kind {
            FormulaKind::Exists(names) => {
                return self.exists(names, &formula.parts[0], formula.span);
            }
            FormulaKind::Symbol("¬") => {
                return Some(Claim::Not(Box::new(self.part(&formula.parts[0])?)));
            }
            FormulaKind::Symbol("∧") => Claim::And,
            FormulaKind::Symbol("∨") => Claim::Or,
            FormulaKind::Symbol("→") => Claim::Implies,
            _ => {
                let error =
                    Diagnostic::error(formula.span, "this is neither a run nor a comparison");
                return self.refuse(
                    error.help("a claim looks like `‹inc› [n, x] = [n, x + n]` or `x ≤ y`"),
                );
            }
        };
        let (left, right) = (self.part(&formula.parts[0]), self.part(&formula.parts[1]));
        Some(connective(Box::new(left?), Box::new(right?)))
    }

    pub(super) fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.numbers.checker.refuse(error)
    }

    fn comparison(&mut self, left: &Formula, relation: Relation, right: &Formula) -> Option<Claim> {
        let span = left.span.to(right.span);
        match (&left.kind, relation, &right.kind) {
            (FormulaKind::Arity(term), _, FormulaKind::Number(count)) => Some(Claim::Arity(
                single_term(self.numbers.checker, term)?,
                relation,
                count.clone(),
            )),
            (FormulaKind::Run(_), ..) | (.., FormulaKind::Run(_)) => {
                let run = self.equation(left, right, span)?;
                match relation {
                    Relation::Eq => Some(run),
                    Relation::Ne => Some(Claim::Not(Box::new(run))),
                    _ => self
                        .refuse(Diagnostic::error(span, "lists are compared only by `=` and `≠`")),
                }
            }
            _ => {
                let [left, right] = self.numbers.compared([left, right]);
                Some(Claim::Compare(left, relation, right))
            }
        }
    }

    fn equation(&mut self, left: &Formula, right: &Formula, span: Span) -> Option<Claim> {
        let mut runs = [left, right].map(|side| self.runs(side));
        runs.sort_by_key(|(runs, _)| runs.terms.is_empty());
        let is_whole = runs.iter().all(|(_, is_whole)| *is_whole);
        let runs = runs.map(|(runs, _)| runs);
        let mut terms = runs.iter().flat_map(|runs| &runs.terms);
        if terms.any(|term| self.parameters_of(term).is_some()) {
            return is_whole.then(|| self.executions(runs, span))?;
        } else if !is_whole {
            runs.iter().for_each(|runs| self.unknown_names(runs.list));
            return None;
        }
        let [left, right] = runs.map(|runs| self.side(runs, span));
        let mut sides = [left?, right?];
        self.fit(&mut sides, span)?;
        let [left, right] = sides;
        let run = |side: Side, outputs| {
            let term = side.term.expect("this side is a run");
            Claim::Run(Run { term, inputs: side.items, outputs, tail: side.tail })
        };
        if right.term.is_none() {
            return Some(run(left, right.items));
        }
        // Two runs agree when some outputs are those of both.
        self.numbers.checker.allow_variables(self.sorts.len() + left.items.len(), span)?;
        let shared: Vec<usize> = left.items.iter().map(|_| self.output(Type::INTEGER)).collect();
        let outputs = || shared.iter().copied().map(Expr::Var).collect();
        let both = Claim::And(Box::new(run(left, outputs())), Box::new(run(right, outputs())));
        Some(Claim::Exists(shared, Box::new(both)))
    }

    /// Fills closed lists with zeros, and checks that the two sides have one shape.
    fn fit(&mut self, sides: &mut [Side; 2], span: Span) -> Option<()> {
        let terms = sides.iter().filter_map(|side| side.term.as_ref());
        let arity = terms.map(Term::arity).max().unwrap_or(0);
        let wires = counted(arity, "wire");
        let error = |message: String| Diagnostic::error(span, message);
        if sides[0].tail != sides[1].tail {
            return self.refuse(
                error("the two sides do not end in the same list".into())
                    .help("close both with `]`, or end both in `:: X`"),
            );
        }
        for side in sides.iter_mut().filter(|side| side.items.len() < arity) {
            if side.tail.is_some() {
                return self.refuse(
                    error(format!("it runs a term of {wires} on a whole list"))
                        .help("name each of the term's wires before the `::` of the list"),
                );
            }
            if self.numbers.checker.lean.is_some() {
                return self.refuse(error(format!("it runs a term of {wires} on a shorter list")));
            }
            self.allow_fill(arity - side.items.len(), span)?;
            side.items.resize(arity, Expr::constant(0));
        }
        let (before, after) = (sides[0].items.len(), sides[1].items.len());
        if before != after {
            let message =
                format!("one side has {}, and the other {after}", counted(before, "wire"));
            return self
                .refuse(error(message).help(format!("a run keeps the length; this has {wires}")));
        }
        Some(())
    }

    pub(super) fn allow_fill(&mut self, wires: usize, span: Span) -> Option<()> {
        let Some(left) = self.numbers.checker.fill_left.checked_sub(wires) else {
            let message = format!("this file is past the limit of {MAX_FILLED_WIRES} filled wires");
            return self.refuse(Diagnostic::limit(span, message));
        };
        self.numbers.checker.fill_left = left;
        Some(())
    }

    /// With whether all its terms could be read.
    fn runs<'t, 'f>(&mut self, mut list: &'t Formula<'f>) -> (Runs<'t, 'f>, bool) {
        let mut terms = Vec::new();
        while let FormulaKind::Run(term) = &list.kind {
            terms.push(closed_term(self.numbers.checker, term));
            list = &list.parts[0];
        }
        let is_whole = terms.iter().all(Option::is_some);
        (Runs { terms: terms.into_iter().rev().flatten().collect(), list }, is_whole)
    }

    /// Without its term it is not known what a list should hold, but its names can be looked up.
    fn unknown_names(&mut self, list: &Formula) {
        let is_literal = matches!(list.kind, FormulaKind::List);
        for item in list.parts.iter().filter(|_| is_literal) {
            match self.numbers.dimensions(item) {
                _ if item
                    .bare_name()
                    .is_some_and(|it| self.numbers.variables.get(it).is_some()) => {}
                0 => drop(self.numbers.number(item)),
                _ => self.unknown_names(item),
            }
        }
    }

    fn side(&mut self, runs: Runs, span: Span) -> Option<Side> {
        let mut side = Side::default();
        self.list(runs.list, &mut side)?;
        for term in runs.terms {
            let term = TooLarge::check(Term::co(side.term.into_iter().chain([term])));
            side.term = Some(self.numbers.checker.accept(term.map_err(|limit| limit.at(span)))?);
        }
        Some(side)
    }

    /// Appends a list to `side`.
    fn list(&mut self, formula: &Formula, side: &mut Side) -> Option<()> {
        let error = |message: &str| Diagnostic::error(formula.span, message);
        if side.tail.is_some() {
            return self.refuse(error("nothing may follow a list whose length is unknown"));
        }
        let name = if let FormulaKind::Name(name) = formula.kind { unqualified(name) } else { "" };
        match (&formula.kind, &formula.parts[..]) {
            (FormulaKind::List, items) => self.items(items, side),
            (FormulaKind::Cons, [items @ .., rest]) => {
                self.items(items, side);
                self.list(rest, side)?;
            }
            (FormulaKind::Symbol("++"), parts) => {
                parts.iter().try_for_each(|part| self.list(part, side))?
            }
            (FormulaKind::Name(written), []) if self.is_list(written) => {
                side.tail = self.lists.iter().position(|list| list == written);
            }
            (_, []) if name == "nil" => {}
            (_, [item, count]) if name == "repeat" => {
                let count = self.count(count, MAX_ARITY.saturating_sub(side.items.len()))?;
                let item = self.numbers.number(item);
                if !matches!(item, Expr::Const(_) | Expr::Var(_)) {
                    return self.refuse(error("`repeat` repeats only a number or a variable"));
                }
                self.allow_fill(count, formula.span)?;
                side.items.extend(std::iter::repeat_n(item, count));
            }
            _ if self.numbers.variables.is_excused(name) => return None,
            _ => {
                return self.refuse(
                    error("this is not a list of wires").help(
                        "write `[a, b]`, or `(a :: b :: X)` with the parameter `(X : list ℤ)`",
                    ),
                );
            }
        }
        Some(())
    }

    fn is_list(&self, name: &str) -> bool {
        self.lists.iter().any(|list| list == name)
    }

    fn items(&mut self, items: &[Formula], side: &mut Side) {
        side.items.extend(items.iter().map(|item| self.numbers.number(item)));
    }

    /// The length after `repeat`.
    fn count(&mut self, formula: &Formula, most: usize) -> Option<usize> {
        let is_variable = |part: &Formula| {
            part.bare_name().is_some_and(|name| self.numbers.variables.get(name).is_some())
        };
        if formula.find(&is_variable).is_some() {
            let message = "the length of this list is not a fixed number";
            return self.refuse(Diagnostic::error(formula.span, message));
        }
        let checker = &mut *self.numbers.checker;
        let count = Expressions::new(checker, Setting::Natural).number(formula);
        let mut meter = Meter::default().with_budget(MAX_ARITY as u64);
        meter.max_digits = 100;
        (!checker.is_spoilt).then_some(())?;
        let count = count.eval(&[], &mut meter).ok().and_then(|count| usize::try_from(count).ok());
        count
            .filter(|&count| count <= most)
            .or_else(|| checker.refuse(TooLarge::Arity.at(formula.span)))
    }
}
