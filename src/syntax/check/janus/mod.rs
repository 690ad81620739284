//! Janus programs as procedures of ours.
//!
//! Real programs hold faults that no run reaches. So an error here is reported only when `main`, or
//! a term, uses the procedure that has it or one that calls it.

mod call;
mod expression;
mod lowering;
mod order;
mod output;
mod rounding;
mod statement;
mod variable;

use std::sync::Arc;

use lowering::{Lowering, Shared, Surroundings};
use rounding::Rounding;
use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::{Checker, Header, declared_twice};
use super::term_name::is_built_in;
use crate::procedure;
use crate::program::{
    CheckedProcedure, Diagnostic, JanusMain, Meaning, Procedure, Severity, Target, TooLarge,
};
use crate::source::Span;
use crate::syntax::tree::janus::{self, File};
use crate::term::Term;

/// Declares every procedure but `main`, which becomes the program's.
pub fn declare(checker: &mut Checker, file: &File, start: Span) {
    let whole = file.declarations.iter().filter_map(|it| Some((it.kind.as_ref()?, it.span)));
    let (trees, spans): (Vec<&janus::Procedure>, Vec<Span>) = whole.unzip();
    let mut numbers: FxHashMap<&str, usize> = FxHashMap::default();
    for (number, tree) in trees.iter().enumerate() {
        if let Some(first) = numbers.insert(tree.name.text, number) {
            checker.report(declared_twice(tree.name, trees[first].name.span));
        } else if tree.name.text != "main" {
            checker.require_distinct(&tree.variables.iter().map(|it| it.name).collect::<Vec<_>>());
        }
    }
    if !checker.errors.is_empty() || !file.diagnostics.is_empty() {
        return checker.import(None);
    }
    let main = numbers.remove("main");
    let callees = |tree: &&janus::Procedure| {
        let mut found = Vec::new();
        tree.body
            .iter()
            .for_each(|it| it.each_callee(&mut |name| found.extend(numbers.get(name.text))));
        found
    };
    let calls: Vec<Vec<usize>> = trees.iter().map(callees).collect();
    let rounding = Rounding::declare(&mut checker.program.primrecs, start);
    let (targets, faults, causes, setup) = Default::default();
    let mut linker =
        Linker { checker, trees, spans, calls, rounding, targets, faults, causes, setup };
    for group in order::groups(&linker.calls) {
        linker.link(&group);
    }
    let missing = || vec![Diagnostic::error(start, "this program has no `procedure main()`")];
    linker.checker.program.janus_main =
        Some(main.map_or_else(|| Err(missing()), |it| linker.main(it)));
}

struct Linker<'c, 'p, 't, 'a> {
    checker: &'c mut Checker<'p>,
    trees: Vec<&'t janus::Procedure<'a>>,
    spans: Vec<Span>,
    /// For each procedure, those that it calls.
    calls: Vec<Vec<usize>>,
    rounding: Rounding,
    /// Of the procedures so far. One that cannot be used has none.
    targets: FxHashMap<&'a str, Option<Target>>,
    /// The errors of each group, under its first member.
    faults: FxHashMap<usize, Vec<Diagnostic>>,
    /// For each procedure that cannot be used, the first error that it reaches.
    causes: FxHashMap<usize, Diagnostic>,
    setup: Procedure,
}

impl Linker<'_, '_, '_, '_> {
    /// Takes procedures that call each other, after all others that they call.
    fn link(&mut self, group: &[usize]) {
        for name in group.iter().map(|&number| self.trees[number].name) {
            self.targets.insert(name.text, Some(Target::Declared(name.span)));
        }
        let (sources, shared, mut errors) = self.lower(group);
        let changes = self.check(group, &sources, shared).map_err(|found| errors.extend(found));
        let inherited = group.iter().flat_map(|&number| &self.calls[number]);
        let inherited = inherited.filter_map(|callee| self.causes.get(callee));
        match (errors.iter().chain(inherited).next().cloned(), changes) {
            (None, Ok(changes)) => self.define(group, sources, changes),
            (cause, _) => {
                group.iter().for_each(|&it| self.withhold(it, cause.clone().expect("it failed")))
            }
        }
        self.faults.insert(group[0], errors);
    }

