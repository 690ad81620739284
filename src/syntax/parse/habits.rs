//! What people write from the habits of other languages, and what to write instead.

use crate::program::Diagnostic;
use crate::source::Span;
use crate::syntax::lexer::continues_name;

const COMMENT: &str = "a comment is `-- …` to the end of the line, or `/- … -/`";
const AND: &str = "write `∧`, or `/\\` in ASCII";
const OR: &str = "write `∨`, or `\\/` in ASCII";
const STEP: &str = "write the statement `x += 1` or `x -= 1`";
const UPDATE: &str = "that could not be undone; the updates are `+= -= ^= *= /= <<= >>=`";

/// Longer ones come before those that they hold.
const SYMBOLS: [(&str, &str); 24] = [
    ("<=>", "to exchange two variables, write `swap x, y`; in a claim, `(a → b) ∧ (b → a)`"),
    ("<->", "to exchange two variables, write `swap x, y`; in a claim, `(a → b) ∧ (b → a)`"),
    ("↔", "write both directions: `(a → b) ∧ (b → a)`"),
    ("!==", "write `≠`, or `!=` in ASCII"),
    ("==", "equality is a single `=`"),
    ("<>", "write `≠`, or `!=` in ASCII"),
    ("/=", "`≠` is `!=` in ASCII, and `/=` is an update"),
    ("=<", "write `≤`, or `<=` in ASCII"),
    ("=>", "\"at least\" is `>=`, and \"implies\" is `->`"),
    ("&&", AND),
    ("&=", UPDATE),
    ("|=", UPDATE),
    ("||", OR),
    ("|", "the bitwise or is `|||`"),
    ("!", "write `¬`, or `not` in ASCII"),
    ("**", "a power is written `x ^ 2`"),
    ("^-1", "`^-1` inverts a term; a negative exponent is written `x ^ (-1)`"),
    ("//", "a comment starts with `--`, and `/` already divides to a whole number"),
    ("/*", COMMENT),
    ("#", COMMENT),
    ("++", STEP),
    ("%=", UPDATE),
    ("~", "the complement of `x` is `-1 - x`"),
    ("?", "write `if c then a else b`"),
];

/// What to write for a word that means nothing where it stands.
pub fn word_hint(word: &str) -> Option<&'static str> {
    Some(match word {
        "and" | "AND" => AND,
        "or" | "OR" => OR,
        "mod" => "the remainder is `a % b`, and `mod m` ends an update with `+=` or `-=`",
        "div" => "the quotient is `a / b`",
        "elif" | "elsif" => "write `else if`",
        "while" => "write `repeat n { … }`, `for i in a..b { … }` or `from c loop { … } until d`",
        "let" | "var" | "int" => {
            "a new variable has a block: `local t { … }` or `local t = e { … }`"
        }
        "return" | "print" => "the results of a procedure are its parameters, as it leaves them",
        _ => return None,
    })
}

pub fn starts_comment(text: &str) -> bool {
    ["//", "/*", "#"].iter().any(|mark| text.starts_with(mark))
}

/// Replaces the help of an error if a habit has led to it. `last` is the token before it.
pub fn with_hint(error: Diagnostic, text: &str, last: Span) -> Diagnostic {
    let Some(span) = error.span else { return error };
    let (start, end, bytes) = (span.start as usize, span.end as usize, text.as_bytes());
    let covers = |symbol: &str| {
        (start.saturating_sub(symbol.len() - 1)..=start)
            .any(|from| bytes[from..].starts_with(symbol.as_bytes()))
    };
    let in_term =
        ["expected a term", "expected `;;`"].iter().any(|it| error.message.starts_with(it));
    let symbol =
        SYMBOLS.iter().find(|(symbol, _)| covers(symbol) && !(in_term && symbol.starts_with('|')));
    let (up_to_last, after_last) = text.split_at(last.end as usize);
    let hint = match symbol {
        Some((_, hint)) => Some(*hint),
        None if up_to_last.ends_with("++") => Some(STEP),
        None if up_to_last.ends_with(continues_name) && after_last.starts_with("--") => {
            Some("`--` starts a comment; write `x -= 1` or `x - (-1)`")
        }
        None => word_hint(&text[start..end]),
    };
    hint.into_iter().fold(error, Diagnostic::help)
}

/// The warning for `x--1` and `x--`, which are `x` and a comment. `last` is the end of the operand.
pub fn double_minus(last: Span, comment: Span, text: &str) -> Option<Diagnostic> {
    let (rest, touches) = (text.strip_prefix("--")?, last.end == comment.start);
    let is_number =
        rest.starts_with(|c: char| c.is_ascii_digit()) && !rest.trim_end().contains(' ');
    let help = "to subtract a negative, write `x - (-1)`; a comment is `x -- …`";
    (is_number || touches && !rest.starts_with([' ', '-'])).then(|| unread(comment).help(help))
}

/// The warning for a comment that is just `--x`, where `x` is a variable.
pub fn decrement(
    comment: Span,
    text: &str,
    is_variable: impl Fn(&str) -> bool,
) -> Option<Diagnostic> {
    let name = text.strip_prefix("--")?.trim_end_matches([';', ' ']);
    is_variable(name).then(|| unread(comment).help(STEP))
}

fn unread(comment: Span) -> Diagnostic {
    Diagnostic::warning(comment, "`--` starts a comment, so the rest of this line is not read")
}
