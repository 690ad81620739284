//! Proofs by running: a statement whose premises leave few inputs is evaluated at each.
//!
//! `theories/Programs/Tables.v` has Coq do the same, at the same points.

use rustc_hash::FxHashMap;

use super::reading::conditions;
use crate::algebra::{Condition, Expr, Int, List, Relation, Value};
use crate::limits::{Limit, Meter};
use crate::program::{Claim, Program, Sort, Statement, Variable};
use crate::prove::counterexample::{Counterexample, Judgement};
use crate::prove::evaluate::Evaluator;
use crate::prove::kernel::points;
use crate::prove::lemmas::runs;
use crate::prove::terms::Promises;

const MAX_POINTS: usize = 100_000;

/// How long a chain such as `i < n`, `n ≤ len a`, `len a < 4` is followed.
const MAX_CHAIN: usize = 8;

#[derive(Clone, Debug)]
pub struct Table {
    /// One for each parameter.
    pub domains: Vec<Domain>,
    /// Enough for every run.
    pub fuel: usize,
}

/// The values that the premises leave a parameter, and maybe more.
#[derive(Clone, Debug)]
pub enum Domain {
    /// From the first to the second, with both.
    Numbers(Int, Int),
    /// Lists of words.
    Lists { width: usize, longest: usize },
}

pub enum Tabulated {
    Holds(Table),
    Fails(Counterexample),
    Not(Obstacle),
}

/// Why a statement is not proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// It speaks of a term that was not built, so it cannot even be run.
    NoTerm,
    TooManyInputs,
    /// Its runs do not fit the budget.
    TooLong,
    /// Coq could not be shown it by runs alone.
    NoCertificate,
}

/// The statement must be [`certifiable`](super::certifiable). It takes a quarter of the budget.
pub fn tabulate(
    program: &Program,
    statement: &Statement,
    meter: &Meter,
) -> Result<Tabulated, Limit> {
    let Some(domains) = domains(statement) else {
        return Ok(Tabulated::Not(Obstacle::TooManyInputs));
    };
    let mut meter = meter.with_budget(meter.budget / 4);
    let mut evaluator = Evaluator::new(program, statement, Promises::OfProcedures);
    evaluator.terms.reference = true;
    let numbers = |domain: &Domain| (Int::ZERO, domain.count() - Int::ONE);
    for point in points(&domains.iter().map(numbers).collect::<Vec<_>>()) {
        let values: Vec<Value> = domains.iter().zip(point).map(|(it, at)| it.value(at)).collect();
        match evaluator.judge(&values, &mut meter) {
            Ok(Judgement::Fails(found)) => return Ok(Tabulated::Fails(found)),
            Ok(Judgement::Holds | Judgement::Uncovered) => {}
            Err(Limit::Work) => return Ok(Tabulated::Not(Obstacle::TooLong)),
            Err(limit) => return Err(limit),
        }
    }
    if evaluator.has_reasoned || runs(statement).iter().any(|run| run.tail.is_some()) {
        return Ok(Tabulated::Not(Obstacle::NoCertificate));
    }
    Ok(Tabulated::Holds(Table { domains, fuel: evaluator.fuel }))
}

impl Table {
    /// A point takes Coq a tenth of a millisecond at the least, and Lean some milliseconds.
    pub fn is_slow_to_certify(&self) -> bool {
        self.domains.iter().map(Domain::count).product::<Int>() > 2_000.into()
    }
}

impl Domain {
    fn count(&self) -> Int {
        match *self {
            Domain::Numbers(ref least, ref greatest) => {
                (greatest - least + Int::ONE).max(Int::ZERO)
            }
            Domain::Lists { width, longest } => {
                (0..=longest).map(|n| Int::ONE << (n * width)).sum()
            }
        }
    }

    /// Lists come by length, and those of one length as the digits of a number.
    fn value(&self, mut at: Int) -> Value {
        let width = match self {
            Domain::Numbers(least, _) => return Value::Number(least + at),
            Domain::Lists { width, .. } => *width,
        };
        let mut length = 0;
        while at >= Int::ONE << (length * width) {
            at -= Int::ONE << (length * width);
            length += 1;
        }
        let digit = |cell: usize| (&at >> (cell * width)) & ((Int::ONE << width) - Int::ONE);
        List::of((0..length).map(digit).collect()).into()
    }
}

