//! Arithmetic with no terms in it: expressions, polynomials and their sums.

mod binders;
pub mod bounded;
mod cells;
mod eval;
mod expr;
mod fraction;
mod function;
pub mod integer;
mod measure;
mod poly;
mod rounds;
mod traverse;
mod value;

pub use cells::Cells;
pub use eval::{Evaluator, Lenient, Store};
pub use expr::{
    Condition, Expr, Fold, ListExpr, ListRelation, Operator, Place, Quantifier, Range, Relation,
};
pub use fraction::Fraction;
pub use function::{Body, Equations, Function, Recurrence};
pub use integer::Int;
pub use poly::{Monomial, Poly, Var};
pub use rounds::sum_rounds;
pub use value::{List, Value};
