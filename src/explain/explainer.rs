//! What the words about one theorem share.

use crate::program::{Claim, Program, Statement};
use crate::syntax::print::{self, Style};
use crate::term::Term;

/// Terms are cut to about this many characters.
const TERM_LENGTH: usize = 60;

pub struct Explainer<'a> {
    pub program: &'a Program,
    pub statement: &'a Statement,
}

impl Explainer<'_> {
    pub fn term(&self, term: &Term) -> String {
        print::abridged_term(self.program, term, Style::default(), TERM_LENGTH)
    }

    pub fn claim(&self, claim: &Claim) -> String {
        print::claim(self.program, self.statement, claim, Style::default())
    }
}
