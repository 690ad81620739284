//! Functions. The term of one adds its value to the wire after its arguments.

use std::sync::Arc;

use super::expander::{Binding, Expander, Frame};
use crate::algebra::{Body, Equations, Expr, Function, Operator, Recurrence, Relation};
use crate::circuit::stack::History;
use crate::circuit::{Emit, Wire};

impl Expander<'_> {
    pub fn call_function(&mut self, function: &Arc<Function>, arguments: &[Expr]) -> Expr {
        let (key, count) = (Arc::as_ptr(function), arguments.len());
        let term = self.functions.get(&key).cloned().unwrap_or_else(|| {
            let bindings = (0..count).map(|wire| Binding::Number(Expr::Var(wire))).collect();
            self.term_of(Frame { bindings, ..Frame::default() }, count + 1, |this| {
                this.add_with(count, |this| this.function(function));
            })
        });
        let mut wires: Vec<Wire> = arguments.iter().map(|value| self.out.fresh(value)).collect();
        wires.push(self.out.ancilla());
        self.budget.spend(term.arity());
        self.out.apply(&term, &wires);
        self.functions.insert(key, term);
        Expr::Var(wires[count])
    }

    fn function(&mut self, function: &Function) -> Expr {
        let parameters = function.parameters.len();
        if function.is_primrec() {
            for parameter in 0..parameters {
                let natural = self.out.ancilla();
                self.out.add_natural(natural, parameter);
                self.frame.bindings[parameter] = Binding::Number(Expr::Var(natural));
            }
        }
        match &function.body {
            Body::Direct(value) | Body::Formula(value) => self.value(value),
            Body::Member(recurrence, member) => self.recurrence(recurrence, *member),
            Body::Recursive { on, base, step } => {
                let (name, bases, step) = (String::new(), vec![base.clone()], step.clone());
                let members = vec![Equations { name, bases, step }];
                self.recurrence(&Recurrence { parameters, on: *on, members }, 0)
            }
        }
    }

    /// Walks upwards with a wire for each earlier value that a step may read.
    fn recurrence(&mut self, recurrence: &Recurrence, member: usize) -> Expr {
        let (order, count) = (recurrence.order(), recurrence.members.len());
        let wanted = self.value(&Expr::Var(recurrence.on));
        let window = Window { recurrence, first: self.out.ancillae((order + 1) * count) };
        let earlier = (count..(order + 1) * count).map(|at| Expr::Var(window.first + at));
        self.frame.bindings.extend(earlier.map(Binding::Number));
        // The first rounds take the bases, and only zeros leave the window.
        for at in 0..order {
            let start = |this: &mut Self| {
                for (own, Equations { bases, step, .. }) in recurrence.members.iter().enumerate() {
                    let n = Expr::constant(at.saturating_sub(bases.len()));
                    this.add_at(window.wire(own, 0), bases.get(at).unwrap_or(step), recurrence, n);
                }
                window.slide(this);
            };
            if at == 0 {
                start(self);
            } else {
                let is_reached = self.sign(&(wanted.clone() - Expr::constant(at)), Relation::Ge);
                self.choose(is_reached, start, |_| {});
            }
        }
        let end = wanted - Expr::constant(order - 1);
        let first = match window.is_read() {
            true => Expr::constant(0),
            false => Operator::Monus.of([end.clone(), Expr::constant(1)]),
        };
        let history = History::new(&mut self.out);
        self.over_range([first, end], false, 0, |this, done| this.advance(&window, history, &done));
        Expr::Var(window.wire(member, 1))
    }

    /// One round of the steps, after so many.
    fn advance(&mut self, window: &Window, history: History, done: &Expr) {
        let (recurrence, order) = (window.recurrence, window.recurrence.order());
        let members = || recurrence.members.iter().enumerate();
        let n = |own: &Equations| done.clone() + Expr::constant(order - own.bases.len());
        for (member, own) in members() {
            self.add_at(window.wire(member, 0), &own.step, recurrence, n(own));
        }
        // An oldest value that its step only adds or subtracts follows from the newest.
        let (mut cleared, mut kept) = (Vec::new(), Vec::new());
        for (member, own) in members() {
            let (oldest, wire) = (recurrence.earlier(member, order), window.wire(member, order));
            let Some((rest, is_subtracted)) = without(&own.step, oldest, &cleared) else {
                kept.push(wire);
                continue;
            };
            self.backwards_if(is_subtracted, |this| {
                this.add_at(wire, &rest, recurrence, n(own));
                this.backwards(|this| this.out.add(wire, &Expr::Var(window.wire(member, 0))));
            });
            cleared.push(oldest);
        }
        kept.into_iter().for_each(|wire| history.take(&mut self.out, wire));
        window.slide(self);
    }

    /// `target += value`, where the parameter that is recursed on is `n`.
    fn add_at(&mut self, target: Wire, value: &Expr, recurrence: &Recurrence, n: Expr) {
        self.frame.bindings[recurrence.on] = Binding::Number(n);
        self.add_with(target, |this| this.value(value));
    }
}

/// The latest values of each member of a recurrence.
struct Window<'r> {
    recurrence: &'r Recurrence,
    first: Wire,
}

impl Window<'_> {
    /// The value in the making is 0 places back.
    fn wire(&self, member: usize, back: usize) -> Wire {
        self.first + back * self.recurrence.members.len() + member
    }

    /// Moves every value one place back. The oldest must be 0.
    fn slide(&self, expander: &mut Expander) {
        for member in 0..self.recurrence.members.len() {
            for back in 1..=self.recurrence.order() {
                expander.out.swap(self.wire(member, 0), self.wire(member, back));
            }
        }
    }

    /// Whether any step reads an earlier value. If not, only the last round counts.
    fn is_read(&self) -> bool {
        let mut found = false;
        for member in &self.recurrence.members {
            member.step.walk(&mut |part| {
                found |= matches!(part, Expr::Var(at) if *at >= self.recurrence.parameters);
            });
        }
        found
    }
}

/// The rest of a sum that has the variable as one summand, with whether that is subtracted. The rest
/// may mention neither it nor any that is `gone`.
fn without(sum: &Expr, variable: usize, gone: &[usize]) -> Option<(Expr, bool)> {
    let mut summands = sum.summands();
    let at = summands.iter().position(|(summand, _)| **summand == Expr::Var(variable))?;
    let (_, is_subtracted) = summands.remove(at);
    let rest = summands.into_iter().fold(Expr::constant(0), |rest, (summand, is_subtracted)| {
        if is_subtracted { rest - summand.clone() } else { rest + summand.clone() }
    });
    let is_readable = !gone.iter().chain([&variable]).any(|&lost| rest.mentions(lost));
    is_readable.then_some((rest, is_subtracted))
}
