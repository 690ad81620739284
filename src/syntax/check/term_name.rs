//! The names that terms have built in, and what to say of a name that is no term.

use super::checker::Checker;
use crate::program::{Diagnostic, abridged};
use crate::syntax::lexer::Dialect;
use crate::syntax::tree::Name;

/// The words of the term grammar, which no definition may take.
const BUILT_IN: [&str; 10] = ["Id", "Ne", "Su", "Pr", "Sw", "It", "If", "inv", "rewire", "ev"];

pub fn is_built_in(name: &str) -> bool {
    BUILT_IN.contains(&name) || subscripted_identity(name).is_some()
}

/// `Id₂` is `Id 2`.
pub fn subscripted_identity(name: &str) -> Option<usize> {
    let digits = name.strip_prefix("Id").filter(|digits| !digits.is_empty())?;
    digits.chars().try_fold(0usize, |width, c| {
        let digit = (c as usize).checked_sub('₀' as usize).filter(|&digit| digit < 10)?;
        Some(width.saturating_mul(10).saturating_add(digit))
    })
}

pub fn unknown_term(checker: &Checker, name: Name, holes: &[&str]) -> Diagnostic {
    let scope = &checker.program.scope;
    let error = Diagnostic::error(name.span, format!("unknown name `{}`", abridged(name.text)));
    let width = name.text.strip_prefix("Id").filter(|width| width.parse::<u32>().is_ok());
    if let Some((declared, why)) = scope.passed_over.get(name.text) {
        if Dialect::at(&checker.program.sources, *declared) == Dialect::Janus {
            let error = Diagnostic::error(*declared, why);
            return error.related(name.span, format!("so `{}` cannot be used", name.text));
        }
        let message = format!("`{}` is not defined as a term of our language", name.text);
        Diagnostic::error(name.span, message)
            .related(*declared, format!("in this definition: {why}"))
    } else if let Some(known) = scope.functions.get(name.text) {
        if !known.function.is_primrec() {
            return error.help("that is a `function` or a `const`, which has no term of its own");
        }
        error.help(format!("that is a `primrec` function; its term is `encode {}`", name.text))
    } else if let Some(&declared) = checker.foreseen.get(name.text) {
        let help = "a definition may use only those above it, and so never itself";
        error.related(declared, "declared here").help(help)
    } else if let Some(width) = width {
        error.help(format!("did you mean `Id {width}`?"))
    } else {
        let known = scope.terms.keys().map(String::as_str);
        error.suggest(name.text, known.chain(BUILT_IN).chain(holes.iter().copied()))
    }
}
