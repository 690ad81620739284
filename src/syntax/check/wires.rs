//! The numbers in a term: the width of an identity, and the wires of a rewiring.

use super::term::{Row, Terms};
use crate::algebra::Int;
use crate::limits::MAX_ARITY;
use crate::program::{Diagnostic, Namespace, TooLarge};
use crate::source::Span;
use crate::syntax::lexer::after_zero;
use crate::syntax::tree::{self, Atom, Item, TermKind};
use crate::term::{Rewiring, Term};

impl Terms<'_, '_> {
    /// `3` or `(3)`. The second half of `0x10` is taken from the row.
    pub(super) fn width(&mut self, item: &Item, row: &mut Row) -> Option<usize> {
        let what = "the number of wires after `Id`";
        match &item.atom {
            Atom::Group("(", parts) if parts.len() == 1 => self.wire(&parts[0], what),
            _ => self.literal(item, row, what),
        }
    }

    fn wire(&mut self, tree: &tree::Term, what: &str) -> Option<usize> {
        if let TermKind::Row(items) = &tree.kind {
            let mut rest = &items[1..];
            let wire = self.literal(&items[0], &mut rest, what)?;
            if rest.is_empty() && items.iter().all(|item| item.inverses == 0) {
                return Some(wire);
            }
        }
        self.checker.refuse(self.checker.expected(what, tree.span))
    }

    /// A natural number, or the name of one.
    fn literal(&mut self, item: &Item, rest: &mut Row, what: &str) -> Option<usize> {
        let value = match (&item.atom, rest.first()) {
            (Atom::Number("0"), Some(Item { atom: Atom::Name(name), inverses: 0, .. }))
                if item.span.end == name.span.start
                    && self.is_unknown(*name)
                    && let Some(value) = after_zero(name.text) =>
            {
                *rest = &rest[1..];
                Some(value)
            }
            // Any more digits are past the limit too, and would be slow to read.
            (Atom::Number(digits), _) => Some(Int::from(digits.parse().unwrap_or(usize::MAX))),
            (Atom::Name(name), _)
                if self.checker.inherits_error(Namespace::Functions, name.text) =>
            {
                return None;
            }
            (Atom::Name(name), _) if self.checker.lean.is_none() => {
                self.checker.constant_named(name.text).filter(|it| **it >= Int::ZERO).cloned()
            }
            _ => None,
        };
        let value =
            value.or_else(|| self.checker.refuse(self.checker.expected(what, item.span)))?;
        let wire = usize::try_from(value).ok().filter(|&wire| wire <= MAX_ARITY);
        wire.or_else(|| self.checker.refuse(TooLarge::Arity.at(item.span)))
    }

    pub(super) fn rewiring(&mut self, wires: &[tree::Term], span: Span) -> Option<Term> {
        let front = wires.iter().map(|wire| self.wire(wire, "the number of a wire"));
        let rewiring = Rewiring::new(front.collect::<Option<_>>()?).map_err(|wire| {
            Diagnostic::error(span, format!("wire {wire} is listed twice"))
                .help("a rewiring moves wires, and cannot copy one")
        });
        let term = TooLarge::check(Term::rewire(self.checker.accept(rewiring)?));
        self.checker.accept(term.map_err(|limit| limit.at(span)))
    }
}
