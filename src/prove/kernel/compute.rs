//! Proofs by running: what code does to numbers, and a statement's truth at each of a few points.

use std::cmp::Ordering;

use super::code::{Code, Shape, places};
use super::{Checker, Claim, Rejection, Statement, ensure};
use crate::algebra::{Expr, Int, Poly, Relation, integer};
use crate::limits::{Limit, Meter};
use crate::term::{Note, Watcher, ev_watched};

/// The least and the greatest value of each parameter.
pub type Ranges = Vec<(Int, Int)>;

/// Under the statement's premises, the leading ones of its claim included, every parameter is in
/// its range.
pub fn within(statement: &Statement, ranges: &[(Int, Int)]) -> Statement {
    let (mut hypotheses, mut claim) = (statement.hypotheses.clone(), &statement.claim);
    while let Claim::Implies(premise, conclusion) = claim {
        hypotheses.push(Claim::clone(premise));
        claim = conclusion;
    }
    let at_most = |a, b| Box::new(Claim::Compare(a, Relation::Le, b));
    let truth = Claim::Compare(Expr::constant(0), Relation::Eq, Expr::constant(0));
    let claim = ranges.iter().enumerate().rfold(truth, |rest, (at, (least, greatest))| {
        let upper = at_most(Expr::Var(at), Expr::Const(greatest.clone()));
        let rest = Box::new(Claim::And(upper, Box::new(rest)));
        Claim::And(at_most(Expr::Const(least.clone()), Expr::Var(at)), rest)
    });
    let (variables, lists) = (statement.variables.clone(), statement.lists.clone());
    Statement { variables, lists, hypotheses, claim, contract: None }
}

/// Every list with a value from each range.
pub fn points(ranges: &[(Int, Int)]) -> impl Iterator<Item = Vec<Int>> {
    let first = ranges.iter().map(|(least, greatest)| (least <= greatest).then(|| least.clone()));
    std::iter::successors(first.collect(), |point: &Vec<Int>| {
        let rising = (0..point.len()).find(|&at| point[at] < ranges[at].1)?;
        let mut next = point.clone();
        next[rising] += 1;
        (0..rising).for_each(|at| next[at] = ranges[at].0.clone());
        Some(next)
    })
}

impl Checker<'_> {
    /// Checks that the statement holds at every point.
    pub(super) fn tabulate(
        mut self,
        statement: &Statement,
        ranges: &[(Int, Int)],
    ) -> Result<(), Rejection> {
        self.computing = true;
        points(ranges).try_for_each(|point| {
            let point: Vec<Poly> = point.into_iter().map(Poly::constant).collect();
            let truth = self.statement(statement, &point)?.truth();
            ensure(truth == Some(true), "the statement fails at a point of the table")
        })
    }
}

impl Code {
    /// Runs on the first of the wires, and says whether it succeeds. If not, they mean nothing.
    pub fn run(&self, wires: &mut [Int], meter: &mut Meter) -> Result<bool, Limit> {
        let block = match self {
            Code::Term(term) => return ev_watched(term, wires, meter).map(|()| true),
            Code::Block(block) => block,
        };
        meter.spend(1)?;
        match block.shape() {
            Shape::Add { value, subtract } => {
                let value = value.eval(wires, meter)?;
                wires[0] += if *subtract { -value } else { value };
                meter.allow_bits(integer::bits(&wires[0]))?;
            }
            Shape::Series(parts) => {
                for part in parts {
                    if !part.run(wires, meter)? {
                        return Ok(false);
                    }
                }
            }
            Shape::Placed(code, there) => {
                let take = |&wire: &usize| std::mem::take(&mut wires[wire]);
                let mut own: Vec<Int> = places(there).iter().map(take).collect();
                let succeeds = code.run(&mut own, meter)?;
                places(there).iter().zip(own).for_each(|(&wire, value)| wires[wire] = value);
                return Ok(succeeds);
            }
            Shape::Local { enter, body, exit } => {
                let values = |exprs: &[Expr], wires: &[Int], meter: &mut Meter| {
                    exprs.iter().map(|expr| expr.eval(wires, meter)).collect::<Result<Vec<_>, _>>()
                };
                let (mut all, wires) = (values(enter, wires, meter)?, &mut wires[..block.arity()]);
                all.extend(wires.iter_mut().map(std::mem::take));
                let succeeds = body.run(&mut all, meter)?;
                wires.swap_with_slice(&mut all[enter.len()..]);
                return Ok(succeeds && all[..enter.len()] == values(exit, wires, meter)?);
            }
            Shape::Repeat(body) => {
                let mut rounds = Int::ZERO;
                while rounds < wires[0] {
                    if !body.run(&mut wires[1..], meter)? {
                        return Ok(false);
                    }
                    rounds += 1;
                }
            }
            Shape::Select([positive, zero, negative]) => {
                let arm = match wires[0].cmp(&Int::ZERO) {
                    Ordering::Greater => positive,
                    Ordering::Equal => zero,
                    Ordering::Less => negative,
                };
                return arm.run(&mut wires[1..], meter);
            }
        }
        Ok(true)
    }
}

impl Watcher for Meter {
    type Stop = Limit;

    fn step(&mut self) -> Result<(), Limit> {
        self.spend(1)
    }

    fn note(&mut self, _: &Note, _: &[Int]) -> Result<(), Limit> {
        Ok(())
    }
}
