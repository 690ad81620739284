//! The library terms that compiled code is made of.

use crate::program::Scope;
use crate::term::Term;

/// See `library/operators.rpp`. Those from `add` to `second` add a value to the wire that follows
/// their operands.
pub struct Operators {
    pub add: Term,
    /// Adds `max a 0`.
    pub inc: Term,
    pub abs: Term,
    pub product: Term,
    pub square: Term,
    pub min: Term,
    pub max: Term,
    pub less: Term,
    pub equal: Term,
    pub choice: Term,
    pub quotient: Term,
    pub remainder: Term,
    pub root: Term,
    pub pair: Term,
    pub first: Term,
    pub second: Term,
    pub mkpair: Term,
    pub unpair: Term,
    pub push: Term,
    pub mul: Term,
    pub div: Term,
}

impl Operators {
    pub fn of(library: &Scope) -> Operators {
        let term = |name| library.term(name).expect("the library defines every operator").clone();
        Operators {
            add: term("add"),
            inc: term("inc"),
            abs: term("add_abs"),
            product: term("add_product"),
            square: term("add_square"),
            min: term("add_min"),
            max: term("add_max"),
            less: term("add_less"),
            equal: term("add_equal"),
            choice: term("add_choice"),
            quotient: term("add_quotient"),
            remainder: term("add_remainder"),
            root: term("add_root"),
            pair: term("add_mkpair"),
            first: term("add_first"),
            second: term("add_second"),
            mkpair: term("mkpair"),
            unpair: term("unpair"),
            push: term("push"),
            mul: term("mul"),
            div: term("div"),
        }
    }
}
