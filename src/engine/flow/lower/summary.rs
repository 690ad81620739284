//! What statements change, and how much code they make.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::{Body, Expr, Function, Operator};
use crate::procedure::changed_arguments;
use crate::program::{Action, Called, Command, Procedure, Procedures, Shape};

/// The size of the largest callee that is inlined.
const MAX_INLINED: usize = 1200;

/// The size of a call, its callee aside. It bounds how deeply inlined calls nest.
const CALL: usize = 12;

/// How many callees deep a summary looks. One that lies deeper is not inlined.
const MAX_DEPTH: usize = 100;

#[derive(Default)]
pub struct Summary {
    /// The variables that may end with another value, in order.
    pub changed: Vec<usize>,
    /// In statements and parts of expressions, with what is inlined.
    pub size: usize,
    /// How deeply it nests blocks that are lowered once in each direction.
    pub doublings: usize,
}

pub struct Summaries<'a> {
    procedures: &'a Procedures,
    commands: FxHashMap<*const Command, Rc<Summary>>,
    /// The size of each, which is `usize::MAX` while it is being found and if it recurses.
    callees: FxHashMap<*const Procedure, usize>,
    open: Vec<(*const Procedure, bool)>,
    functions: FxHashMap<*const Function, usize>,
}

impl<'a> Summaries<'a> {
    pub fn new(procedures: &'a Procedures) -> Summaries<'a> {
        let (commands, callees, open, functions) = Default::default();
        Summaries { procedures, commands, callees, open, functions }
    }

    pub fn block(&mut self, block: &'a [Command]) -> Summary {
        let mut whole = Summary::default();
        for command in block {
            let part = self.command(command);
            whole.changed.extend(&part.changed);
            whole.size = whole.size.saturating_add(part.size);
            whole.doublings = whole.doublings.max(part.doublings);
        }
        whole.changed.sort_unstable();
        whole.changed.dedup();
        whole
    }

    pub fn command(&mut self, command: &'a Command) -> Rc<Summary> {
        if let Some(known) = self.commands.get(&std::ptr::from_ref(command)) {
            return Rc::clone(known);
        }
        let mut whole = Summary { size: 1, ..Summary::default() };
        command.each_expression(&mut |expr| whole.size = whole.size.saturating_add(self.own(expr)));
        let places: Vec<usize> = command.places().map(|place| place.variable).collect();
        whole.changed = match &command.action {
            Action::Call { callee, .. } => {
                if let Called::Procedure(checked, _) = self.procedures.called(callee) {
                    let inlined = self.inlined_size(&checked.source).unwrap_or(0);
                    whole.size = whole.size.saturating_add(CALL + inlined);
                }
                let changed = changed_arguments(self.procedures, callee, places.len());
                changed.into_iter().map(|at| places[at]).collect()
            }
            Action::Push { stack, .. } => vec![places[0], *stack],
            _ => places,
        };
        let is_doubled =
            matches!(command.action, Action::With { .. } | Action::Loop { signed: true, .. });
        for (at, block) in command.blocks().enumerate() {
            let (inner, doublings) = (self.block(block), usize::from(is_doubled && at == 0));
            whole.changed.extend(inner.changed);
            whole.size = whole.size.saturating_add(inner.size.saturating_mul(1 + doublings));
            whole.doublings = whole.doublings.max(inner.doublings + doublings);
        }
        whole.changed.retain(|variable| !command.declared().contains(variable));
        whole.changed.sort_unstable();
        whole.changed.dedup();
        let whole = Rc::new(whole);
        self.commands.insert(command, Rc::clone(&whole));
        whole
    }

    /// None if it is too large to inline, or closes a cycle of calls.
    pub fn inlined_size(&mut self, procedure: &'a Procedure) -> Option<usize> {
        let key = std::ptr::from_ref(procedure);
        if let Some((_, recurses)) = self.open.iter_mut().find(|(open, _)| *open == key) {
            *recurses = true;
        }
        if !self.callees.contains_key(&key) {
            self.callees.insert(key, usize::MAX);
            if self.open.len() < MAX_DEPTH {
                self.open.push((key, false));
                let size = self.block(&procedure.body).size;
                if let Some((_, false)) = self.open.pop() {
                    self.callees.insert(key, size);
                }
            }
        }
        Some(self.callees[&key]).filter(|&size| size <= MAX_INLINED)
    }

    /// With those that it calls.
    pub fn function_size(&mut self, function: &Function) -> usize {
        if let Some(&size) = self.functions.get(&std::ptr::from_ref(function)) {
            return size;
        }
        let mut size = 0usize;
        for equation in equations(function) {
            equation.walk(&mut |expr| size = size.saturating_add(self.own(expr)));
        }
        self.functions.insert(function, size);
        size
    }

    fn own(&mut self, expr: &Expr) -> usize {
        match expr {
            Expr::Apply(Operator::Call(function), _) => {
                self.function_size(function).saturating_add(1)
            }
            _ => 1,
        }
    }
}

fn equations(function: &Function) -> Vec<&Expr> {
    match &function.body {
        Body::Direct(body) | Body::Formula(body) => vec![body],
        Body::Recursive { base, step, .. } => vec![base, step],
        Body::Member(recurrence, _) => {
            recurrence.members.iter().flat_map(|it| it.bases.iter().chain([&it.step])).collect()
        }
    }
}

/// Whether running any part of a procedure backwards, after it has run forwards, does nothing but
/// restore the variables. Output does more, and a local's length may differ the other way.
pub fn undoes_silently(procedures: &Procedures, entry: &Procedure, prints: bool) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = vec![(entry, &entry.body[..])];
    while let Some((procedure, block)) = pending.pop() {
        for command in block {
            pending.extend(command.blocks().map(|inner| (procedure, inner)));
            match &command.action {
                Action::Print(_) if prints => return false,
                Action::Local { variables, .. }
                    if variables.iter().any(|&local| has_varying_length(procedure, local)) =>
                {
                    return false;
                }
                Action::Call { callee, .. } => {
                    if let Called::Procedure(checked, _) = procedures.called(callee)
                        && seen.insert(std::ptr::from_ref(&checked.source))
                    {
                        pending.push((&checked.source, &checked.source.body));
                    }
                }
                _ => {}
            }
        }
    }
    true
}

fn has_varying_length(procedure: &Procedure, local: usize) -> bool {
    let Shape::Array(lengths) = &procedure.types[local].shape else { return false };
    let mut varies = false;
    for length in lengths.iter().flatten() {
        length.walk(&mut |expr| {
            varies |= match expr {
                Expr::Length(place) => procedure.types[place.variable].shape == Shape::Stack,
                _ => expr.variable().is_some(),
            }
        });
    }
    varies
}
