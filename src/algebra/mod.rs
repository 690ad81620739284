//! Arithmetic with no terms in it: expressions, polynomials and their sums.

pub mod bounded;
mod expr;
mod fraction;
mod function;
pub mod integer;
mod measure;
mod poly;
mod rounds;

pub use expr::{Condition, Expr, Operator, Relation};
pub use fraction::Fraction;
pub use function::{Body, Function};
pub use integer::Int;
pub use poly::{Monomial, Poly, Var};
pub use rounds::sum_rounds;
