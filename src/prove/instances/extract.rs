//! From a contradiction to a proof, which has only the facts and instances that it needs, and so
//! numbers its facts, witnesses and atoms anew.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::pool::Pool;
use crate::algebra::{Expr, Poly, Var};
use crate::limits::{Limit, Meter};
use crate::prove::arithmetic::Fact;
use crate::prove::kernel::{FactId, Formula, Rejection, Step, Summand};
use crate::prove::logic::{Atom, Atoms, Proof, Rule, Rules};

pub fn proof(pool: &Pool, conflict: &Fact, meter: &mut Meter) -> Result<Proof, Limit> {
    // One more, so that the steps never count on which fact was the last.
    let derived = pool.lemmas.last().map_or(0, |last| last.numbers.end) + 1;
    let mut refutation = conflict.refutation(FactId::new(derived));
    let lemma_of = |number: usize| pool.lemmas.partition_point(|lemma| lemma.numbers.end <= number);
    let mut used = BTreeSet::from([pool.claim()]);
    edit(&mut refutation, &mut |fact| _ = used.insert(lemma_of(fact.index())), &mut |_| {});
    used.remove(&pool.lemmas.len());
    let witnesses = with_witnesses(pool, &mut used);
    let rename = |expr: &Expr| match expr {
        Expr::Var(variable) => witnesses.get(variable).map(|&new| Expr::Var(new)),
        _ => None,
    };

    let (mut atoms, mut rules, mut proof) =
        (Atoms::default(), Rules::new(pool.dimensions), Proof::default());
    let (mut first_of, mut next) = (FxHashMap::default(), 0);
    for &position in &used {
        let lemma = &pool.lemmas[position];
        let condition = match (&lemma.rule, pool.sequent.facts.get(position)) {
            (Some(rule), _) => {
                let rule = proof.rules.push_mut(rule.rewritten(&rename));
                rules.apply(rule, meter).map_err(|rejection| match rejection {
                    Rejection::Limit(limit) => limit,
                    Rejection::Invalid(_) => unreachable!("it applied before it was renamed"),
                })?
            }
            (None, Some(fact)) => {
                proof.facts.push(position);
                fact.clone()
            }
            (None, None) => pool.sequent.claim.clone(),
        };
        atoms.formula(&condition, meter)?;
        first_of.insert(position, next);
        next += lemma.numbers.len();
    }

    let mut vars = BTreeSet::new();
    edit(&mut refutation, &mut |_| {}, &mut |p| vars.extend(p.vars()));
    let (known, mut renumbered) = (atoms.len(), FxHashMap::<Var, Poly>::default());
    for var in vars {
        let new = atoms.variable(pool.atoms.get(var).atom.rewritten(&rename), meter)?;
        // An atom of no fact that is used may have any value.
        renumbered.insert(var, if new.last_var() < Some(known as Var) { new } else { Poly::ZERO });
    }
    let mut renumber = |fact: &mut FactId| {
        let (number, position) = (fact.index(), lemma_of(fact.index()));
        *fact = FactId::new(match pool.lemmas.get(position) {
            Some(lemma) => first_of[&position] + number - lemma.numbers.start,
            None => next + number - derived,
        });
    };
    edit(&mut refutation, &mut renumber, &mut |p| {
        *p = p.substitute(|var| renumbered[&var].clone())
    });
    Ok(Proof { refutation, ..proof })
}

/// Adds the lemmas that make the witnesses which these mention, and gives those their new numbers.
fn with_witnesses(pool: &Pool, used: &mut BTreeSet<usize>) -> FxHashMap<usize, usize> {
    let made = pool.lemmas.iter().enumerate().filter_map(|(at, lemma)| Some((lemma.witness?, at)));
    let made: FxHashMap<usize, usize> = made.collect();
    let mut pending: Vec<usize> = used.iter().copied().collect();
    while let Some(position) = pending.pop() {
        pool.lemmas[position].rule.iter().for_each(|rule| {
            rule.walk(&mut |expr| {
                let maker = expr.variable().and_then(|variable| made.get(&variable));
                pending.extend(maker.filter(|&&maker| used.insert(maker)));
            });
        });
    }
    used.iter().filter_map(|&at| pool.lemmas[at].witness).zip(pool.dimensions.len()..).collect()
}

fn edit(steps: &mut [Step], facts: &mut dyn FnMut(&mut FactId), polys: &mut dyn FnMut(&mut Poly)) {
    for step in steps {
        match step {
            Step::Derive { fact, sum, .. } => {
                edit_formula(fact, polys);
                for summand in sum {
                    match summand {
                        Summand::Multiple(p, fact) => {
                            polys(p);
                            facts(fact);
                        }
                        Summand::Product(_, factors) => factors.iter_mut().for_each(&mut *facts),
                        Summand::Square(p) => polys(p),
                    }
                }
            }
            Step::Cases { fact, others, .. } => {
                facts(fact);
                others.iter_mut().for_each(|inner| edit(inner, facts, polys));
            }
            Step::Have(fact, inner) => {
                edit_formula(fact, polys);
                edit(inner, facts, polys);
            }
            _ => unreachable!("the solver makes no other step"),
        }
    }
}

fn edit_formula(formula: &mut Formula, polys: &mut dyn FnMut(&mut Poly)) {
    match formula {
        Formula::Ge(p) | Formula::Eq(p) | Formula::Ne(p) => polys(p),
        Formula::And(parts) | Formula::Or(parts) => {
            parts.iter_mut().for_each(|part| edit_formula(part, polys))
        }
    }
}

type Replacement<'a> = &'a dyn Fn(&Expr) -> Option<Expr>;

impl Atom {
    fn rewritten(&self, replacement: Replacement) -> Atom {
        match self {
            Atom::Number(expr) => Atom::Number(expr.rewrite(replacement)),
            Atom::Truth(condition) => Atom::Truth(condition.rewrite(replacement)),
        }
    }
}

impl Rule {
    fn rewritten(&self, replacement: Replacement) -> Rule {
        let new = |expr: &Expr| expr.rewrite(replacement);
        match self {
            Rule::Instance(condition, index) => {
                Rule::Instance(condition.rewrite(replacement), new(index))
            }
            Rule::Witness(condition) => Rule::Witness(condition.rewrite(replacement)),
            Rule::Unfold(atom) => Rule::Unfold(atom.rewritten(replacement)),
            Rule::Congruent(a, b) => Rule::Congruent(new(a), new(b)),
            Rule::Split(a, b) => Rule::Split(new(a), new(b)),
            Rule::Compute(expr) => Rule::Compute(new(expr)),
            Rule::Law(law, operands) => Rule::Law(*law, Box::new(operands.each_ref().map(new))),
        }
    }
}
