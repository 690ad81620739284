//! Builds nodes, and finds those that exist already.
//!
//! Each node has a normal form: a polynomial in the nodes that are not polynomials themselves. A
//! new node with a known normal form is the old node. That one rule folds constants and makes
//! uncomputation vanish, as `t + e − e` is `t`.

use rustc_hash::FxHashMap;

use super::{Node, Value};
use crate::algebra::bounded;
use crate::algebra::{Fraction, Int, Monomial, Poly, Var, integer};
use crate::engine::arithmetic::is_positive;

/// A product with more terms than this is not multiplied out.
const MAX_PRODUCT_TERMS: usize = 24;

/// Sums may grow further, so that adding a product and taking it away again still cancels.
const MAX_SUM_TERMS: usize = 96;

#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
    forms: Vec<Fraction>,
    /// The highest scope among the inputs that each node depends on.
    scopes: Vec<usize>,
    known: FxHashMap<Key, Value>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Form(Fraction),
    Opaque(Node),
    IsPositive(Fraction),
    IsZero(Fraction),
}

impl Graph {
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Marks the nodes that these depend on, themselves included.
    #[cfg(feature = "native")]
    pub fn needed_for(&self, roots: Vec<Value>) -> Vec<bool> {
        let mut needed = vec![false; self.nodes.len()];
        roots.into_iter().for_each(|root| needed[root] = true);
        for (value, node) in self.nodes.iter().enumerate().rev() {
            if needed[value] {
                node.operands().for_each(|operand| needed[operand] = true);
            }
        }
        needed
    }

    pub fn as_constant(&self, value: Value) -> Option<&Int> {
        match &self.nodes[value] {
            Node::Const(constant) => Some(constant),
            _ => None,
        }
    }

    /// A new unknown. Each flattened loop has a scope of its own.
    pub fn input(&mut self, scope: usize) -> Value {
        let value = self.push(Node::Input, self.fresh_form());
        self.scopes[value] = scope;
        value
    }

    pub fn constant(&mut self, value: impl Into<Int>) -> Value {
        let value = value.into();
        self.node(Node::Const(value.clone()), Some(bounded::constant(value)))
    }

    pub fn add(&mut self, a: Value, b: Value) -> Value {
        let form = &self.forms[a] + &self.forms[b];
        let node = match (self.negation_of(a), self.negation_of(b)) {
            (_, Some(negated)) => Node::Sub(a, negated),
            (Some(negated), _) => Node::Sub(b, negated),
            _ => Node::Add(a, b),
        };
        self.node(node, Some(form))
    }

    pub fn sub(&mut self, a: Value, b: Value) -> Value {
        self.node(Node::Sub(a, b), Some(&self.forms[a] - &self.forms[b]))
    }

    pub fn negate(&mut self, a: Value) -> Value {
        if let Node::Sub(left, right) = self.nodes[a] {
            return self.sub(right, left);
        }
        let zero = self.constant(0);
        self.sub(zero, a)
    }

    pub fn mul(&mut self, a: Value, b: Value) -> Value {
        self.node(Node::Mul(a.min(b), a.max(b)), self.product(&self.forms[a], &self.forms[b]))
    }

    pub fn div(&mut self, a: Value, b: Value) -> Value {
        match (self.as_constant(a), self.as_constant(b)) {
            (Some(a), Some(b)) => self.constant(integer::div(a, b)),
            (_, Some(one)) if one.is_one() => a,
            (_, Some(zero)) if zero.is_zero() => b,
            _ => self.node(Node::Div(a, b), None),
        }
    }

    pub fn rem(&mut self, a: Value, b: Value) -> Value {
        match (self.as_constant(a), self.as_constant(b)) {
            (Some(a), Some(b)) => self.constant(integer::rem(a, b)),
            (_, Some(zero)) if zero.is_zero() => a,
            _ => self.node(Node::Mod(a, b), None),
        }
    }

    pub fn sqrt(&mut self, a: Value) -> Value {
        match self.as_constant(a) {
            Some(a) => self.constant(integer::sqrt(a)),
            None => self.node(Node::Sqrt(a), None),
        }
    }

    pub fn abs(&mut self, a: Value) -> Value {
        let negated = self.negate(a);
        let (test, then, otherwise) = self.by_sign(a, a, negated);
        self.node(Node::Abs(a), self.choice(test, then, otherwise))
    }

    /// A selection by the sign of `a`, between values that agree at 0. A number and its negative
    /// share the test, so that their positive parts and absolute values cancel.
    pub fn by_sign(&mut self, a: Value, above: Value, below: Value) -> (Value, Value, Value) {
        let zero = self.constant(0);
        match self.forms[a].numerator().terms().last() {
            Some((_, leading)) if !is_positive(leading) => (self.less(a, zero), below, above),
            _ => (self.less(zero, a), above, below),
        }
    }

