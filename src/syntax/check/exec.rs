//! Equations in which a procedure that is not plain is run. Each parameter is one item of a list.

use super::claim::{Claims, Runs};
use crate::algebra::{Expr, ListExpr};
use crate::program::{Claim, Diagnostic, Exec, Item, Run, Shape, Sort, Type, counted};
use crate::source::Span;
use crate::syntax::tree::{Formula, FormulaKind};
use crate::term::Term;

impl Claims<'_, '_, '_> {
    /// The types of its parameters, if this is a procedure that is not plain, or its inverse.
    pub(super) fn parameters_of(&self, term: &Term) -> Option<Vec<Type>> {
        let procedure = self.numbers.checker.program.procedures.of(term)?;
        let source = &procedure.source;
        (!procedure.is_plain).then(|| source.types[..source.parameters].to_vec())
    }

    /// Each run is a claim of its own, and `∃` names the lists between them. The left side has one.
    pub(super) fn executions(&mut self, [left, right]: [Runs; 2], span: Span) -> Option<Claim> {
        let inputs = self.written(left.list, &left.terms[0]);
        let others = self.written(right.list, right.terms.first().or(left.terms.last())?);
        let (mut inputs, mut others) = (inputs?, others?);
        let terms = left.terms.iter().chain(&right.terms);
        let width = |term| self.parameters_of(term).map_or_else(|| term.arity(), |it| it.len());
        let width = terms.map(width).max()?;
        for items in [&mut inputs, &mut others] {
            self.allow_fill(width.saturating_sub(items.len()), span)?;
            items.resize(width.max(items.len()), Item::Number(Expr::constant(0)));
        }
        let (first, mut runs) = (self.sorts.len(), Vec::new());
        let mut ends = right.terms.is_empty().then(|| std::mem::take(&mut others));
        for (terms, mut items) in [(&left.terms, inputs), (&right.terms, others)] {
            for (at, term) in terms.iter().enumerate() {
                let outputs = match ends.clone().filter(|_| at + 1 == terms.len()) {
                    Some(outputs) => outputs,
                    None => self.unnamed(term, items.len(), span)?,
                };
                runs.push(self.run(term, items, outputs.clone(), span)?);
                items = outputs;
            }
            ends = Some(items);
        }
        let all = runs.into_iter().rev().reduce(|rest, run| Claim::And(run.into(), rest.into()))?;
        let unnamed: Vec<usize> = (first..self.sorts.len()).collect();
        Some(if unnamed.is_empty() { all } else { Claim::Exists(unnamed, all.into()) })
    }

    /// The items of `[…]`, with those that are left out as the command line would fill them.
    fn written(&mut self, list: &Formula, term: &Term) -> Option<Vec<Item>> {
        if !matches!(list.kind, FormulaKind::List) {
            let error = self.numbers.checker.expected("a list in `[ ]`", list.span);
            return self
                .refuse(error.help("it has an item for each parameter, as in `[n, [1, 2]]`"));
        }
        let types = self.parameters_of(term).unwrap_or_default();
        let mut items = Vec::new();
        for (at, item) in list.parts.iter().enumerate() {
            items.push(match types.get(at).map_or(0, Type::dimensions) {
                0 => Some(Item::Number(self.numbers.number(item))),
                dimensions => self.numbers.list(item, dimensions).map(Item::List),
            });
        }
        let left_out = types.iter().skip(items.len());
        items.extend(left_out.map(|holds| self.zeros(holds, list.span)));
        items.into_iter().collect()
    }

    fn zeros(&mut self, holds: &Type, span: Span) -> Option<Item> {
        let stated = (0..holds.dimensions()).map(|dimension| holds.stated_length(dimension));
        let lengths: Vec<usize> = match (&holds.shape, stated.collect()) {
            (Shape::Number, _) => return Some(Item::Number(Expr::constant(0))),
            (Shape::Stack, _) => vec![0],
            (_, Some(lengths)) => lengths,
            (_, None) => {
                let error = Diagnostic::error(span, "this leaves out an array of unstated length");
                self.numbers.checker.report_once(error.help("give an item for each parameter"));
                return None;
            }
        };
        self.allow_fill(lengths.iter().map(|&length| length.max(1)).product(), span)?;
        let (&cells, rows) = lengths.split_last()?;
        let row = ListExpr::Numbers(vec![Expr::constant(0); cells]);
        Some(Item::List(rows.iter().rfold(row, |row, &count| ListExpr::Rows(vec![row; count]))))
    }

    /// A variable for each output of a run.
    fn unnamed(&mut self, term: &Term, count: usize, span: Span) -> Option<Vec<Item>> {
        self.numbers.checker.allow_variables(self.sorts.len() + count, span)?;
        let mut types = self.parameters_of(term).unwrap_or_default();
        types.resize(count, Type::INTEGER);
        Some(types.iter().map(|holds| Item::of(self.output(holds.clone()), holds)).collect())
    }

    pub(super) fn output(&mut self, holds: Type) -> usize {
        self.sorts.push(Sort::Output);
        self.numbers.variables.add(format!("out'{}", self.sorts.len() - 1), holds)
    }

    fn run(
        &mut self,
        term: &Term,
        inputs: Vec<Item>,
        outputs: Vec<Item>,
        span: Span,
    ) -> Option<Claim> {
        let (before, after) = (inputs.len(), outputs.len());
        if before != after {
            let message =
                format!("one side has {}, and the other {after}", counted(before, "item"));
            return self.refuse(Diagnostic::error(span, message).help("a run keeps the length"));
        }
        let types = self.parameters_of(term);
        let wanted = |at| types.as_ref().and_then(|it| it.get(at)).map_or(0, Type::dimensions);
        let fits = |at| [&inputs[at], &outputs[at]].iter().all(|it| self.has(it, wanted(at)));
        if let Some(at) = (0..before).find(|&at| !fits(at)) {
            let message = format!("these runs differ in what item {} holds", at + 1);
            return self.refuse(Diagnostic::error(span, message));
        } else if types.is_some() {
            return Some(Claim::Exec(Exec { term: term.clone(), inputs, outputs }));
        }
        let number = |item| if let Item::Number(number) = item { Some(number) } else { None };
        let [inputs, outputs] =
            [inputs, outputs].map(|it| it.into_iter().filter_map(number).collect());
        Some(Claim::Run(Run { term: term.clone(), inputs, outputs, tail: None }))
    }

    /// Whether an item has this many dimensions. A list that was written out has been read so.
    fn has(&self, item: &Item, dimensions: usize) -> bool {
        match (item.variable(), item) {
            (Some(variable), _) => {
                self.numbers.variables.types[variable].dimensions() == dimensions
            }
            (None, item) => matches!(item, Item::Number(_)) == (dimensions == 0),
        }
    }
}
