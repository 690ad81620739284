//! What is left to prove of a program: claims with no run in them.

use crate::algebra::Condition;
use crate::source::SharedList;

/// It is valid if no assertion fails, whatever values of their dimensions the variables have.
#[derive(Clone, Debug, Default)]
pub struct Goal {
    /// Of each variable. A number has none.
    pub dimensions: Vec<usize>,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug)]
pub enum Item {
    /// What follows matters only where this holds.
    Assume(Condition),
    Assert(Condition),
    /// The first items where the condition holds, and the second where it fails.
    Branch(Condition, Vec<Item>, Vec<Item>),
    /// What these assume is forgotten after them.
    Scope(Vec<Item>),
}

/// The facts imply the claim.
#[derive(Clone, Debug)]
pub struct Sequent {
    pub facts: SharedList<Condition>,
    pub claim: Condition,
}

impl Goal {
    /// One for each assertion, in order. The goal is valid if they all are.
    pub fn sequents(&self) -> Vec<Sequent> {
        let mut sequents = Vec::new();
        flatten(&self.items, &mut SharedList::default(), &mut sequents);
        sequents
    }
}

/// Adds to `facts` what is known after the items. An assertion is known once it has been made.
fn flatten(items: &[Item], facts: &mut SharedList<Condition>, sequents: &mut Vec<Sequent>) {
    for item in items {
        match item {
            Item::Assume(fact) => facts.push_back(fact.clone()),
            Item::Assert(claim) => {
                sequents.push(Sequent { facts: facts.clone(), claim: claim.clone() });
                facts.push_back(claim.clone());
            }
            Item::Scope(inner) => flatten(inner, &mut facts.clone(), sequents),
            Item::Branch(test, first, second) => {
                let before = facts.clone();
                for (guard, arm) in [(test.clone(), first), (!test.clone(), second)] {
                    let mut inner = before.clone();
                    inner.push_back(guard.clone());
                    flatten(arm, &mut inner, sequents);
                    let learnt = inner.into_iter().skip(before.len() + 1);
                    facts.extend(learnt.map(|fact| guard.clone().implies(fact)));
                }
            }
        }
    }
}
