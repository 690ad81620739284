//! The theorems that the kernel for plain statements has no proof of, as a certificate takes them.

use std::collections::BTreeMap;

use super::programs::Table;
use super::verify::{Certificate, Subject};
use crate::program::Statement;

/// By their places in the program.
pub type Stated<'a> = BTreeMap<usize, Entry<'a>>;

pub struct Entry<'a> {
    /// It is [`certifiable`](super::programs::certifiable). There is none for a contract that is
    /// here only to be cited, since the other kernel has proved it too.
    pub statement: Option<Statement>,
    pub evidence: Evidence<'a>,
}

pub enum Evidence<'a> {
    /// It is neither proved nor refuted.
    Open,
    Table(&'a Table),
    Conditions(Verified<'a>),
}

pub struct Verified<'a> {
    pub subject: Subject,
    pub certificate: &'a Certificate,
    /// Those of its goal.
    pub dimensions: Vec<usize>,
    /// The contracts that nobody wrote. Among its lemmas they come before the `cited`.
    pub helpers: Vec<Verified<'a>>,
    /// The theorems that are the contracts which it cites.
    pub cited: Vec<usize>,
}

impl Verified<'_> {
    /// With those that its helpers cite.
    pub fn all_cited(&self) -> Vec<usize> {
        self.helpers.iter().flat_map(Verified::all_cited).chain(self.cited.clone()).collect()
    }
}

impl Entry<'_> {
    pub fn is_proved(&self) -> bool {
        !matches!(self.evidence, Evidence::Open)
    }

    pub fn is_verified(&self) -> bool {
        matches!(self.evidence, Evidence::Conditions(_))
    }
}
