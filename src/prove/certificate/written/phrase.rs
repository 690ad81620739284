//! Pieces of text that know when they need parentheses.

use std::fmt;
use std::rc::Rc;

/// A higher one binds more loosely. The numbers are Coq's, and Lean has the same order.
pub mod level {
    pub const ATOM: u8 = 0;
    pub const INVERSE: u8 = 1;
    pub const APPLICATION: u8 = 10;
    pub const POWER: u8 = 30;
    pub const MINUS: u8 = 35;
    pub const PRODUCT: u8 = 40;
    pub const SUM: u8 = 50;
    pub const SHIFT: u8 = 52;
    pub const BIT_AND: u8 = 54;
    pub const BIT_XOR: u8 = 56;
    pub const BIT_OR: u8 = 58;
    pub const PARALLEL: u8 = 56;
    pub const SERIES: u8 = 58;
    pub const COMPARISON: u8 = 70;
    pub const NOT: u8 = 75;
    pub const AND: u8 = 80;
    pub const OR: u8 = 85;
    pub const ARROW: u8 = 99;
    pub const BINDER: u8 = 200;
}

#[derive(Clone)]
pub struct Phrase {
    pub text: Rc<str>,
    level: u8,
}

impl Phrase {
    pub fn new(level: u8, text: impl Into<Rc<str>>) -> Phrase {
        Phrase { text: text.into(), level }
    }

    pub fn atom(text: impl Into<Rc<str>>) -> Phrase {
        Phrase::new(level::ATOM, text)
    }

    pub fn apply(head: &str, arguments: impl IntoIterator<Item = Phrase>) -> Phrase {
        let mut text = head.to_string();
        for argument in arguments {
            text.push(' ');
            text.push_str(&argument.at_most(level::INVERSE));
        }
        Phrase::new(if text.len() == head.len() { level::ATOM } else { level::APPLICATION }, text)
    }

    /// An operator that groups to the left.
    pub fn left(&self, level: u8, operator: &str, right: &Phrase) -> Phrase {
        Phrase::new(level, format!("{} {operator} {}", self.at_most(level), right.below(level)))
    }

    /// An operator that groups to the right.
    pub fn right(&self, level: u8, operator: &str, right: &Phrase) -> Phrase {
        Phrase::new(level, format!("{} {operator} {}", self.below(level), right.at_most(level)))
    }

    /// `fun parameters => body`
    pub fn function(parameters: &str, body: impl fmt::Display) -> Phrase {
        Phrase::new(level::BINDER, format!("fun {parameters} => {body}"))
    }

    pub fn at_most(&self, level: u8) -> String {
        if self.level <= level { self.to_string() } else { format!("({self})") }
    }

    pub fn below(&self, level: u8) -> String {
        self.at_most(level - 1)
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// Breaks lines at spaces, so that they fit a page.
pub fn wrapped(text: &str) -> String {
    const WIDTH: usize = 100;
    let mut page = String::new();
    for line in text.lines() {
        let mut column = 0;
        for word in line.split_inclusive(' ') {
            let width = word.chars().count();
            if column + width >= WIDTH && column > 0 {
                page.truncate(page.trim_end().len());
                page.push_str("\n    ");
                column = 4;
            }
            page.push_str(word);
            column += width;
        }
        page.push('\n');
    }
    page.truncate(page.trim_end().len());
    page
}

/// Coq reads `()` as one word.
pub fn tuple(items: &[String]) -> String {
    if items.is_empty() { "( )".to_string() } else { format!("({})", items.join(", ")) }
}

pub fn binder(names: &[String], sort: &str) -> String {
    if names.is_empty() { String::new() } else { format!("({} : {sort}) ", names.join(" ")) }
}
