//! Which bracket closes which.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::lexer::{Kind, Token};

pub fn closer_of(open: &str) -> Option<&'static str> {
    Some(match open {
        "(" => ")",
        "[" => "]",
        "{" => "}",
        "⌊" => "⌉",
        "‹" => "›",
        "⦃" => "⦄",
        _ => return None,
    })
}

/// What looking ahead needs, found in one pass so that no input makes it quadratic.
#[derive(Default)]
pub struct Brackets {
    pub closers: FxHashMap<usize, usize>,
    pub tuples: FxHashSet<usize>,
}

impl Brackets {
    pub fn of(tokens: &[Token]) -> Brackets {
        let (mut brackets, mut open) = (Brackets::default(), Vec::new());
        let symbols = tokens.iter().enumerate().filter(|(_, token)| token.kind == Kind::Symbol);
        for (position, token) in symbols {
            if let Some(closer) = closer_of(token.text) {
                open.push((position, closer));
            } else if let Some((opener, _)) = open.pop_if(|(_, closer)| *closer == token.text) {
                brackets.closers.insert(opener, position);
            } else if token.text == "," {
                brackets.tuples.extend(open.last().map(|(opener, _)| opener));
            }
        }
        brackets
    }
}
