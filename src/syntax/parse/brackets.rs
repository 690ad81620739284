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

const BINDERS: [&str; 8] = ["∑", "∏", "∀", "∃", "sum", "prod", "forall", "exists"];

impl Brackets {
    pub fn of(tokens: &[Token]) -> Brackets {
        let (mut brackets, mut open) = (Brackets::default(), Vec::new());
        // For each open bracket, the ranges in it that still wait for their comma.
        let mut binders = Vec::new();
        for (position, token) in tokens.iter().enumerate() {
            if token.kind != Kind::Symbol {
                let follows_binder = position > 1 && BINDERS.contains(&tokens[position - 2].text);
                if let Some(waiting) =
                    binders.last_mut().filter(|_| token.text == "in" && follows_binder)
                {
                    *waiting += 1;
                }
            } else if let Some(closer) = closer_of(token.text) {
                open.push((position, closer));
                binders.push(0usize);
            } else if let Some((opener, _)) = open.pop_if(|(_, closer)| *closer == token.text) {
                brackets.closers.insert(opener, position);
                binders.pop();
            } else if token.text == "," {
                match binders.last_mut() {
                    Some(waiting @ 1..) => *waiting -= 1,
                    _ => brackets.tuples.extend(open.last().map(|(opener, _)| opener)),
                }
            }
        }
        brackets
    }
}
