//! Comparisons of numbers, and the checks that are made of them.

use super::context::{Lowered, Lowering};
use super::state::Num;
use crate::algebra::Relation;
use crate::engine::flow::code::{Cause, Comparison, Operand, Size, Statement, Test};
use crate::engine::flow::reason::{Atom, Fact, Interval, Linear};

#[derive(Clone)]
pub enum Truth {
    Known(bool),
    /// With what is learned if it fails, and if it holds.
    Open(Test, [Vec<Fact>; 2]),
}

impl Truth {
    pub fn of(test: Test) -> Truth {
        match test {
            Test(how, Operand::Const(a), Operand::Const(b)) => Truth::Known(how.holds(a, b)),
            _ => Truth::Open(test, Default::default()),
        }
    }

    /// Itself, or its negation.
    pub fn is(self, wanted: bool) -> Truth {
        match self {
            Truth::Known(truth) => Truth::Known(truth == wanted),
            Truth::Open(test, [fails, holds]) if !wanted => Truth::Open(!test, [holds, fails]),
            open => open,
        }
    }

    pub fn facts(&self, holds: bool) -> &[Fact] {
        if let Truth::Open(_, facts) = self { &facts[usize::from(holds)] } else { &[] }
    }
}

impl Lowering<'_, '_> {
    /// The number that an operand holds, which is known to be in this range.
    pub fn number(&mut self, operand: Operand, range: Interval) -> Num {
        let var = match operand {
            Operand::Const(bits) if range.is_wide() => return Num::of((bits as u64).into()),
            Operand::Const(bits) => return Num::of(bits.into()),
            Operand::Var(var) => var,
        };
        let size = self.code.size_of(operand);
        let is_signed = size == Size::Bits64 && !range.is_wide();
        let atom = if is_signed { Atom::signed(var) } else { Atom::unsigned(var, size.bits()) };
        if is_signed {
            self.code.prefer_signed(var);
        }
        self.code.facts.restrict(atom, range);
        Num { operand, form: atom.into(), range: range.meet(atom.range()) }
    }

    /// Any value of a type.
    pub fn typed(&mut self, operand: Operand, width: Option<usize>) -> Num {
        self.number(operand, width.map_or(Interval::SIGNED, Interval::word))
    }

    pub fn range(&self, number: Num) -> Interval {
        let range = number.range.meet(self.code.facts.range(&number.form));
        if range.low <= range.high { range } else { number.range }
    }

    /// With its range as it is known here, and as a constant if it is one.
    pub fn settled(&self, number: Num) -> Num {
        let range = self.range(number);
        range.single().map_or(Num { range, ..number }, Num::of)
    }

    /// That `a + gap ≤ b`.
    pub fn proves(&self, a: Num, gap: i128, b: Num) -> bool {
        self.range(a).high + gap <= self.range(b).low
            || b.form.minus(&a.form).is_some_and(|sum| self.code.facts.proves(&sum.offset(-gap)))
    }

    pub fn is_natural(&self, a: Num) -> bool {
        self.proves(Num::of(0), 0, a)
    }

    /// Like `proves`, but in a trial it is enough that it holds away from the ends of the loop.
    pub fn expects(&mut self, a: Num, gap: i128, b: Num) -> bool {
        self.proves(a, gap, b)
            || b.form.minus(&a.form).is_some_and(|sum| self.guess_inside(sum.offset(-gap)))
    }

    /// Takes it that `a + gap ≤ b`.
    pub fn assume(&mut self, a: Num, gap: i128, b: Num) {
        if let Some(sum) = b.form.minus(&a.form) {
            self.code.facts.assume(sum.offset(-gap));
        }
    }

    pub fn learn(&mut self, truth: &Truth, holds: bool) {
        truth.facts(holds).iter().for_each(|&fact| self.code.facts.learn(fact));
    }

    pub fn compare(&mut self, a: Num, relation: Relation, b: Num) -> Truth {
        let (a, b) = (self.settled(a), self.settled(b));
        match relation {
            Relation::Lt => self.less(a, b),
            Relation::Gt => self.less(b, a),
            Relation::Le => self.less(b, a).is(false),
            Relation::Ge => self.less(a, b).is(false),
            Relation::Eq => self.equal(a, b),
            Relation::Ne => self.equal(a, b).is(false),
        }
    }