    fn lower(&mut self, group: &[usize]) -> (Vec<Procedure>, Vec<Shared>, Vec<Diagnostic>) {
        let (mut sources, mut shared, mut diagnostics) = (Vec::new(), Vec::new(), Vec::new());
        for tree in group.iter().map(|&number| self.trees[number]) {
            let (program, targets, rounding) =
                (&*self.checker.program, &self.targets, &self.rounding);
            let mut lowering = Lowering::new(Surroundings { program, targets, rounding });
            if tree.name.text == "main" {
                self.setup = lowering.setup(&tree.variables);
            }
            sources.push(lowering.procedure(tree));
            shared.append(&mut lowering.shared);
            diagnostics.append(&mut lowering.diagnostics);
        }
        let is_warning = |it: &mut Diagnostic| it.severity == Severity::Warning;
        diagnostics.extract_if(.., is_warning).for_each(|warning| self.checker.report(warning));
        (sources, shared, diagnostics)
    }

    fn check(
        &self,
        group: &[usize],
        sources: &[Procedure],
        shared: Vec<Shared>,
    ) -> Result<Vec<Vec<bool>>, Vec<Diagnostic>> {
        let known = &self.checker.program.procedures;
        let keys = group.iter().map(|&number| self.trees[number].name.span);
        let changes = procedure::check(&keys.clone().zip(sources).collect::<Vec<_>>(), known);
        let changes =
            changes.map_err(|errors| errors.into_iter().map(in_janus).collect::<Vec<_>>())?;
        let own: FxHashMap<Span, &Vec<bool>> = keys.zip(&changes).collect();
        let is_changed = |Shared { callee, positions, .. }: &Shared| {
            let changes = own.get(callee).copied().unwrap_or_else(|| &known[callee].changes);
            positions.iter().any(|&position| changes[position])
        };
        let errors: Vec<_> = shared.into_iter().filter(is_changed).map(|it| it.error).collect();
        if errors.is_empty() { Ok(changes) } else { Err(errors) }
    }

    fn define(&mut self, group: &[usize], sources: Vec<Procedure>, changes: Vec<Vec<bool>>) {
        let (procedures, mut all) = (&mut self.checker.program.procedures, Vec::new());
        for ((&number, source), changes) in group.iter().zip(sources).zip(changes) {
            let checked = Arc::new(CheckedProcedure::new(source, changes, procedures));
            procedures.insert(self.trees[number].name.span, checked.clone());
            all.push((number, checked));
        }
        for (number, checked) in all {
            let (name, source) = (self.trees[number].name, &checked.source);
            let header = Header { name, doc: None, span: self.spans[number] };
            let note = header.name_note(Some(source.variables[..source.parameters].to_vec()));
            let term = procedure::term(self.checker.program, &checked, note);
            if let Err(limit) = TooLarge::check(term.clone()) {
                self.checker.report(limit.at(name.span));
            }
            self.targets.insert(name.text, Some(Target::Term(term.clone())));
            if name.text != "main" && !is_built_in(name.text) {
                let definition = header.define(Meaning::Term(term));
                self.checker.each_scope(|scope| scope.define(name.text, definition.clone()));
            }
        }
    }

    fn withhold(&mut self, number: usize, cause: Diagnostic) {
        let name = self.trees[number].name;
        if name.text != "main" {
            let place = cause.span.unwrap_or(name.span);
            self.checker.each_scope(|scope| scope.pass_over(name.text, place, &cause.message));
        }
        self.targets.insert(name.text, None);
        self.causes.insert(number, cause);
    }

    /// Or the errors of all that it reaches.
    fn main(&mut self, main: usize) -> Result<Arc<JanusMain>, Vec<Diagnostic>> {
        if let Some(Target::Term(term)) = &self.targets["main"] {
            let setup = std::mem::take(&mut self.setup);
            return Ok(Arc::new(JanusMain { setup, term: Term::clone(term) }));
        }
        let (mut pending, mut seen, mut errors) = (vec![main], FxHashSet::default(), Vec::new());
        while let Some(number) = pending.pop() {
            errors.extend(self.faults.remove(&number).into_iter().flatten());
            pending.extend(self.calls[number].iter().filter(|&&callee| seen.insert(callee)));
        }
        Err(errors)
    }
}

/// An `iterate` is the only statement of Janus that has control variables.
fn in_janus(error: Diagnostic) -> Diagnostic {
    if error.related.is_empty() {
        return error;
    }
    error.help("an `iterate` that changes its counter or its bounds is not supported; use `from`")
}
