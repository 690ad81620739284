//! The variables in scope, found by name in constant time.

use rustc_hash::FxHashMap;

/// Each name with its number in `Expr::Var`. A later one hides an earlier one.
#[derive(Default)]
pub struct Variables<'a> {
    /// In the order of declaration, each with the number of the variable that it hides.
    stack: Vec<(&'a str, Option<usize>)>,
    visible: FxHashMap<&'a str, usize>,
}

impl<'a> Variables<'a> {
    pub fn get(&self, name: &str) -> Option<usize> {
        self.visible.get(name).copied()
    }

    pub fn push(&mut self, name: &'a str, number: usize) {
        self.stack.push((name, self.visible.insert(name, number)));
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

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.stack.iter().map(|(name, _)| *name)
    }
}

impl<'a> FromIterator<(&'a str, usize)> for Variables<'a> {
    fn from_iter<I: IntoIterator<Item = (&'a str, usize)>>(named: I) -> Variables<'a> {
        let mut variables = Variables::default();
        named.into_iter().for_each(|(name, number)| variables.push(name, number));
        variables
    }
}