    fn less(&mut self, a: Num, b: Num) -> Truth {
        if self.expects(a, 1, b) {
            return Truth::Known(true);
        } else if self.expects(b, 0, a) {
            return Truth::Known(false);
        }
        let below = Test(Comparison::Below, a.operand, b.operand);
        let test = match (a.range.is_wide(), b.range.is_wide()) {
            (false, false) => Test(Comparison::Less, a.operand, b.operand),
            (false, true) => self.unless_negative(a, below, true),
            (true, _) => self.unless_negative(b, below, false),
        };
        let sum = b.form.minus(&a.form).map(|sum| sum.offset(-1));
        let facts = [sum.map(Linear::opposite), sum];
        Truth::Open(test, facts.map(|sum| sum.map(Fact::Natural).into_iter().collect()))
    }

    fn equal(&mut self, a: Num, b: Num) -> Truth {
        let difference = a.form.minus(&b.form);
        let is_same = a.operand == b.operand && a.range.hull(b.range).fits();
        if is_same || (self.proves(a, 0, b) && self.proves(b, 0, a)) {
            return Truth::Known(true);
        } else if self.expects(a, 1, b)
            || self.expects(b, 1, a)
            || difference.is_some_and(|sum| self.code.facts.proves_not_zero(&sum))
        {
            return Truth::Known(false);
        }
        let mut test = Test(Comparison::Equal, a.operand, b.operand);
        if !a.range.hull(b.range).fits() {
            test = self.unless_negative(if a.range.is_wide() { b } else { a }, test, false);
        }
        let facts = difference.map(|sum| {
            [vec![Fact::NotZero(sum)], vec![Fact::Natural(sum), Fact::Natural(sum.negated())]]
        });
        Truth::Open(test, facts.unwrap_or_default())
    }

    /// A test of unsigned numbers, with this outcome instead if one of them is negative.
    fn unless_negative(&mut self, number: Num, test: Test, outcome: bool) -> Test {
        if number.range.low >= 0 {
            return test;
        }
        let [zero, one, outcome] = [0, 1, outcome.into()].map(Operand::Const);
        let flag = self.code.select(Size::Bits8, test, one, zero);
        let is_negative = Test(Comparison::Less, number.operand, zero);
        Test(Comparison::Unequal, self.code.select(Size::Bits8, is_negative, outcome, flag), zero)
    }

    /// Whether `0 ≤ a < end`, where `end` is not negative. In a trial it is guessed to be so.
    pub fn is_below(&mut self, a: Num, end: Num) -> Truth {
        let sums = [Some(a.form), end.form.minus(&a.form.offset(1))];
        sums.iter().flatten().for_each(|&sum| self.guess(sum));
        let (a, end) = (self.settled(a), self.settled(end));
        if self.is_natural(a) && self.proves(a, 1, end) {
            return Truth::Known(true);
        } else if a.range.high < 0 || self.proves(end, 0, a) {
            return Truth::Known(false);
        }
        let mut test = Test(Comparison::Below, a.operand, end.operand);
        if end.range.is_wide() {
            test = self.unless_negative(a, test, false);
        }
        Truth::Open(test, [Vec::new(), sums.into_iter().flatten().map(Fact::Natural).collect()])
    }

    /// Exits unless it holds.
    pub fn check(&mut self, truth: Truth, cause: Cause) -> Lowered {
        match truth {
            Truth::Known(true) => {}
            Truth::Known(false) => return self.fail(cause),
            Truth::Open(test, _) => {
                let exit = self.exit(cause);
                self.code.emit(Statement::Check(test, exit));
                self.learn(&truth, true);
            }
        }
        Ok(())
    }

    pub fn promise(&mut self, a: Num, relation: Relation, b: Num, what: &'static str) -> Lowered {
        let truth = self.compare(a, relation, b);
        self.check(truth, Cause::Broken(what))
    }

    /// The same number, after a check that it has a place among the signed ones.
    pub fn narrowed(&mut self, a: Num) -> Lowered<Num> {
        let a = self.settled(a);
        if !a.range.is_wide() {
            return Ok(a);
        }
        let mut fits = self.compare(a, Relation::Le, Num::of(Interval::SIGNED.high));
        if let Truth::Open(test, _) = &mut fits {
            *test = Test(Comparison::LessOrEqual, Operand::Const(0), a.operand);
        }
        self.check(fits, Cause::Overflow)?;
        Ok(Num { range: a.range.meet(Interval::SIGNED), ..a })
    }
}
