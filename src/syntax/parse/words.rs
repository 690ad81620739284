//! The words that are not reserved, and so are told from names by what is in scope.
//!
//! In `x += f mod xor`, a variable or a function called `mod` is an argument of `f`. With none in
//! scope, `xor` is the modulus.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

/// The functions that every expression has.
pub const BUILT_IN_FUNCTIONS: [&str; 6] = ["sqrt", "abs", "min", "max", "mkpair", "unpair"];

/// Whether a name is a function or a constant where the text starts.
pub type IsFunction = Box<dyn Fn(&str) -> bool>;

/// Just enough of the scope for that. It says which names exist, and not what they mean.
#[derive(Default)]
pub struct InScope<'a> {
    variables: Vec<&'a str>,
    counts: FxHashMap<&'a str, usize>,
    functions: FxHashSet<&'a str>,
    outer: Option<IsFunction>,
    doubtful: RefCell<FxHashSet<&'a str>>,
}

impl<'a> InScope<'a> {
    pub fn within(outer: IsFunction) -> InScope<'a> {
        InScope { outer: Some(outer), ..InScope::default() }
    }

    pub fn has(&self, name: &'a str) -> bool {
        self.has_variable(name) || self.has_function(name)
    }

    pub fn has_variable(&self, name: &str) -> bool {
        self.counts.get(name).is_some_and(|&count| count > 0)
    }

    pub fn has_function(&self, name: &'a str) -> bool {
        let found = self.functions.contains(name)
            || BUILT_IN_FUNCTIONS.contains(&name)
            || self.outer.as_ref().is_some_and(|is_function| is_function(name));
        self.doubtful.borrow_mut().extend((!found).then_some(name));
        found
    }

    pub fn add_function(&mut self, name: &'a str) {
        self.functions.insert(name);
    }

    pub fn add_variable(&mut self, name: &'a str) {
        self.variables.push(name);
        *self.counts.entry(name).or_default() += 1;
    }

    pub fn variables(&self) -> usize {
        self.variables.len()
    }

    /// Ends the scope of all but the first `count` variables.
    pub fn truncate(&mut self, count: usize) {
        for name in self.variables.drain(count..) {
            self.counts.entry(name).and_modify(|count| *count -= 1);
        }
    }

    /// The names that were taken for no functions, where that decided the reading.
    pub fn into_doubtful(self) -> FxHashSet<&'a str> {
        self.doubtful.into_inner()
    }
}
