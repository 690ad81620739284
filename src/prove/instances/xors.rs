//! Nested `⊕`s are equal if they have the same operands an odd number of times. The lemmas that
//! show it sort each into `0 ⊕ a ⊕ b ⊕ …`, one operand at a time.

use super::rules::law;
use super::survey::Survey;
use crate::algebra::{Expr, Operator, Poly, Var};
use crate::limits::Limit;
use crate::prove::logic::{Atom, Law, Rule};

const MAX_OPERANDS: usize = 12;

/// A number as it is written, and what the equations make of it.
struct Nest {
    written: Expr,
    shape: Shape,
}

enum Shape {
    /// With its normal form.
    Operand(Poly),
    Xor(Box<[Nest; 2]>),
}

/// Operands in the order of their normal forms, no two alike.
type Sorted = Vec<(Poly, Expr)>;

impl Survey<'_, '_> {
    /// The lemmas for one equation between those that matter, which the values get wrong.
    pub(super) fn sort_xors(&mut self) -> Result<Vec<usize>, Limit> {
        let mut xors = Vec::new();
        for &(var, _) in &self.active {
            if let Atom::Number(Expr::Apply(Operator::BitXor, _)) = self.of.pool.atoms.get(var).atom
            {
                xors.push((var, self.model.normal(&Poly::var(var), self.meter)?));
            }
        }
        let mut earlier: Vec<(Var, Sorted, Vec<Rule>)> = Vec::new();
        for &(var, _) in &xors {
            let Some(nest) = self.nest_of(var, &xors, &mut Vec::new(), &mut 0)? else { continue };
            self.meter.spend(50)?;
            let mut rules = Vec::from(without_zero(&nest.written));
            let sorted = absorb(Vec::new(), &nest, &mut rules);
            let mut equals = match &sorted[..] {
                [] => vec![(Poly::ZERO, Vec::new())],
                [(only, written)] => vec![(only.clone(), without_zero(written).into())],
                _ => Vec::new(),
            };
            for (other, theirs, their_rules) in &earlier {
                if theirs.iter().map(|it| &it.0).eq(sorted.iter().map(|it| &it.0)) {
                    let same = |end| Rule::Congruent(total(&sorted[..end]), total(&theirs[..end]));
                    let rules = their_rules.iter().cloned().chain((1..=sorted.len()).map(same));
                    equals.push((Poly::var(*other), rules.collect()));
                }
            }
            for (other, theirs) in equals {
                if !self.are_equal(&Poly::var(var), &other)? {
                    let rules = rules.into_iter().chain(theirs);
                    let lemmas = rules.map(|rule| self.of.pool.lemma(rule, self.meter));
                    return lemmas.filter_map(Result::transpose).collect();
                }
            }
            earlier.push((var, sorted, rules));
        }
        Ok(Vec::new())
    }

    /// `open` holds those that it is a part of, and `count` counts the operands.
    fn nest_of(
        &mut self,
        var: Var,
        xors: &[(Var, Poly)],
        open: &mut Vec<Var>,
        count: &mut usize,
    ) -> Result<Option<Nest>, Limit> {
        let written = self.of.pool.number(var).clone();
        let Expr::Apply(_, operands) = &written else { return Ok(None) };
        open.push(var);
        let mut parts = Vec::new();
        for (at, operand) in operands.iter().enumerate() {
            let value = self.unwrapped(self.of.pool.atoms.get(var).operands[at].clone())?;
            let normal = self.model.normal(&value, self.meter)?;
            let is_inner = |it: &&(Var, Poly)| it.1 == normal && !open.contains(&it.0);
            let shape = match xors.iter().find(is_inner) {
                _ if *count >= MAX_OPERANDS => return Ok(None),
                Some(&(inner, _)) => match self.nest_of(inner, xors, open, count)? {
                    Some(inner) => inner.shape,
                    None => return Ok(None),
                },
                None => {
                    *count += 1;
                    Shape::Operand(normal)
                }
            };
            parts.push(Nest { written: operand.clone(), shape });
        }
        open.pop();
        Ok(parts.try_into().ok().map(|parts| Nest { written, shape: Shape::Xor(parts) }))
    }

    /// Without a remainder that changes nothing under the values at hand.
    fn unwrapped(&mut self, p: Poly) -> Result<Poly, Limit> {
        let Some(var) = p.last_var().filter(|&var| p == Poly::var(var)) else { return Ok(p) };
        let entry = self.of.pool.atoms.get(var);
        let Atom::Number(Expr::Apply(Operator::Mod, _)) = entry.atom else { return Ok(p) };
        let inner = entry.operands[0].clone();
        Ok(if self.are_equal(&p, &inner)? { inner } else { p })
    }
}

fn xor(a: &Expr, b: &Expr) -> Expr {
    Operator::BitXor.of([a.clone(), b.clone()])
}

fn total(sorted: &[(Poly, Expr)]) -> Expr {
    sorted.iter().fold(Expr::constant(0), |total, operand| xor(&total, &operand.1))
}

/// `0 ⊕ a = a`
fn without_zero(a: &Expr) -> [Rule; 2] {
    [Law::Xor, Law::And].map(|it| law(it, &[&Expr::constant(0), a]))
}

/// Adds the rules by which `total(sorted) ⊕ nest` is the total of the result.
fn absorb(sorted: Sorted, nest: &Nest, rules: &mut Vec<Rule>) -> Sorted {
    let start = total(&sorted);
    let whole = xor(&start, &nest.written);
    match &nest.shape {
        Shape::Operand(normal) => insert(sorted, (normal.clone(), nest.written.clone()), rules),
        Shape::Xor(parts) => {
            let [a, b] = parts.each_ref().map(|it| &it.written);
            rules.push(Rule::Congruent(whole, xor(&start, &xor(a, b))));
            rules.push(law(Law::XorAssociates, &[&start, a, b]));
            let sorted = absorb(sorted, &parts[0], rules);
            rules.push(Rule::Congruent(xor(&xor(&start, a), b), xor(&total(&sorted), b)));
            absorb(sorted, &parts[1], rules)
        }
    }
}

/// The same for one operand.
fn insert(mut sorted: Sorted, operand: (Poly, Expr), rules: &mut Vec<Rule>) -> Sorted {
    let whole = total(&sorted);
    let Some(last) = sorted.pop_if(|last| last.0 >= operand.0) else {
        sorted.push(operand);
        return sorted;
    };
    let (rest, a, b) = (total(&sorted), &last.1, &operand.1.clone());
    if last.0 == operand.0 {
        rules.push(Rule::Congruent(xor(&whole, b), xor(&whole, a)));
        rules.push(law(Law::XorUndoes, &[&rest, a, &whole]));
        return sorted;
    }
    // `a ⊕ b = b ⊕ a` follows from undoing it twice.
    rules.extend([
        law(Law::XorAssociates, &[&rest, a, b]),
        law(Law::XorUndoes, &[a, b, &xor(a, b)]),
        law(Law::XorUndoes, &[&xor(a, b), b, a]),
        Rule::Congruent(xor(&rest, &xor(a, b)), xor(&rest, &xor(b, a))),
        law(Law::XorAssociates, &[&rest, b, a]),
    ]);
    let mut sorted = insert(sorted, operand, rules);
    rules.push(Rule::Congruent(xor(&xor(&rest, b), a), xor(&total(&sorted), a)));
    sorted.push(last);
    sorted
}
