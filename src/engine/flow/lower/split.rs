//! Splitting a counted loop in three: the rounds of which a trial's guesses hold, which need few
//! checks, and those before and after them.

use super::compare::Truth;
use super::context::{Guesses, Lowered, Lowering};
use super::guess::SMALL;
use super::round::{Body, Counter, Head, Plan};
use super::state::Num;
use crate::algebra::Relation;
use crate::engine::flow::code::{Binary, Comparison, Operand, Size, Test};
use crate::engine::flow::reason::{Atom, Interval, Linear};

/// How many rounds at each end of a loop may be unlike the rest.
const MARGIN: i128 = 4;

impl Lowering<'_, '_> {
    /// None if there is nothing to gain.
    pub fn split(&mut self, changed: &[usize], head: &Head, body: Body<Self>) -> Option<Lowered> {
        let whole = head.counter.as_ref()?;
        let wanted = self.wanted(head, whole, body);
        if wanted.is_empty() {
            return None;
        }
        let (low, high) = self.limits(whole, &wanted);
        let mut parts = [(whole.from, low, false), (low, high, true), (high, whole.to, false)];
        if whole.downwards {
            parts.reverse();
        }
        Some(parts.into_iter().try_for_each(|(from, to, is_usual)| {
            if from.operand == to.operand {
                return Ok(());
            }
            let known = |counter: Atom| {
                let facts = whole.facts.iter().chain(wanted.iter().filter(|_| is_usual));
                facts.filter_map(|fact| fact.substituted(&[(whole.atom, counter.into())])).collect()
            };
            let head = self.counted_head(changed, (from, to, whole.downwards), &known);
            let was_frugal = std::mem::replace(&mut self.is_frugal, !is_usual);
            let (first, is_cheap) = self.first_round(&head, body);
            // The part after the usual one has every round if a guess is wrong.
            let may_be_long = is_usual || from.operand == high.operand;
            let result = self.finish(&head, first, is_cheap && may_be_long, body);
            self.is_frugal = was_frugal;
            result
        }))
    }

    /// The guesses of a trial. What they mention has been computed.
    fn wanted(&mut self, head: &Head, whole: &Counter, body: Body<Self>) -> Vec<Linear> {
        let (counter, mut interior) = (Linear::from(whole.atom), Vec::new());
        if whole.rounds > 4 * MARGIN {
            interior.extend(counter.minus(&whole.from.form.offset(MARGIN)));
            interior.extend(whole.to.form.minus(&counter.offset(MARGIN + 1)));
        }
        self.guesses = Some(Guesses { counter: whole.atom, interior, wanted: Vec::new() });
        let mut trial = self.round(head, &Plan::default(), body).block;
        let mut wanted = self.guesses.take().map_or(Vec::new(), |guesses| guesses.wanted);
        if !wanted.is_empty() {
            let before = self.code.block.len();
            self.code.hoist(&mut trial, head.first);
            let hoisted = &self.code.block[before..];
            let is_known = |atom: Atom| {
                atom.var() <= head.first || hoisted.iter().any(|it| it.defined() == [atom.var()])
            };
            wanted.retain(|sum| sum.atoms().all(is_known));
        }
        wanted
    }

    /// The rounds in which all that is wanted holds. If the loop has any, they are among them.
    fn limits(&mut self, whole: &Counter, wanted: &[Linear]) -> (Num, Num) {
        let (mut low, mut high, mut guards) = (whole.from.operand, whole.to.operand, Vec::new());
        for sum in wanted {
            let (factor, rest) = (sum.factor(whole.atom), sum.without(whole.atom));
            if let (0, &[(atom, own @ (1 | -1))]) = (factor, rest.terms()) {
                let relation = if own > 0 { Relation::Ge } else { Relation::Le };
                guards.push(self.bounded(atom, relation, -rest.constant * i128::from(own)));
                continue;
            }
            // Unless these hold the rest may wrap, but then the limits are not used.
            if !Interval::within(62).contains(self.code.facts.range(&rest)) {
                for atom in rest.atoms() {
                    guards.push(self.bounded(atom, Relation::Ge, SMALL.low));
                    guards.push(self.bounded(atom, Relation::Le, SMALL.high));
                }
            }
            // With a negative factor, the limit is 1 past the last round in which it holds.
            let rest = self.code.sum(&rest.offset(-factor.min(0)));
            if factor == 0 {
                guards.push(Truth::of(Test(Comparison::LessOrEqual, Operand::Const(0), rest)));
                continue;
            }
            let reach = self.floor(rest, factor.abs() as i64);
            if factor > 0 {
                let least = self.code.wide(Binary::Sub, Operand::Const(0), reach);
                low = self.ordered(low, least)[1];
            } else {
                high = self.ordered(high, reach)[0];
            }
        }
        if low != whole.from.operand {
            low = self.ordered(low, whole.to.operand)[0];
        }
        if high != whole.to.operand {
            high = self.ordered(high, low)[1];
        }
        for guard in guards {
            high = match guard {
                Truth::Known(holds) => {
                    if holds {
                        high
                    } else {
                        low
                    }
                }
                Truth::Open(test, _) => self.code.select(Size::Bits64, test, high, low),
            };
        }
        let range = whole.from.range.hull(whole.to.range);
        let [low, high] = [low, high].map(|limit| {
            let own = [whole.from, whole.to].into_iter().find(|end| end.operand == limit);
            own.unwrap_or_else(|| self.number(limit, range))
        });
        (low, high)
    }

    fn bounded(&mut self, atom: Atom, relation: Relation, by: i128) -> Truth {
        let value =
            Num { operand: Operand::Var(atom.var()), form: atom.into(), range: atom.range() };
        self.compare(value, relation, Num::of(by))
    }

    /// The lesser and the greater.
    pub fn ordered(&mut self, a: Operand, b: Operand) -> [Operand; 2] {
        let is_less = Test(Comparison::Less, a, b);
        [(a, b), (b, a)]
            .map(|(then, otherwise)| self.code.select(Size::Bits64, is_less, then, otherwise))
    }

    /// The quotient by a positive constant, rounded down.
    fn floor(&mut self, a: Operand, by: i64) -> Operand {
        if by.count_ones() == 1 {
            return self.code.wide(Binary::ShiftRightSigned, a, Operand::Const(by.ilog2().into()));
        }
        let sign = self.code.wide(Binary::ShiftRightSigned, a, Operand::Const(63));
        let flipped = self.code.wide(Binary::Xor, a, sign);
        let quotient = self.code.wide(Binary::Div, flipped, Operand::Const(by));
        self.code.wide(Binary::Xor, quotient, sign)
    }
}
