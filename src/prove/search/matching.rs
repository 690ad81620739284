//! Finds the arguments at which a lemma speaks of given values.
//!
//! A match is only a guess. Whoever cites the lemma still has to show that the values are equal.

use super::{Found, Search};
use crate::algebra::{Expr, Operator, Poly, Relation, integer};
use crate::prove::arithmetic::linear_variables;
use crate::prove::kernel::{Claim, Definition, DefinitionId, Statement};

/// The most lists of arguments that are tried when a pattern cannot be solved.
const MAX_GUESSES: usize = 150;

/// A pattern over a lemma's variables, and the value that it should have.
pub type Pair = (Expr, Poly);

/// By variable of the lemma.
type Bindings = Vec<Option<Poly>>;

impl Search<'_> {
    pub(super) fn find_arguments(
        &mut self,
        statement: &Statement,
        mut pairs: Vec<Pair>,
    ) -> Found<Option<Vec<Poly>>> {
        let count = statement.parameters();
        for hypothesis in &statement.hypotheses {
            if let Claim::Compare(a, Relation::Eq, b) = hypothesis {
                pairs.push((a.clone() - b.clone(), Poly::ZERO));
            }
        }
        pairs.retain(|(pattern, _)| variables(pattern).iter().all(|&variable| variable < count));
        // A bare variable is the surest guide, so those go first.
        pairs.sort_by_key(|(pattern, _)| !matches!(pattern, Expr::Var(_)));
        let mut bindings = vec![None; count];
        self.solve_all(&pairs, &mut bindings, true)?;
        while let Some((variable, value)) = self.eliminate(&pairs, &bindings)? {
            bindings[variable] = Some(value);
            self.solve_all(&pairs, &mut bindings, true)?;
        }
        self.complete(&pairs, bindings)
    }

    /// A variable that one pattern gives once it is multiplied out, or the sum or the difference of
    /// two. From `m % (n + 1)` and `n − m % (n + 1)` that is `n`.
    fn eliminate(&mut self, pairs: &[Pair], known: &Bindings) -> Found<Option<(usize, Poly)>> {
        if known.iter().all(Option::is_some) {
            return Ok(None);
        }
        let (mark, first) = (self.context().mark(), self.context().variables());
        let unknowns = self.checker.context.fresh(known.len());
        let values = known.iter().zip(unknowns).map(|(value, x)| value.clone().or(Some(x)));
        let values: Bindings = values.collect();
        let zeros =
            pairs.iter().map(|(pattern, value)| Ok(&self.checker.expr(pattern, &values)? - value));
        let zeros = zeros.collect::<Found<Vec<Poly>>>()?;
        self.checker.context.restore(mark);
        let combined = zeros.iter().flat_map(|a| zeros.iter().flat_map(move |b| [a + b, a - b]));
        Ok(zeros.iter().cloned().chain(combined).find_map(|zero| {
            let (var, coefficient) = linear_variables(&zero).next()?;
            let value = &Poly::var(var) - &zero.divided(coefficient);
            let variable =
                var.checked_sub(first).map(|v| v as usize).filter(|&v| v < known.len())?;
            let is_exact = zero.content() == integer::abs(coefficient);
            (is_exact && value.last_var() < Some(first)).then_some((variable, value))
        }))
    }

    /// With `invert`, a value that is no `mkpair` is unpaired to fit one.
    pub(super) fn solve_all(
        &mut self,
        pairs: &[Pair],
        bindings: &mut Bindings,
        invert: bool,
    ) -> Found {
        loop {
            let bound = bindings.iter().flatten().count();
            for (pattern, value) in pairs {
                self.solve(pattern, value, bindings, invert)?;
            }
            if bindings.iter().flatten().count() == bound {
                return Ok(());
            }
        }
    }

    fn solve(&mut self, pattern: &Expr, value: &Poly, known: &mut Bindings, invert: bool) -> Found {
        let is_bound = |expr: &Expr| variables(expr).iter().all(|&index| known[index].is_some());
        let (inner, value) = match pattern {
            _ if is_bound(pattern) => return Ok(()),
            Expr::Var(index) => {
                known[*index] = Some(self.normal(value)?);
                return Ok(());
            }
            Expr::Neg(a) => (a, -value),
            Expr::Add(a, b) if is_bound(a) => (b, value - &self.evaluate(a, known)?),
            Expr::Add(a, b) if is_bound(b) => (a, value - &self.evaluate(b, known)?),
            Expr::Sub(a, b) if is_bound(a) => (b, &self.evaluate(a, known)? - value),
            Expr::Sub(a, b) if is_bound(b) => (a, value + &self.evaluate(b, known)?),
            Expr::Mul(a, b) if is_bound(a) || is_bound(b) => {
                let (factor, other) = if is_bound(a) { (a, b) } else { (b, a) };
                let factor = self.evaluate(factor, known)?;
                let Some(factor) = self.constant(&factor)?.filter(|c| !c.is_zero()) else {
                    return Ok(());
                };
                let exact = value.divided(&factor);
                if exact.scaled(&factor) == *value {
                    (other, exact)
                } else if invert {
                    (
                        other,
                        self.define(Operator::Div, vec![value.clone(), Poly::constant(factor)])?,
                    )
                } else {
                    return Ok(());
                }
            }
            Expr::Apply(operator, patterns) => {
                let arguments = self.arguments_of(operator, value, invert)?;
                let mut pairs = patterns.iter().zip(arguments);
                return pairs
                    .try_for_each(|(inner, value)| self.solve(inner, &value, known, invert));
            }
            _ => return Ok(()),
        };
        self.solve(inner, &value, known, invert)
    }

    /// Arguments at which the operator has this value, or none.
    fn arguments_of(
        &mut self,
        operator: &Operator,
        value: &Poly,
        invert: bool,
    ) -> Found<Vec<Poly>> {
        for (index, arguments) in self.uses_of(operator) {
            let var = Poly::var(self.context().definitions()[index].0);
            if self.alike(&[var], std::slice::from_ref(value))? {
                return Ok(arguments);
            }
        }
        let halves = [Operator::First, Operator::Second].into_iter();
        let halves = halves.filter(|_| invert && *operator == Operator::Mkpair);
        halves.map(|half| self.define(half, vec![value.clone()])).collect()
    }

    /// The newest definitions with this operator, each with its arguments.
    pub(super) fn uses_of(&self, operator: &Operator) -> Vec<(DefinitionId, Vec<Poly>)> {
        const MAX_USES: usize = 48;
        let definitions = self.context().definitions().iter_enumerated().rev();
        let uses = definitions.filter_map(|(index, (_, definition))| match definition {
            Definition::Apply(other, arguments) if other == operator => {
                Some((index, arguments.clone()))
            }
            _ => None,
        });
        uses.take(MAX_USES).collect()
    }

    /// Tries the theorem's own parameters for the variables that the patterns mention and do not
    /// give. Those that they do not mention are 0.
    pub(super) fn complete(&mut self, pairs: &[Pair], known: Bindings) -> Found<Option<Vec<Poly>>> {
        let is_open = |pair: &&Pair| variables(&pair.0).iter().any(|&index| known[index].is_none());
        let open: Vec<&Pair> = pairs.iter().filter(is_open).collect();
        let mut missing: Vec<usize> = open.iter().flat_map(|pair| variables(&pair.0)).collect();
        missing.sort_unstable();
        missing.dedup();
        missing.retain(|&index| known[index].is_none());
        for guess in self.guesses(missing.len()) {
            let mut bindings = known.clone();
            missing.iter().zip(guess).for_each(|(&index, value)| bindings[index] = Some(value));
            if self.fits(open.iter().copied(), &bindings)? {
                return Ok(Some(bindings.into_iter().map(Option::unwrap_or_default).collect()));
            }
        }
        Ok(None)
    }

    /// Lists of the theorem's parameters, of this length.
    pub(super) fn guesses(&self, length: usize) -> Vec<Vec<Poly>> {
        let mut lists = vec![Vec::new()];
        for _ in 0..length {
            let longer = lists.iter().flat_map(|list: &Vec<Poly>| {
                self.state.parameters.iter().map(|next| [list, std::slice::from_ref(next)].concat())
            });
            lists = longer.take(MAX_GUESSES).collect();
        }
        lists
    }

    /// Whether substitution alone gives each pattern its value.
    pub(super) fn fits<'p>(
        &mut self,
        mut pairs: impl Iterator<Item = &'p Pair>,
        bindings: &Bindings,
    ) -> Found<bool> {
        let mark = self.context().mark();
        let mut fits = true;
        while let Some((pattern, value)) = pairs.next().filter(|_| fits) {
            let found = self.checker.expr(pattern, bindings)?;
            fits = self.alike(&[found], std::slice::from_ref(value))?;
        }
        self.checker.context.restore(mark);
        Ok(fits)
    }
}

/// Each occurrence of a variable.
pub fn variables(expr: &Expr) -> Vec<usize> {
    let mut found = Vec::new();
    expr.walk(&mut |inner| {
        if let Expr::Var(index) = inner {
            found.push(*index);
        }
    });
    found
}
