//! The variables in scope, found by name in constant time.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::Type;

/// Each name with its number in `Expr::Var`. A later one hides an earlier one.
#[derive(Default)]
pub struct Variables<'a> {
    /// Of every variable so far, by number.
    pub names: Vec<String>,
    pub types: Vec<Type>,
    /// In the order of declaration, each with the number of the variable that it hides.
    stack: Vec<(&'a str, Option<usize>)>,
    visible: FxHashMap<&'a str, usize>,
    /// Unknown names for which there has been an error.
    excused: FxHashSet<String>,
}

impl<'a> Variables<'a> {
    pub fn get(&self, name: &str) -> Option<usize> {
        self.visible.get(name).copied()
    }

    /// Numbers a variable that no text can name.
    pub fn add(&mut self, name: String, holds: Type) -> usize {
        self.names.push(name);
        self.types.push(holds);
        self.names.len() - 1
    }

    /// Numbers a variable, and brings it into scope.
    pub fn declare(&mut self, name: &'a str, holds: Type) -> usize {
        let number = self.add(name.to_string(), holds);
        self.reveal(name, number);
        number
    }

    /// Brings a variable that has its number into scope.
    pub fn reveal(&mut self, name: &'a str, number: usize) {
        self.stack.push((name, self.visible.insert(name, number)));
    }

    /// Makes the uses of an unknown name no new errors. Says whether they were until now.
    pub fn excuse(&mut self, name: &str) -> bool {
        self.excused.insert(name.to_string())
    }

    pub fn is_excused(&self, name: &str) -> bool {
        self.excused.contains(name)
    }

    pub fn len(&self) -> usize {
        self.stack.len()
    }

    /// Ends the scope of all but the first `count`.
    pub fn truncate(&mut self, count: usize) {
        for (name, hidden) in self.stack.drain(count..).rev() {
            match hidden {
                Some(number) => self.visible.insert(name, number),
                None => self.visible.remove(name),
            };
        }
    }

    pub fn in_scope(&self) -> impl Iterator<Item = &'a str> {
        self.stack.iter().map(|(name, _)| *name)
    }
}
