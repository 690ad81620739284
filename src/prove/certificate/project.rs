//! What a certificate holds, and the files that an assistant's skeleton makes of that.

use std::ops::Range;

use super::data::{Goals, Replay};
use super::written::theorems::{Heading, Theorem};
use super::written::{Choices, Definitions};

pub struct Project {
    /// In an order in which they compile.
    pub certificates: Vec<File>,
    /// The claims that are neither proved nor refuted. No certificate needs them.
    pub open: Option<File>,
    /// For Lean, the full name of each declaration that states a theorem, after that theorem.
    pub declarations: Vec<(usize, String)>,
}

pub struct File {
    /// Within its folder.
    pub name: &'static str,
    pub text: String,
    /// The bytes that belong to each theorem.
    theorems: Vec<(Range<usize>, usize)>,
}

pub struct Contents<'a> {
    /// The definitions that the theorems speak of.
    pub written: String,
    pub theorems: Vec<Theorem<'a>>,
    pub open: Vec<Heading>,
    pub replay: Replay,
    /// There are none if no theorem is proved through verification conditions.
    pub goals: Option<Goals>,
}

/// The files of one assistant.
pub trait Skeleton: Choices {
    fn project(&self, definitions: &mut Definitions, contents: &Contents) -> Project;

    /// The theory's file of the library, around its definitions.
    #[cfg(test)]
    fn library(&self, definitions: &str) -> File;
}

impl File {
    pub(super) fn new(name: &'static str, text: String) -> File {
        File { name, text, theorems: Vec::new() }
    }

    pub(super) fn add_theorem(&mut self, theorem: usize, text: &str) {
        self.theorems.push((self.text.len()..self.text.len() + text.len(), theorem));
        self.text += text;
    }

    /// The theorem that a line belongs to. Lines count from 1.
    pub fn theorem_at(&self, line: usize) -> Option<usize> {
        let before = self.text.split_inclusive('\n').take(line.checked_sub(1)?);
        let offset: usize = before.map(str::len).sum();
        self.theorems.iter().find(|(bytes, _)| bytes.contains(&offset)).map(|&(_, index)| index)
    }
}
