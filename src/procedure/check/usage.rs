//! What some statements do with variables. An array or a stack is one variable.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::Expr;
use crate::program::{Shape, Type};
use crate::source::Span;

#[derive(Default)]
pub struct Usage {
    /// The length of an array never changes, so reading it mentions nothing.
    pub mentioned: BTreeSet<usize>,
    /// With the first statement that changes each.
    pub changed: BTreeMap<usize, Change>,
}

#[derive(Clone, Copy)]
pub struct Change {
    pub span: Span,
    pub by_call: bool,
}

impl Usage {
    pub fn changing(variables: &[usize], span: Span, by_call: bool) -> Usage {
        let changed = variables.iter().map(|&variable| (variable, Change { span, by_call }));
        Usage { mentioned: variables.iter().copied().collect(), changed: changed.collect() }
    }

    pub fn reading(types: &[Type], walk: impl FnOnce(&mut dyn FnMut(&Expr))) -> Usage {
        let mut usage = Usage::default();
        walk(&mut |expr| match expr {
            Expr::Length(list) if types[list.variable].shape != Shape::Stack => {}
            _ => usage.mentioned.extend(expr.variable()),
        });
        usage
    }

    pub fn and(mut self, later: Usage) -> Usage {
        self.mentioned.extend(later.mentioned);
        for (variable, change) in later.changed {
            self.changed.entry(variable).or_insert(change);
        }
        self
    }
}
