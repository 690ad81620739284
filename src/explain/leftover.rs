//! The goal at which a search for a proof has stopped.

use super::explainer::Explainer;
use crate::algebra::{Condition, Expr};
use crate::prove::{Leftover, OpenLoop};
use crate::syntax::print::{self, Style};

impl Explainer<'_> {
    pub fn leftover(&self, leftover: &Leftover, inductions: &[usize]) -> Vec<String> {
        let names = self.names(leftover);
        let conjunction = |conditions: &[Condition]| {
            let all =
                conditions.iter().rev().cloned().reduce(|b, a| Condition::And(a.into(), b.into()));
            all.map(|all| print::condition(&names.condition(&all), &names.text, Style::default()))
        };
        let list = |exprs: &[Expr]| {
            let print = |e| print::expression(&names.expression(e), &names.text, Style::default());
            format!("[{}]", exprs.iter().map(print).collect::<Vec<_>>().join(", "))
        };
        let goal = conjunction(&leftover.goals).unwrap_or_else(|| match leftover.promise {
            Some(_) => "every promise in the loop below is kept".to_string(),
            None => self.claim(&self.statement.claim),
        });
        let mut lines = vec![format!("left to prove: {goal}")];
        if let Some(Some(promise)) = &leftover.promise {
            let place = self.program.sources.place(promise.span);
            lines.push(format!("or else:       {}, at {place}", promise.broken));
        }
        lines.extend(conjunction(&leftover.given).map(|case| format!("in the case:   {case}")));
        let run = |open: &OpenLoop| {
            let (term, inputs, outputs) = self.as_written(open);
            format!("‹{term}› {} = {}", list(&inputs), list(&outputs))
        };
        for open in &leftover.loops {
            let at = |(span, _)| format!(" at {}", self.program.sources.place(span));
            let place = open.term.place().map_or(String::new(), at);
            lines.push(format!("where:         {}", run(open)));
            lines.push(format!("no closed form or theorem covers this loop{place}"));
        }
        if !inductions.is_empty() {
            let tried: Vec<_> = inductions.iter().map(|&on| names.text[on].as_str()).collect();
            lines
                .push(format!("induction on {} does not carry the claim over", tried.join(" or ")));
        }
        lines.push("no counterexample was found".to_string());
        lines.push(match leftover.loops.first() {
            Some(open) => {
                let unknown = names.unknown_in(&self.as_written(open).2).join(" ");
                let lemma = format!("∃ {unknown}, {} ∧ …", run(open));
                format!("help: state what every round keeps true, in the claim or an earlier one: {lemma}")
            }
            None => "help: prove a step towards it first, then add `:= by use thatLemma(…)`; \
                     or add `:= by split CONDITION`"
                .to_string(),
        });
        lines
    }

    /// A loop's term, inputs and outputs. One in a procedure has no term that its author would
    /// know, and is shown on its variables alone.
    fn as_written(&self, open: &OpenLoop) -> (String, Vec<Expr>, Vec<Expr>) {
        let variables = open.term.place().map(|found| found.1).unwrap_or_default();
        if let Some(term) = open.term.as_term().filter(|_| variables.is_empty()) {
            return (self.term(term), open.inputs.clone(), open.outputs.clone());
        }
        let named = |all: &[Expr]| variables.iter().map(|(_, wire)| all[*wire].clone()).collect();
        let header: Vec<&str> = variables.iter().map(|(name, _)| &**name).collect();
        (format!("loop({})", header.join(", ")), named(&open.inputs), named(&open.outputs))
    }

    /// The parameters keep their names, and an unknown takes that of an `∃` or of a procedure's
    /// variable. Any other gets `w` and a number.
    fn names(&self, leftover: &Leftover) -> Names {
        let parameters = self.statement.parameters();
        let mut variables: Vec<usize> = (0..parameters).collect();
        let mut note = |expr: &Expr| match expr {
            Expr::Var(variable) if !variables.contains(variable) => variables.push(*variable),
            _ => {}
        };
        let loops = leftover.loops.iter().flat_map(|open| open.inputs.iter().chain(&open.outputs));
        loops.for_each(|expr| expr.walk(&mut note));
        leftover
            .goals
            .iter()
            .chain(&leftover.given)
            .for_each(|condition| condition.walk(&mut note));
        let mut text: Vec<String> =
            self.statement.variables[..parameters].iter().map(|known| known.name.clone()).collect();
        let mut numbers = 1..;
        for &variable in &variables[parameters..] {
            let witness = leftover.witnesses.iter().find(|witness| witness.0 == variable);
            let own = witness.map(|witness| self.statement.variables[witness.1].name.clone());
            let own = own.or_else(|| {
                leftover.loops.iter().find_map(|open| {
                    let holds_it =
                        |named: &&(String, usize)| open.outputs[named.1] == Expr::Var(variable);
                    Some(open.term.place()?.1.iter().find(holds_it)?.0.clone())
                })
            });
            let mut name =
                own.unwrap_or_else(|| format!("w{}", numbers.next().unwrap_or_default()));
            while text.contains(&name) {
                name.push('\'');
            }
            text.push(name);
        }
        Names { variables, text, parameters }
    }
}

/// Names for the variables of a [`Leftover`], whose numbers have gaps.
struct Names {
    variables: Vec<usize>,
    text: Vec<String>,
    parameters: usize,
}

impl Names {
    fn variable(&self, variable: usize) -> Expr {
        Expr::Var(self.variables.iter().position(|known| *known == variable).unwrap_or(0))
    }

    fn expression(&self, expr: &Expr) -> Expr {
        expr.substitute(&|variable| self.variable(variable))
    }

    fn condition(&self, condition: &Condition) -> Condition {
        condition.substitute(&|variable| self.variable(variable))
    }

    fn unknown_in(&self, exprs: &[Expr]) -> Vec<&str> {
        let named = self.variables.iter().zip(&self.text).skip(self.parameters);
        let mut used: Vec<_> = named
            .filter_map(|(variable, name)| {
                Some((exprs.iter().position(|e| e.mentions(*variable))?, &**name))
            })
            .collect();
        used.sort_unstable();
        used.into_iter().map(|(_, name)| name).collect()
    }
}
