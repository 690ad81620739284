//! The facts of a sequent and the instances that have been proposed, each as a formula.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::algebra::{Condition, Expr, Int, Operator, Poly, Var, integer};
use crate::limits::{Limit, Meter};
use crate::prove::arithmetic::{Fact, conjuncts};
use crate::prove::kernel::{FactId, Formula, Rejection};
use crate::prove::logic::{Atom, Atoms, Entry, Rule, Rules, Sequent};

/// In nodes. An instance may have its index several times in a new one, which then grows without end.
const MAX_INDEX: u64 = 80;

pub struct Pool<'a> {
    pub dimensions: &'a [usize],
    pub sequent: &'a Sequent,
    pub atoms: Atoms,
    /// How many of them the sequent itself has.
    pub stated_atoms: Var,
    rules: Rules<'a>,
    /// The facts, the negated claim, and then the instances.
    pub lemmas: Vec<Lemma>,
    known: FxHashMap<Rule, Option<usize>>,
    /// The sizes of the words that the sequent speaks of.
    pub widths: Vec<usize>,
}

pub struct Lemma {
    pub rule: Option<Rule>,
    /// The variable that a `Witness` made.
    pub witness: Option<usize>,
    pub formula: Rc<Formula>,
    /// The numbers of its conjuncts among all.
    pub numbers: std::ops::Range<usize>,
}

impl Lemma {
    pub fn facts(&self) -> impl Iterator<Item = Fact> {
        let parts = conjuncts(&self.formula).into_iter().zip(self.numbers.clone());
        parts.map(|(part, number)| Fact::of_context(part.clone(), FactId::new(number)))
    }
}

impl<'a> Pool<'a> {
    pub fn new(
        dimensions: &'a [usize],
        sequent: &'a Sequent,
        meter: &mut Meter,
    ) -> Result<Self, Limit> {
        let (atoms, rules, known) =
            (Atoms::default(), Rules::new(dimensions), FxHashMap::default());
        let mut pool = Pool {
            dimensions,
            sequent,
            atoms,
            stated_atoms: 0,
            rules,
            lemmas: vec![],
            known,
            widths: vec![],
        };
        for condition in sequent.facts.iter().chain([&!sequent.claim.clone()]) {
            pool.add(condition, None, None, meter)?;
        }
        pool.stated_atoms = pool.atoms.len() as Var;
        pool.find_widths(meter)?;
        Ok(pool)
    }

    /// From the moduli, and from the upper bounds of single atoms, if anything has a bit operator.
    fn find_widths(&mut self, meter: &mut Meter) -> Result<(), Limit> {
        let (mut sizes, mut has_bits) = (Vec::new(), false);
        for var in 0..self.stated_atoms {
            let Entry { atom, operands, .. } = self.atoms.get(var);
            let mut visit = |expr: &Expr| {
                has_bits |= matches!(
                    expr,
                    Expr::Apply(Operator::BitAnd | Operator::BitXor | Operator::BitOr, _)
                );
            };
            match atom {
                Atom::Number(Expr::Apply(Operator::Mod, _)) => {
                    sizes.extend(operands[1].as_constant())
                }
                Atom::Number(expr) => expr.walk(&mut visit),
                Atom::Truth(condition) => {
                    condition.walk(&mut visit);
                    condition.walk(&mut |expr| {
                        if let Expr::Apply(Operator::Mod, operands) = expr {
                            sizes.extend(constant(&operands[1]));
                        }
                    });
                }
            }
        }
        for lemma in &self.lemmas {
            lemma.formula.each_poly(&mut |p| {
                if p.terms().len() == 2 && p.terms().iter().any(|term| term.1 == Int::NEG_ONE) {
                    sizes.push(p.constant_term() + 1);
                }
            });
        }
        self.widths =
            sizes.iter().filter_map(exponent_of).filter(|&it| has_bits && it > 0).collect();
        self.widths.sort_unstable();
        self.widths.dedup();
        for width in self.widths.clone() {
            self.lemma(Rule::Compute(Operator::Power.of([2, width].map(Expr::constant))), meter)?;
        }
        Ok(())
    }

    /// The position of the negated claim.
    pub fn claim(&self) -> usize {
        self.sequent.facts.len()
    }

    /// The rule's position, unless it does not apply.
    pub fn lemma(&mut self, rule: Rule, meter: &mut Meter) -> Result<Option<usize>, Limit> {
        if let Some(&known) = self.known.get(&rule) {
            return Ok(known);
        }
        if let Rule::Instance(_, index) = &rule {
            let mut size = 0;
            index.walk(&mut |_| size += 1);
            meter.spend(size)?;
            if size > MAX_INDEX {
                return Ok(None);
            }
        }
        let witness = matches!(rule, Rule::Witness(_)).then_some(self.rules.variables);
        let position = match self.rules.apply(&rule, meter) {
            Ok(condition) => Some(self.add(&condition, Some(rule.clone()), witness, meter)?),
            Err(Rejection::Limit(limit)) => return Err(limit),
            Err(Rejection::Invalid(_)) => None,
        };
        self.known.insert(rule, position);
        Ok(position)
    }

    fn add(
        &mut self,
        condition: &Condition,
        rule: Option<Rule>,
        witness: Option<usize>,
        meter: &mut Meter,
    ) -> Result<usize, Limit> {
        let formula = Rc::new(self.atoms.formula(condition, meter)?);
        let first = self.lemmas.last().map_or(0, |last| last.numbers.end);
        let numbers = first..first + conjuncts(&formula).len();
        self.lemmas.push(Lemma { rule, witness, formula, numbers });
        Ok(self.lemmas.len() - 1)
    }

    /// Or a product.
    pub fn is_sum(&self, var: Var) -> bool {
        matches!(self.atoms.get(var).atom, Atom::Number(Expr::Fold(..)))
    }

    /// What an atom that is a number stands for.
    pub fn number(&self, var: Var) -> &Expr {
        let Atom::Number(expr) = &self.atoms.get(var).atom else { unreachable!("it is in a sum") };
        expr
    }

    /// An expression that has this polynomial.
    pub fn expr(&self, p: &Poly) -> Expr {
        let terms = p.terms().iter().rev().map(|(monomial, coefficient)| {
            let powers = monomial.powers().iter().map(|&(var, exponent)| match exponent {
                1 => self.number(var).clone(),
                _ => Expr::Pow(Box::new(self.number(var).clone()), exponent),
            });
            let scale = (!coefficient.is_one()).then(|| Expr::Const(coefficient.clone()));
            scale.into_iter().chain(powers).reduce(|a, b| a * b).unwrap_or(Expr::constant(1))
        });
        terms.reduce(|a, b| a + b).unwrap_or(Expr::constant(0))
    }
}

fn constant(expr: &Expr) -> Option<Int> {
    Atoms::default().poly(expr, &mut Meter::default().with_budget(1000)).ok()?.as_constant()
}

/// Of a power of 2.
pub fn exponent_of(value: &Int) -> Option<usize> {
    (*value > Int::ZERO && (value & (value - 1u8)).is_zero()).then(|| integer::bits(value) - 1)
}