    pub fn less(&mut self, a: Value, b: Value) -> Value {
        let gap = &self.forms[b] - &self.forms[a];
        if let Some(decided) = self.decide(&gap, is_positive) {
            return decided;
        }
        if let Some(&opposite) = self.known.get(&Key::IsPositive(&bounded::constant(1) - &gap)) {
            return self.not(opposite);
        }
        self.opaque(Key::IsPositive(gap), Node::Less(a, b))
    }

    pub fn equal(&mut self, a: Value, b: Value) -> Value {
        let gap = &self.forms[b] - &self.forms[a];
        self.decide(&gap, Int::is_zero).unwrap_or_else(|| {
            let sign = gap.numerator().terms().last().map_or(Int::ONE, |(_, last)| last.signum());
            self.opaque(Key::IsZero(gap.divided(&sign)), Node::Equal(a, b))
        })
    }

    pub fn not(&mut self, test: Value) -> Value {
        let one = self.constant(1);
        self.sub(one, test)
    }

    /// `a` where the test is 1, and `b` where it is 0.
    pub fn select(&mut self, test: Value, a: Value, b: Value) -> Value {
        if let Some(constant) = self.as_constant(test) {
            return if constant.is_zero() { b } else { a };
        }
        if let Node::Sub(one, opposite) = self.nodes[test]
            && self.as_constant(one).is_some_and(Int::is_one)
        {
            return self.select(opposite, b, a);
        }
        self.node(Node::Select(test, a, b), self.choice(test, a, b))
    }

    fn choice(&self, test: Value, a: Value, b: Value) -> Option<Fraction> {
        let gap = &self.forms[a] - &self.forms[b];
        Some(&self.forms[b] + &self.product(&self.forms[test], &gap)?)
    }

    fn negation_of(&self, value: Value) -> Option<Value> {
        match self.nodes[value] {
            Node::Sub(zero, negated) if self.as_constant(zero)?.is_zero() => Some(negated),
            _ => None,
        }
    }

    fn is_test(&self, var: Var) -> bool {
        matches!(self.nodes[var as Value], Node::Less(..) | Node::Equal(..))
    }

    /// A test is its own square.
    fn product(&self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        let product = bounded::product(a, b)?;
        let terms = product.numerator().terms().iter().map(|(monomial, coefficient)| {
            let powers = monomial.powers().iter().map(|&(var, exponent)| {
                Monomial::power(var, if self.is_test(var) { 1 } else { exponent })
            });
            (powers.fold(Monomial::default(), |all, power| all.times(&power)), coefficient.clone())
        });
        let product = Fraction::new(Poly::from_terms(terms), product.denominator().clone());
        (bounded::terms(&product) <= MAX_PRODUCT_TERMS).then_some(product)
    }

    /// A question about a value that depends on one test, or on none, needs no new comparison.
    fn decide(&mut self, form: &Fraction, question: fn(&Int) -> bool) -> Option<Value> {
        let numerator = form.numerator();
        let without = question(&numerator.constant_term());
        let Some(var) = numerator.last_var() else { return Some(self.constant(without)) };
        if !self.is_test(var) || numerator.vars().any(|other| other != var) {
            return None;
        }
        let with = question(&numerator.terms().iter().map(|(_, coefficient)| coefficient).sum());
        Some(match (with, without) {
            (true, false) => var as Value,
            (false, true) => self.not(var as Value),
            _ => self.constant(with),
        })
    }

    fn node(&mut self, node: Node, form: Option<Fraction>) -> Value {
        let Some(form) = form.filter(|form| bounded::terms(form) <= MAX_SUM_TERMS) else {
            return self.opaque(Key::Opaque(node.clone()), node);
        };
        if let Some(&value) = self.known.get(&Key::Form(form.clone())) {
            return value;
        }
        let constant = form.numerator().as_constant().filter(|_| form.denominator().is_one());
        self.push(constant.map_or(node, Node::Const), form)
    }

    fn opaque(&mut self, key: Key, node: Node) -> Value {
        if let Some(&value) = self.known.get(&key) {
            return value;
        }
        let value = self.push(node, self.fresh_form());
        self.known.insert(key, value);
        value
    }

    fn fresh_form(&self) -> Fraction {
        bounded::variable(self.nodes.len() as Var)
    }

    fn push(&mut self, node: Node, form: Fraction) -> Value {
        let value = self.nodes.len();
        self.scopes.push(node.operands().map(|operand| self.scopes[operand]).max().unwrap_or(0));
        self.nodes.push(node);
        self.known.insert(Key::Form(form.clone()), value);
        self.forms.push(form);
        value
    }

    /// Its variables are values.
    pub fn form(&self, value: Value) -> &Fraction {
        &self.forms[value]
    }

    pub fn scope(&self, value: Value) -> usize {
        self.scopes[value]
    }

    /// No later node will be one that lives only inside this scope.
    pub fn leave_scope(&mut self, scope: usize) {
        self.known.retain(|_, value| self.scopes[*value] < scope);
    }

    /// A division that is known to leave no remainder.
    pub fn divide_exactly(&mut self, a: Value, divisor: &Int) -> Value {
        let b = self.constant(divisor.clone());
        self.node(Node::Div(a, b), Some(self.forms[a].divided(divisor)))
    }
}
