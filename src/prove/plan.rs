//! The order in which the methods of search are tried.

use std::collections::{BTreeSet, VecDeque};

use super::kernel::Round;
use super::lemmas::concluded_runs;
use super::search::Method;
use crate::program::{Hint, Statement};
use crate::term::View;

#[derive(Clone)]
pub struct Plan {
    waiting: VecDeque<Method>,
    all: Vec<Method>,
    /// Whether the claim is about a bare loop, whose first round can then be taken out.
    is_about_a_loop: bool,
}

impl Plan {
    pub fn new(statement: &Statement, hints: &[Hint]) -> Plan {
        let runs = concluded_runs(statement);
        let is_about_a_loop = runs.iter().any(|run| matches!(run.term.view(), View::It(_)));
        let mut plan = Plan { waiting: VecDeque::new(), all: Vec::new(), is_about_a_loop };
        for hint in hints {
            if let Hint::Induct(parameter) = hint {
                plan.induct(*parameter, Method::default());
            }
        }
        plan.add(Method::default());
        plan
    }

    /// Every method gets a quick try before any gets a thorough one.
    pub fn next(&self) -> Option<Method> {
        self.waiting.iter().find(|method| !method.thorough).or(self.waiting.front()).copied()
    }

    pub fn failed(&mut self, method: Method) {
        self.waiting.retain(|other| *other != method);
        self.add(Method { thorough: true, ..method });
    }

    pub fn induct(&mut self, parameter: usize, like: Method) {
        let first = self.is_about_a_loop.then_some(Round::First);
        for round in [Round::Last].into_iter().chain(first) {
            self.add(Method { induction: Some((parameter, round)), guess: false, ..like });
        }
    }

    pub fn add(&mut self, method: Method) {
        if !self.all.contains(&method) {
            self.all.push(method);
            self.waiting.push_back(method);
        }
    }

    /// The parameters on which induction was planned.
    pub fn inductions(&self) -> Vec<usize> {
        let parameters = self.all.iter().filter_map(|method| Some(method.induction?.0));
        parameters.collect::<BTreeSet<usize>>().into_iter().collect()
    }
}
