//! The instances that are worth a try for an atom that matters, and what each adds to the distance.

use std::rc::Rc;

use super::matching::{Triggers, triggers};
use super::pool::exponent_of;
use super::survey::Survey;
use crate::algebra::{
    Body, Condition, Expr, Int, ListRelation, Operator, Poly, Quantifier, Var, integer,
};
use crate::limits::Limit;
use crate::prove::kernel::Formula;
use crate::prove::logic::{Atom, Law, Rule};

pub fn law(law: Law, operands: &[&Expr]) -> Rule {
    let operand = |at: usize| operands.get(at).map_or(Expr::constant(0), |&it| it.clone());
    Rule::Law(law, Box::new(std::array::from_fn(operand)))
}

impl Survey<'_, '_> {
    pub(super) fn consider(&mut self, var: Var, distance: u32) -> Result<(), Limit> {
        for &(lemma, cost) in self.meaning(var)?.iter() {
            self.follow(lemma, distance + cost);
        }
        let atom = self.of.pool.atoms.get(var).atom.clone();
        let is_general = self.is_general(var)?;
        match &atom {
            Atom::Truth(_) if is_general => self.at_ends(var, distance + 4)?,
            Atom::Truth(Condition::Lists(ListRelation::Equal, ..)) => {}
            Atom::Truth(condition) => {
                let lemma = self.propose(Rule::Witness(condition.clone()), distance)?;
                self.split_at_witness(var, lemma, distance)?;
            }
            Atom::Number(Expr::Apply(Operator::BitAnd, operands)) => {
                self.mask(var, operands, distance)?
            }
            Atom::Number(Expr::Apply(Operator::Mod, _)) => self.find_multiples(var, distance)?,
            Atom::Number(Expr::Apply(Operator::BitXor, _)) if self.of.pool.widths != [1] => {
                self.sort_later(distance)
            }
            Atom::Number(Expr::Fold(..)) => self.unfold_if_short(var, distance)?,
            Atom::Number(_) => {}
        }
        for at in 0..self.active.len() {
            let (other, distance) = (self.active[at].0, distance.max(self.active[at].1));
            let is_number = |var| matches!(self.of.pool.atoms.get(var).atom, Atom::Number(_));
            match (is_number(var), is_number(other)) {
                (false, true) if is_general => self.instantiate(var, other, distance)?,
                (true, false) if self.is_general(other)? => {
                    self.instantiate(other, var, distance)?
                }
                (true, true) => self.relate(other, var, distance)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether it is a `∀` or a relation of lists that holds, or an `∃` that fails.
    pub(super) fn is_general(&mut self, var: Var) -> Result<bool, Limit> {
        let holds = match &self.of.pool.atoms.get(var).atom {
            Atom::Number(_) => return Ok(false),
            Atom::Truth(condition) => {
                !matches!(condition, Condition::Quantified(Quantifier::Exists, ..))
            }
        };
        Ok(self.holds(&Formula::Ge(Poly::var(var)))? == holds)
    }

    fn meaning(&mut self, var: Var) -> Result<Rc<[(usize, u32)]>, Limit> {
        if let Some(known) = self.of.meanings.get(&var) {
            return Ok(known.clone());
        }
        let mut lemmas = Vec::new();
        for (rule, cost) in meaning(&self.of.pool.atoms.get(var).atom, &self.of.pool.widths) {
            lemmas.extend(self.of.pool.lemma(rule, self.meter)?.map(|lemma| (lemma, cost)));
        }
        Ok(self.of.meanings.entry(var).or_insert(lemmas.into()).clone())
    }

    fn triggers(&mut self, var: Var) -> Result<Rc<Triggers>, Limit> {
        if let Some(known) = self.of.triggers.get(&var) {
            return Ok(known.clone());
        }
        let found = match self.of.pool.atoms.get(var).atom.clone() {
            Atom::Truth(Condition::Quantified(_, _, body)) => {
                triggers(&body, &mut self.of.pool, self.meter)?
            }
            _ => Triggers::new(),
        };
        Ok(self.of.triggers.entry(var).or_insert(found.into()).clone())
    }

    fn instantiate(&mut self, general: Var, other: Var, distance: u32) -> Result<(), Limit> {
        let triggers = self.triggers(general)?;
        for trigger in triggers.iter() {
            let Some(operand) = trigger.operand(self.of.pool.atoms.get(other)) else { continue };
            let scaled = (operand - &trigger.offset).scaled(&trigger.scale.signum());
            let scale = integer::abs(&trigger.scale);
            let normal = self.model.normal(&scaled, self.meter)?;
            let exact =
                [&scaled, &normal].into_iter().find(|p| p.divided(&scale).scaled(&scale) == **p);
            let index = match exact {
                Some(multiple) => multiple.divided(&scale),
                None => {
                    let quotient =
                        Operator::Div.of([self.of.pool.expr(&scaled), Expr::Const(scale)]);
                    let quotient =
                        self.of.pool.atoms.variable(Atom::Number(quotient), self.meter)?;
                    self.instance(general, quotient, distance + trigger.cost + 1, false)?;
                    continue;
                }
            };
            self.instance(general, index, distance + trigger.cost, true)?;
        }
        if let Atom::Truth(condition @ Condition::Lists(ListRelation::Permutation, a, b)) =
            &self.of.pool.atoms.get(general).atom
        {
            let lists = [a, b].map(|list| match list {
                crate::algebra::ListExpr::Of(place) => Some(place.variable),
                _ => None,
            });
            let value = match self.of.pool.number(other) {
                Expr::Var(witness) if *witness >= self.of.pool.dimensions.len() => {
                    self.counted(*witness)
                }
                cell @ Expr::Cell(place) if lists.contains(&Some(place.variable)) => {
                    Some((cell.clone(), 5))
                }
                _ => None,
            };
            if let Some((value, cost)) = value {
                self.propose(Rule::Instance(condition.clone(), value), distance + cost)?;
            }
        }
        if triggers.is_empty()
            && matches!(
                self.of.pool.atoms.get(general).atom,
                Atom::Truth(Condition::Quantified(..))
            )
            && matches!(self.of.pool.number(other), Expr::Var(it) if *it >= self.of.pool.dimensions.len())
        {
            self.instance(general, Poly::var(other), distance + 1, true)?;
        }
        Ok(())
    }

    /// The variable, if it is the value that refutes a `permutation`.
    fn counted(&self, witness: usize) -> Option<(Expr, u32)> {
        let made = self.of.pool.lemmas.iter().find(|lemma| lemma.witness == Some(witness))?;
        matches!(made.rule, Some(Rule::Witness(Condition::Lists(..))))
            .then_some((Expr::Var(witness), 0))
    }

    fn at_ends(&mut self, general: Var, distance: u32) -> Result<(), Limit> {
        if let [from, to] = &self.of.pool.atoms.get(general).operands.clone()[..]
            && self.triggers(general)?.is_empty()
        {
            self.instance(general, from.clone(), distance, true)?;
            self.instance(general, to.plus(-1), distance, true)?;
        }
        Ok(())
    }

    /// Unless the index `is_valued` and out of range, where the instance holds for that reason.
    fn instance(
        &mut self,
        general: Var,
        index: Poly,
        distance: u32,
        is_valued: bool,
    ) -> Result<(), Limit> {
        let bounds = &self.of.pool.atoms.get(general).operands;
        let inside = [&index - &bounds[0], (&bounds[1] - &index).plus(-1)].map(Formula::Ge);
        if !self.reaches(distance) || (is_valued && !self.holds(&Formula::And(inside.into()))?) {
            return Ok(());
        }
        let key = (general, self.model.normal(&index, self.meter)?);
        if self.instantiated.get(&key).is_none_or(|&before| distance < before) {
            self.instantiated.insert(key, distance);
            let Atom::Truth(condition) = self.of.pool.atoms.get(general).atom.clone() else {
                return Ok(());
            };
            self.propose(Rule::Instance(condition, self.of.pool.expr(&index)), distance)?;
        }
        Ok(())
    }

    /// What two numbers say of each other.
    fn relate(&mut self, a: Var, b: Var, distance: u32) -> Result<(), Limit> {
        let [first, second] = [a, b].map(|var| self.of.pool.atoms.get(var));
        match (&first.atom, &second.atom) {
            (Atom::Number(Expr::Fold(f, ..)), Atom::Number(Expr::Fold(g, ..))) if f == g => {
                self.compare_later([a, b], distance);
                return Ok(());
            }
            // Its law leaves it just one value.
            (Atom::Number(Expr::Apply(Operator::Div | Operator::Mod, _)), _)
                if self.model.normal(&first.operands[1], self.meter)?.last_var().is_none() =>
            {
                return Ok(());
            }
            // So do the laws of the bit operators, where all words are single bits.
            (
                Atom::Number(Expr::Apply(Operator::BitAnd | Operator::BitXor | Operator::BitOr, _)),
                _,
            ) if self.of.pool.widths == [1] => {
                return Ok(());
            }
            (Atom::Number(_), Atom::Number(_)) if first.head == second.head => {}
            _ => return Ok(()),
        }
        let (left, right) = (first.operands.clone(), second.operands.clone());
        // Small values meet a constant such as `2 ^ 1` by chance.
        let is_constant = |operands: &[Poly]| operands.iter().all(|p| p.last_var().is_none());
        let is_power = matches!(first.head, Atom::Number(Expr::Apply(Operator::Power, _)));
        let distance =
            distance + 4 * u32::from(is_power && is_constant(&left) != is_constant(&right));
        let mut agree = Vec::new();
        for (p, q) in left.iter().zip(&right) {
            agree.push(self.are_equal(p, q)?);
        }
        let [x, y] = [a, b].map(|var| self.of.pool.number(var).clone());
        if !agree.contains(&false) && !self.are_equal(&Poly::var(a), &Poly::var(b))? {
            self.propose(Rule::Congruent(x.clone(), y.clone()), distance + 1)?;
        }
        match (&x, &y) {
            (Expr::Apply(Operator::Power, x), Expr::Apply(_, y)) if left[0] == right[0] => {
                let (low, high) =
                    if self.value(&left[1])? <= self.value(&right[1])? { (x, y) } else { (y, x) };
                self.propose(law(Law::PowerGrows, &[&x[0], &low[1], &high[1]]), distance + 1)?;
                let gap = high[1].clone() - low[1].clone();
                self.propose(law(Law::PowerOfSum, &[&x[0], &low[1], &gap]), distance + 4)?;
            }
            (Expr::Apply(operator @ (Operator::BitXor | Operator::BitAnd), _), _) => {
                if let (Operator::BitAnd, Expr::Apply(_, x)) = (operator, &x)
                    && (&left[1] + &right[1]).plus(1).is_zero()
                {
                    self.propose(law(Law::AndComplement, &[&x[0], &x[1]]), distance)?;
                }
                self.nest(operator, [a, b], distance)?;
                self.nest(operator, [b, a], distance)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Where an operand of the outer one has the value of the inner one.
    fn nest(
        &mut self,
        operator: &Operator,
        [inner, outer]: [Var; 2],
        distance: u32,
    ) -> Result<(), Limit> {
        let [Expr::Apply(_, x), Expr::Apply(_, y)] =
            [inner, outer].map(|var| self.of.pool.number(var).clone())
        else {
            return Ok(());
        };
        for at in 0..2 {
            let operand = self.of.pool.atoms.get(outer).operands[at].clone();
            if operand.last_var().is_none() || !self.are_equal(&operand, &Poly::var(inner))? {
                continue;
            }
            let mut associates = Law::AndAssociates;
            if *operator == Operator::BitXor {
                self.propose(law(Law::XorUndoes, &[&x[0], &x[1], &y[at]]), distance + 1)?;
                associates = Law::XorAssociates;
            }
            self.propose(law(associates, &[&x[0], &x[1], &y[1 - at]]), distance + 4)?;
            self.propose(law(associates, &[&x[1], &x[0], &y[1 - at]]), distance + 4)?;
        }
        Ok(())
    }

    /// `&` with a constant is taken apart at the end of the constant's lowest run of equal bits.
    fn mask(&mut self, var: Var, operands: &[Expr], distance: u32) -> Result<(), Limit> {
        let second = self.of.pool.atoms.get(var).operands[1].clone();
        let Some(constant) = self.model.normal(&second, self.meter)?.as_constant() else {
            return Ok(());
        };
        let (x, y) = (&operands[0], &operands[1]);
        self.propose(law(Law::AndUnits, &[x, y]), distance + u32::from(constant > Int::ZERO) * 3)?;
        if constant.is_zero() {
            return Ok(());
        } else if let Some(width) = exponent_of(&(&constant + 1)) {
            self.propose(law(Law::AndMask, &[x, y, &Expr::constant(width)]), distance)?;
        } else if let Some(run) =
            [&constant + Int::ONE, constant].iter().filter_map(Int::trailing_zeros).max()
        {
            self.propose(law(Law::AndSplits, &[x, y, &Expr::constant(run)]), distance)?;
        }
        Ok(())
    }
}

/// What an atom means, whatever its value.
fn meaning(atom: &Atom, widths: &[usize]) -> Vec<(Rule, u32)> {
    let unfold = |cost| vec![(Rule::Unfold(atom.clone()), cost)];
    let expr = match atom {
        Atom::Truth(Condition::Lists(..)) => return unfold(0),
        Atom::Truth(_) | Atom::Number(Expr::Var(_)) => return Vec::new(),
        Atom::Number(expr) => expr,
    };
    let mut is_constant = true;
    expr.walk(&mut |part| is_constant &= part.variable().is_none());
    let (operator, operands) = match expr {
        _ if is_constant => return vec![(Rule::Compute(expr.clone()), 0)],
        Expr::Cell(_) => return unfold(2),
        Expr::Fold(..) => return unfold(5),
        Expr::Apply(operator, operands) => (operator, operands.iter().collect::<Vec<_>>()),
        _ => return unfold(0),
    };
    let by = |name: Law, cost| (law(name, &operands), cost);
    match operator {
        Operator::Call(function) => {
            unfold(if matches!(function.body, Body::Formula(_) | Body::Direct(_)) { 0 } else { 2 })
        }
        Operator::Div | Operator::Mod => vec![by(Law::Division, 0)],
        Operator::Sqrt => vec![by(Law::Root, 0)],
        Operator::Abs => vec![by(Law::Abs, 0)],
        Operator::Min => vec![by(Law::Min, 0)],
        Operator::Max => vec![by(Law::Max, 0)],
        Operator::Monus => vec![by(Law::Monus, 0)],
        Operator::Mkpair => vec![by(Law::Mkpair, 0)],
        Operator::First | Operator::Second => vec![by(Law::Unpair, 0)],
        Operator::Power => vec![
            (law(Law::PowerGrows, &[operands[0], operands[1], operands[1]]), 0),
            by(Law::Power, 2),
        ],
        Operator::ShiftLeft => vec![by(Law::ShiftLeft, 0)],
        Operator::ShiftRight => vec![by(Law::ShiftRight, 0)],
        Operator::BitXor => vec![by(Law::Xor, 0)],
        Operator::BitOr => vec![by(Law::Or, 0)],
        Operator::BitAnd => {
            let fits = widths.iter().map(|&width| {
                (law(Law::OrFits, &[operands[0], operands[1], &Expr::constant(width)]), 0)
            });
            let low_bit = law(Law::AndSplits, &[operands[0], operands[1], &Expr::constant(1)]);
            let spread = match operands[0] {
                Expr::Apply(Operator::BitXor, parts) => {
                    Some((law(Law::AndDistributes, &[&parts[0], &parts[1], operands[1]]), 4))
                }
                _ => None,
            };
            [by(Law::And, 0), by(Law::AndUnits, 3), (low_bit, 5)]
                .into_iter()
                .chain(fits)
                .chain(spread)
                .collect()
        }
    }
}
