//! Conditions as propositions.

use super::definitions::Definitions;
use super::dialect::{Connectives, Word};
use super::phrase::{Phrase, level};
use super::statements::Locals;
use crate::algebra::{Condition, ListRelation};
use crate::program::Item;

impl Definitions<'_> {
    /// In the test of an `if` there are no `locals`.
    pub fn proposition(
        &mut self,
        condition: &Condition,
        locals: Option<&Locals>,
        variables: &[String],
    ) -> Phrase {
        let signs = &self.dialect.signs().logic;
        signs.join(condition, &mut |part| match part {
            Condition::Const(truth) => {
                Phrase::atom(self.word(if *truth { Word::True } else { Word::False }, variables))
            }
            Condition::Compare(a, relation, b) => self.comparison(a, *relation, b, variables),
            Condition::Quantified(quantifier, range, body) => {
                let body = |it: &mut Self, inner: &[String]| it.proposition(body, locals, inner);
                self.dialect.quantified(*quantifier, self.ranging(range, variables, body))
            }
            Condition::Lists(ListRelation::Equal, a, b) => {
                let [a, b] = [a, b].map(|list| match locals {
                    Some(locals) => self.item(&Item::List(list.clone()), locals, variables),
                    None => self.value(list, variables),
                });
                a.left(level::COMPARISON, "=", &b)
            }
            Condition::Lists(ListRelation::Permutation, a, b) => {
                let lists = [a, b].map(|list| self.list(list, variables));
                Phrase::apply(&self.word(Word::Permutation, variables), lists)
            }
            _ => unreachable!("it is no connective"),
        })
    }
}

impl Connectives {
    /// Writes the connectives of a condition, and leaves what they connect to `part`.
    pub fn join(
        &self,
        condition: &Condition,
        part: &mut dyn FnMut(&Condition) -> Phrase,
    ) -> Phrase {
        let mut connect =
            |a, level, sign, b| self.join(a, part).right(level, sign, &self.join(b, part));
        match condition {
            Condition::And(a, b) => connect(a, level::AND, self.and, b),
            Condition::Or(a, b) => connect(a, level::OR, self.or, b),
            Condition::Implies(a, b) => connect(a, level::ARROW, self.implies, b),
            Condition::Not(a) => self.negation(&self.join(a, part)),
            _ => part(condition),
        }
    }

    pub fn negation(&self, claim: &Phrase) -> Phrase {
        Phrase::new(level::NOT, format!("{} {}", self.not, claim.below(level::COMPARISON)))
    }
}
