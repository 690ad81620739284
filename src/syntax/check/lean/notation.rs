//! Notation and instances. Our grammar is fixed, so text is read only where the notation in force
//! agrees with it.

use super::scope::{InForce, Read};
use crate::program::abridged;
use crate::program::lean::Notation;
use crate::source::Span;
use crate::syntax::lexer::{Kind, Token, continues_name};
use crate::syntax::tree::lean::{self, APPLICATION, Precedence};

/// The paper's tokens for terms, each with the word that it stands for.
const PAPERS: [(&str, &str); 5] =
    [(";;", "Co"), ("‖", "Pa"), ("⁻¹", "inv"), ("‹", "ev"), ("⌊", "rewire")];

/// The classes that give symbols their meaning, after `has_`.
const OPERATIONS: &str =
    "add sub mul div mod neg pow zero one lt le coe coe_t lift lift_t append abs";

const STRUCTURES: [&str; 6] = ["order", "preorder", "ring", "semiring", "monoid", "group"];

fn in_force<'s>(scope: &'s InForce) -> impl DoubleEndedIterator<Item = &'s Notation> {
    scope.environment.notations.iter().chain(&scope.notations)
}

fn latest<'s>(scope: &'s InForce, token: &str) -> Option<&'s Notation> {
    in_force(scope).rfind(|notation| notation.token == token)
}

fn precedence(scope: &InForce, token: &str) -> Option<u32> {
    latest(scope, token)?.precedence
}

pub fn declare(scope: &mut InForce, tree: &lean::Notation, span: Span) {
    let token = if tree.token == "||" { "‖" } else { tree.token };
    let word = PAPERS.iter().find(|(known, _)| *known == token).map(|(_, word)| *word);
    let function = match (word, tree.function) {
        (Some(word), _) if tree.is_reservation => Some(word),
        (Some(word), Some(name)) => scope.means(name.text, word).then_some(word),
        (None, Some(name)) if token == "√" => {
            scope.function(name.text).ok().filter(|full| full.ends_with(".sqrt"))
        }
        (None, Some(name)) if token == "↓" => scope.function(name.text).ok(),
        _ => None,
    };
    let (precedence, is_known) = match tree.precedence {
        Precedence::Stated(stated) => (Some(stated), true),
        Precedence::Unstated => (precedence(scope, token), token != "√"),
        Precedence::Unread => (None, false),
    };
    // Brackets need no precedence.
    let function = function.filter(|_| is_known || matches!(token, "‹" | "⌊"));
    let notation = Notation { token: token.to_string(), precedence, function, span };
    if tree.is_local { &mut scope.notations } else { &mut scope.environment.notations }
        .push(notation);
}

/// Takes note of an instance, or of a definition that could be made one.
pub fn note_instance(scope: &mut InForce, signature: &[Token], command: &[Token], span: Span) {
    let mentions = |words: &[&str]| signature.iter().any(|token| token.is_any(words));
    let is_operation = |token: &Token| {
        let operation = token.text.strip_prefix("has_");
        operation.is_some_and(|operation| OPERATIONS.split(' ').any(|known| known == operation))
            || token.text.rsplit('_').next().is_some_and(|last| STRUCTURES.contains(&last))
    };
    let is_ours = |token: &Token| token.is_any(&["ℕ", "ℤ", "nat", "int", "list"]);
    let mut words = signature.iter().filter(|token| token.kind == Kind::Name).peekable();
    let mut applications = std::iter::from_fn(|| words.next().zip(words.peek().copied()));
    if !mentions(&["rpp", "RPP"]) {
        if applications.any(|(class, argument)| is_operation(class) && is_ours(argument)) {
            scope.environment.instance = Some(span);
        }
    } else if mentions(&["has_inv"]) {
        // Lean's own `⁻¹` binds more tightly than an application.
        let value = command[signature.len()..].iter().filter(|token| token.kind == Kind::Name);
        let is_inv = value.map(|token| token.text).filter(|word| *word != "rpp").eq(["inv"]);
        let function = (is_inv && scope.means("inv", "inv")).then_some("inv");
        if latest(scope, "⁻¹").is_none() {
            let precedence = Some(APPLICATION + 10);
            scope.environment.notations.push(Notation {
                token: "⁻¹".into(),
                precedence,
                function,
                span,
            });
        }
    }
}

/// Checks that every token means what our grammar takes it to mean. `text` is the file's.
pub fn require_ours(scope: &InForce, tokens: &[Token], text: &str) -> Read<()> {
    let has = |text: &str| tokens.iter().any(|token| token.is(text));
    for Notation { token: foreign, .. } in in_force(scope).filter(|known| known.function.is_none())
    {
        let starts_it = |token: &Token| {
            let after = text[token.span.start as usize..].strip_prefix(foreign.as_str());
            let is_longer = |after: &str| {
                foreign.ends_with(continues_name) && after.starts_with(continues_name)
            };
            token.text == foreign || after.is_some_and(|after| !is_longer(after))
        };
        if !foreign.is_empty() && tokens.iter().any(starts_it) {
            return Err(format!("the notation `{}` is not read", abridged(foreign)));
        }
    }
    for (token, word) in PAPERS {
        if latest(scope, token).is_none() && has(token) {
            scope.require_papers(word)?;
        }
    }
    let order =
        [(";;", 50), ("‖", 55), ("⁻¹", APPLICATION)].into_iter().filter(|(token, _)| has(token));
    let order: Vec<_> =
        order.map(|(token, usual)| (token, precedence(scope, token).unwrap_or(usual))).collect();
    let is_too_tight =
        |&&(token, precedence): &&(&str, u32)| token != "⁻¹" && precedence >= APPLICATION;
    let misplaced = order.windows(2).find(|pair| pair[0].1 >= pair[1].1).map(|pair| &pair[0]);
    match misplaced.or(order.iter().find(is_too_tight)) {
        Some((token, _)) => Err(other_precedence(token)),
        None => Ok(()),
    }
}

pub fn other_precedence(token: &str) -> String {
    format!("`{token}` does not have the paper's precedence")
}

/// Whether `s f⁻¹` is `(s f)⁻¹`.
pub fn inverts_application(scope: &InForce) -> bool {
    precedence(scope, "⁻¹").is_none_or(|precedence| precedence <= APPLICATION)
}

/// Whether `↓` is declared as another function than the paper's.
pub fn has_other_down_arrow(scope: &InForce) -> bool {
    latest(scope, "↓").and_then(|arrow| arrow.function).is_some_and(|known| known != "int.to_nat")
}

/// The function that `√` stands for, and its precedence.
pub fn root(scope: &InForce) -> (&'static str, u32) {
    let declared = latest(scope, "√").and_then(|root| root.function.zip(root.precedence));
    declared.unwrap_or(("nat.sqrt", 70))
}