/// There are none unless they have few points in all.
fn domains(statement: &Statement) -> Option<Vec<Domain>> {
    let parameters = &statement.variables[..statement.parameters()];
    let bounds = Bounds::of(parameters, &statement.hypotheses);
    let domain = |(at, parameter): (usize, &Variable)| {
        let greatest = bounds.0.get(&(at, End::Greatest))?;
        if parameter.holds.dimensions() == 0 {
            return Some(Domain::Numbers(
                bounds.0.get(&(at, End::Least))?.clone(),
                greatest.clone(),
            ));
        }
        let width = parameter.holds.width.filter(|_| parameter.holds.dimensions() == 1)?;
        let longest = usize::try_from(greatest.max(&Int::ZERO)).ok()?;
        let bits = longest.max(1).saturating_mul(width);
        (bits <= MAX_POINTS.ilog2() as usize).then_some(Domain::Lists { width, longest })
    };
    let domains: Vec<Domain> = parameters.iter().enumerate().map(domain).collect::<Option<_>>()?;
    // Coq lists each domain, even beside an empty one.
    let count: Int = domains.iter().map(|domain| domain.count().max(Int::ONE)).product();
    (count <= MAX_POINTS.into()).then_some(domains)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum End {
    Least,
    Greatest,
}

/// Of each number among the parameters, and of the length of each list. They follow from the
/// premises by linear arithmetic, which is how Coq shows them.
struct Bounds(FxHashMap<(usize, End), Int>);

impl Bounds {
    fn of(parameters: &[Variable], hypotheses: &[Claim]) -> Bounds {
        let mut bounds = Bounds(FxHashMap::default());
        for (at, Variable { sort, holds, .. }) in parameters.iter().enumerate() {
            if *sort == Sort::Nat || holds.width.is_some() || holds.dimensions() > 0 {
                bounds.tighten(at, End::Least, Some(Int::ZERO));
            }
            let greatest = match holds.dimensions() {
                0 => holds.width.map(|width| (Int::ONE << width) - Int::ONE),
                _ => holds.stated_length(0).map(Int::from),
            };
            bounds.tighten(at, End::Greatest, greatest);
        }
        let conditions = conditions(hypotheses);
        for condition in std::iter::repeat_n(&conditions, MAX_CHAIN).flatten() {
            let Condition::Compare(a, relation, b) = condition else { continue };
            match relation {
                Relation::Le | Relation::Lt => bounds.order(a, b, *relation == Relation::Lt),
                Relation::Ge | Relation::Gt => bounds.order(b, a, *relation == Relation::Gt),
                Relation::Eq => {
                    [(a, b), (b, a)].iter().for_each(|(a, b)| bounds.order(a, b, false))
                }
                Relation::Ne => {}
            }
        }
        bounds
    }

    fn order(&mut self, lower: &Expr, upper: &Expr, is_strict: bool) {
        let gap = Int::from(u8::from(is_strict));
        if let Some(at) = subject(lower) {
            self.tighten(at, End::Greatest, self.end(upper, End::Greatest).map(|end| end - &gap));
        }
        if let Some(at) = subject(upper) {
            self.tighten(at, End::Least, self.end(lower, End::Least).map(|end| end + gap));
        }
    }

    fn tighten(&mut self, at: usize, end: End, bound: Option<Int>) {
        let Some(bound) = bound else { return };
        let known = self.0.entry((at, end)).or_insert_with(|| bound.clone());
        *known =
            if end == End::Least { bound.max(known.clone()) } else { bound.min(known.clone()) };
    }

    fn end(&self, expr: &Expr, end: End) -> Option<Int> {
        let other = if end == End::Least { End::Greatest } else { End::Least };
        match expr {
            Expr::Const(value) => Some(value.clone()),
            Expr::Neg(a) => Some(-self.end(a, other)?),
            Expr::Add(a, b) => Some(self.end(a, end)? + self.end(b, end)?),
            Expr::Sub(a, b) => Some(self.end(a, end)? - self.end(b, other)?),
            Expr::Pow(base, ..=64) if matches!(**base, Expr::Const(_)) => {
                expr.eval(&[], &mut Meter::default()).ok()
            }
            _ => self.0.get(&(subject(expr)?, end)).cloned(),
        }
    }
}

/// The parameter whose value or length it is.
fn subject(expr: &Expr) -> Option<usize> {
    match expr {
        Expr::Var(variable) => Some(*variable),
        Expr::Length(place) if place.is_whole() => Some(place.variable),
        _ => None,
    }
}
