//! Which statements and terms keep to the plain part of the language, at every depth.

use rustc_hash::FxHashMap;

use super::{
    Action, Claim, Command, Constructor, Procedures, Run, Statement, Target, Template, Type,
};
use crate::term::{NodeId, Term};

/// It looks at each node of a term once, however often it is asked.
pub struct Plainness<'a> {
    procedures: &'a Procedures,
    all_are_plain: bool,
    /// With the term, which keeps the node alive.
    known: FxHashMap<NodeId, (Term, bool)>,
}

impl<'a> Plainness<'a> {
    pub fn new(procedures: &'a Procedures) -> Plainness<'a> {
        let all_are_plain = procedures.all().all(|procedure| procedure.is_plain);
        Plainness { procedures, all_are_plain, known: FxHashMap::default() }
    }

    /// Whether its variables are integers, and its expressions and terms plain.
    pub fn statement(&mut self, statement: &Statement) -> bool {
        let mut is_plain = statement.variables.iter().all(|it| it.holds == Type::INTEGER);
        for claim in statement.claims() {
            claim.walk(&mut |part| {
                is_plain &= match part {
                    Claim::Compare(a, _, b) => a.is_plain() && b.is_plain(),
                    Claim::Run(Run { term, inputs, outputs, .. }) => {
                        inputs.iter().chain(outputs).all(|it| it.is_plain()) && self.term(term)
                    }
                    Claim::Arity(term, ..) => self.term(term),
                    Claim::Holds(_) | Claim::Exec(_) => false,
                    Claim::Not(_) | Claim::Exists(..) => true,
                    Claim::And(..) | Claim::Or(..) | Claim::Implies(..) => true,
                }
            });
        }
        is_plain
    }

    /// Whether every procedure in it is plain, and every one in the terms that those call.
    pub fn term(&mut self, term: &Term) -> bool {
        if self.all_are_plain {
            return true;
        } else if let Some((_, is_plain)) = self.known.get(&term.node_id()) {
            return *is_plain;
        }
        let is_plain = match self.procedures.of(term) {
            Some(procedure) => procedure.is_plain && self.block(&procedure.source.body),
            None => term.children().all(|part| self.term(&part)),
        };
        self.known.insert(term.node_id(), (term.clone(), is_plain));
        is_plain
    }

    pub fn template(&mut self, template: &Template) -> bool {
        match template {
            _ if self.all_are_plain => true,
            Template::Closed(term) => self.term(term),
            Template::Parameter(_) => true,
            Template::Build(constructor, parts) => {
                !matches!(constructor, Constructor::Apply(scheme) if !self.template(&scheme.body))
                    && parts.iter().all(|part| self.template(part))
            }
        }
    }

    fn block(&mut self, block: &[Command]) -> bool {
        block.iter().all(|command| match &command.action {
            Action::Call { callee, .. } => {
                matches!(&callee.target, Target::Term(term) if self.term(term))
            }
            _ => command.blocks().all(|block| self.block(block)),
        })
    }
}
