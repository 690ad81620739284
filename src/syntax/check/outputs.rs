//! `∃ x y, …`, which names outputs of runs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::claim::Claims;
use super::expression::sort;
use super::types::word_width;
use crate::algebra::{Expr, Int, Relation};
use crate::program::{Claim, Diagnostic, Item, Sort, Type};
use crate::source::Span;
use crate::syntax::tree::{Formula, FormulaKind, Name};

impl<'a> Claims<'_, '_, 'a> {
    pub(super) fn exists(
        &mut self,
        names: &[(Name<'a>, Option<Name>)],
        body: &Formula<'a>,
        at: Span,
    ) -> Option<Claim> {
        let (outer, first) = (self.numbers.variables.len(), self.sorts.len());
        self.numbers.checker.allow_variables(first + names.len(), at)?;
        let mut types = FxHashMap::default();
        self.find_types(body, &mut types);
        for &(name, written) in names {
            let holds = types.get(name.text).cloned().unwrap_or_default();
            let is_natural = written.is_some_and(|written| self.says_natural(written, &holds));
            let index = self.numbers.variables.declare(name.text, holds);
            self.numbers.naturals.extend(is_natural.then_some(index));
            self.sorts.push(Sort::Output);
        }
        let body = self.part(body);
        self.numbers.variables.truncate(outer);
        let (mut body, mut read, mut named) = (body?, FxHashSet::default(), FxHashSet::default());
        find_outputs(&body, &mut read, &mut named);
        for (index, &(Name { text: name, .. }, _)) in (first..).zip(names) {
            if !named.contains(&index) {
                let message = format!("`∃` names outputs of a run, and `{name}` is not one");
                let help =
                    format!("put `{name}` alone in an output: `∃ {name}, ‹f› [n] = [{name}]`");
                return self.refuse(Diagnostic::error(at, message).help(help));
            }
            if self.numbers.naturals.contains(&index) {
                let natural =
                    Claim::Compare(Expr::Const(Int::ZERO), Relation::Le, Expr::Var(index));
                body = Claim::And(Box::new(body), Box::new(natural));
            }
        }
        Some(Claim::Exists((first..first + names.len()).collect(), Box::new(body)))
    }

    /// Checks the type that is written after a name against that of its place.
    fn says_natural(&mut self, written: Name, holds: &Type) -> bool {
        let checker = &mut *self.numbers.checker;
        let is_list = matches!(written.text, "list" | "List");
        let width = word_width(checker, written);
        if is_list != (holds.dimensions() > 0) || width.is_some() && width != holds.width {
            let message = "this is not the type of the output where the name stands";
            checker.report(Diagnostic::error(written.span, message).help("leave the type out"));
            return false;
        }
        !is_list && width.is_none() && sort(checker, written) == Some(Sort::Nat)
    }

    /// The types of the names that stand alone for the results of a procedure.
    fn find_types(&self, formula: &Formula<'a>, types: &mut FxHashMap<&'a str, Type>) {
        let (term, list) = match (&formula.kind, &formula.parts[..]) {
            (FormulaKind::Symbol("∧") | FormulaKind::Exists(_), parts) => {
                return parts.iter().for_each(|part| self.find_types(part, types));
            }
            (FormulaKind::Symbol("="), [a, b]) => match (&a.kind, &b.kind) {
                (FormulaKind::Run(term), FormulaKind::List) => (term, b),
                (FormulaKind::List, FormulaKind::Run(term)) => (term, a),
                _ => return,
            },
            _ => return,
        };
        // The term is checked, and its errors reported, only when its turn comes.
        let mut names = Vec::new();
        term.each_name(&mut |name| names.extend((name.text != "inv").then_some(name.text)));
        let scope = &self.numbers.checker.program.scope;
        let term = if let [name] = names[..] { scope.term(name) } else { None };
        let parameters = term.and_then(|term| self.parameters_of(term)).unwrap_or_default();
        for (item, holds) in list.parts.iter().zip(parameters) {
            item.bare_name().map(|name| types.entry(name).or_insert(holds));
        }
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
            run.inputs
                .iter()
                .for_each(|input| input.walk(&mut |expr| read.extend(expr.variable())));
            named.extend(run.outputs.iter().filter_map(variable).filter(|at| !read.contains(at)));
        }
        Claim::Exec(run) => {
            run.inputs
                .iter()
                .for_each(|input| input.walk(&mut |expr| read.extend(expr.variable())));
            named.extend(
                run.outputs.iter().filter_map(Item::variable).filter(|at| !read.contains(at)),
            );
        }
        _ => {}
    }
}
