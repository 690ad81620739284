//! Arrays and stacks in expressions: cells, lengths, whole lists, and their `old` values.

use super::expression::{Expressions, Setting};
use crate::algebra::{Condition, Expr, ListExpr, ListRelation, Place};
use crate::program::{Diagnostic, abridged};
use crate::source::Span;
use crate::syntax::tree::{Formula, FormulaKind, Name};

impl Expressions<'_, '_, '_> {
    /// `old(…)`
    pub(super) fn at_entry<T>(
        &mut self,
        span: Span,
        read: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let Setting::Clause { holds_at_entry } = self.setting else {
            let error = Diagnostic::error(span, "`old` stands only in a clause or a hint");
            return self.checker.refuse(error.help("a run keeps no earlier values"));
        };
        let outer = std::mem::replace(&mut self.entry.is_read, !holds_at_entry);
        let result = read(self);
        self.entry.is_read = outer;
        result
    }

    /// The variable itself, or under `old` the one that holds a parameter's first value.
    pub(super) fn as_seen(&mut self, variable: usize) -> usize {
        if !self.entry.is_read || variable >= self.entry.parameters {
            return variable;
        }
        let copies = &mut self.entry.copies;
        let at = copies.binary_search_by_key(&variable, |(parameter, _)| *parameter);
        let at = at.unwrap_or_else(|at| {
            let name = format!("old({})", self.variables.names[variable]);
            let copy = self.variables.add(name, self.variables.types[variable].clone());
            copies.insert(at, (variable, copy));
            at
        });
        copies[at].1
    }

    /// How many indices lead from a formula to a number. An empty list may have more.
    pub fn dimensions(&self, formula: &Formula) -> usize {
        match (&formula.kind, &formula.parts[..]) {
            (FormulaKind::List, items) => {
                1 + items.iter().map(|item| self.dimensions(item)).max().unwrap_or(0)
            }
            (FormulaKind::Index, [list, _]) => self.dimensions(list).saturating_sub(1),
            (FormulaKind::Name(name), []) if self.index_named(name).is_none() => {
                self.variables.get(name).map_or(0, |at| self.variables.types[at].dimensions())
            }
            (_, [inner]) if self.is_word(formula, "old") => self.dimensions(inner),
            _ => 0,
        }
    }

    fn dimensions_left(&self, place: &Place) -> usize {
        self.variables.types[place.variable].dimensions() - place.indices.len()
    }

    /// A variable, or a row or a cell of one.
    pub(super) fn place(&mut self, formula: &Formula) -> Option<Place> {
        match (&formula.kind, &formula.parts[..]) {
            (FormulaKind::Index, [list, index]) => {
                let (place, index) = (self.named_list(list), self.number(index));
                let mut place = place?;
                place.indices.push(index);
                Some(place)
            }
            (FormulaKind::Name(name), []) if self.index_named(name).is_none() => {
                if let Some(variable) = self.variables.get(name) {
                    return Some(Place::whole(self.as_seen(variable)));
                } else if self.checker.program.scope.functions.contains_key(*name) {
                    return self.no_list(formula);
                }
                let help = "an array is a parameter or a local, such as `a[]` or `t[8]`";
                self.unknown_variable(Name { text: name, span: formula.span }, help);
                None
            }
            (_, [inner]) if self.is_word(formula, "old") => {
                self.at_entry(formula.span, |old| old.place(inner))
            }
            _ => self.no_list(formula),
        }
    }

    fn named_list(&mut self, formula: &Formula) -> Option<Place> {
        let place = self.place(formula)?;
        if self.dimensions_left(&place) > 0 { Some(place) } else { self.no_list(formula) }
    }

    fn no_list<T>(&mut self, formula: &Formula) -> Option<T> {
        self.checker.refuse(self.checker.expected("an array or a stack", formula.span))
    }

    /// The number at a place.
    pub(super) fn read(&mut self, place: Place, span: Span) -> Option<Expr> {
        let missing = self.dimensions_left(&place);
        if missing == 0 {
            return Some(if place.is_whole() { place.read() } else { Expr::Cell(place) });
        }
        let text = abridged(self.checker.program.sources.text(span));
        let help =
            format!("a cell is `{text}{}`, and the length `len {text}`", "[i]".repeat(missing));
        let message = format!("expected a number, found the list `{text}`");
        self.checker.refuse(Diagnostic::error(span, message).help(help))
    }

    pub(super) fn length(&mut self, list: &Formula) -> Option<Expr> {
        self.named_list(list).map(Expr::Length)
    }

    pub(super) fn top(&mut self, stack: &Formula) -> Option<Expr> {
        let place = self.named_list(stack)?;
        if self.variables.types[place.variable].dimensions() > 1 {
            return self.checker.refuse(self.checker.expected("a stack", stack.span));
        }
        let indices = vec![Expr::Length(place.clone()) - Expr::constant(1)];
        Some(Expr::Cell(Place { indices, ..place }))
    }

    /// `a = b` or `permutation(a, b)`, which stands at `span`.
    pub(super) fn lists(
        &mut self,
        relation: ListRelation,
        sides: [&Formula; 2],
        span: Span,
    ) -> Option<Condition> {
        if !matches!(self.setting, Setting::Claim | Setting::Clause { .. }) {
            let message = "whole lists are compared only in claims, clauses and hints";
            let help = "compare their cells: `∀ i in 0..len a, a[i] = b[i]`";
            return self.checker.refuse(Diagnostic::error(span, message).help(help));
        }
        let dimensions = sides.iter().map(|side| self.dimensions(side)).fold(1, usize::max);
        let [a, b] = sides.map(|side| self.list(side, dimensions));
        Some(Condition::Lists(relation, a?, b?))
    }

    /// A list of this many dimensions, which is named or written out.
    pub fn list(&mut self, formula: &Formula, dimensions: usize) -> Option<ListExpr> {
        let items = formula.parts.iter();
        let place = match formula.kind {
            FormulaKind::List if dimensions == 1 => {
                return Some(ListExpr::Numbers(items.map(|item| self.number(item)).collect()));
            }
            FormulaKind::List => {
                let rows: Vec<_> = items.map(|row| self.list(row, dimensions - 1)).collect();
                return rows.into_iter().collect::<Option<_>>().map(ListExpr::Rows);
            }
            _ if let [inner] = &formula.parts[..]
                && self.is_word(formula, "old") =>
            {
                return self.at_entry(formula.span, |old| old.list(inner, dimensions));
            }
            _ => self.named_list(formula)?,
        };
        if self.dimensions_left(&place) == dimensions {
            return Some(ListExpr::Of(place));
        }
        let wanted = format!("a list of {}numbers", "lists of ".repeat(dimensions.min(4) - 1));
        self.checker.refuse(self.checker.expected(&wanted, formula.span))
    }
}
