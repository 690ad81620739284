//! C identifiers.

use rustc_hash::FxHashSet;

use super::{RUNTIME, STATUSES, reserved};
use crate::program::Program;
use crate::target::ascii_name;
use crate::term::{Note, Term};

/// The names in a piece of code, outside its comments.
pub fn identifiers(code: &str) -> impl Iterator<Item = &str> {
    let outside = code.split("/*").enumerate().map(|(index, part)| match index {
        0 => part,
        _ => part.split_once("*/").map_or("", |(_, after)| after),
    });
    let words =
        outside.flat_map(|part| part.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
    words.filter(|word| word.starts_with(|first: char| !first.is_ascii_digit()))
}

/// Whether a compiled function may be called this. In a file that calls the C library, it cannot
/// take a name of that.
pub fn is_function_name(name: &str, calls_library: bool) -> bool {
    is_free(name) && !(calls_library && reserved::is_library_function(name))
}

/// Whether it is an identifier that neither C nor the generated code has a use for.
fn is_free(name: &str) -> bool {
    let stem = name.trim_end_matches(|digit: char| digit.is_ascii_digit());
    let is_numbered = stem != name && ["r", "t", "p", "i", "routine"].contains(&stem);
    let is_status = name.starts_with("RPP_") && identifiers(STATUSES).any(|word| word == name);
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && identifiers(name).eq([name])
        && !name.ends_with('_')
        && !(is_numbered || is_status || ["wires", "RPP_PORTABLE"].contains(&name))
        && !reserved::is_word(name)
        && definitions(RUNTIME).all(|(defined, _)| defined != name)
}

/// `rpp_sqrt` for `sqrt`. The prefix keeps clear of the C library. No two names in scope get the
/// same functions: where they would, the one that C spells best has the plain name.
pub fn default_name(program: &Program, term: &Term) -> String {
    const NAMELESS: &str = "rpp_term";
    let name = term.procedure().or_else(|| match term.note()? {
        (Note::Name(name), _) => Some(name),
        _ => None,
    });
    let Some(own) = name.filter(|_| !term.is_inverted()).map(|name| &name.text[..]) else {
        return NAMELESS.to_owned();
    };
    let plain = |name: &str| match format!("rpp_{}", ascii_name(name)) {
        plain if plain.ends_with('_') || plain.ends_with("_t") => NAMELESS.to_owned(),
        plain => plain,
    };
    let mut names: Vec<&str> =
        program.scope.terms.keys().map(String::as_str).chain([own]).collect();
    names.sort_by_cached_key(|&name| (plain(name)["rpp_".len()..] != *name, name.len(), name));
    names.dedup();
    let mut taken = FxHashSet::default();
    let mut claim = |function: &String| {
        let both = [function.clone(), format!("{function}_inverse")];
        let is_free = both.iter().all(|function| !taken.contains(function));
        taken.extend(both.into_iter().filter(|_| is_free));
        is_free
    };
    names.retain(|name| !claim(&plain(name)));
    let mut others = names.into_iter().map(|name| {
        let spelt = format!("rpp_{}", spelt_out(name));
        let numbered = (2..).map(|number| format!("{spelt}_{number}"));
        let mut candidates = [spelt.clone()].into_iter().chain(numbered);
        (name, candidates.find(|function| is_function_name(function, true) && claim(function)))
    });
    others.find(|(name, _)| *name == own).and_then(|(_, spelt)| spelt).unwrap_or(plain(own))
}

/// `g_prime` for `g'`, and `u03B1` for `α`.
fn spelt_out(name: &str) -> String {
    let spelt = |letter: char| match letter {
        '\'' => "_prime".to_owned(),
        '_' | '.' => "_".to_owned(),
        _ if letter.is_ascii_alphanumeric() => letter.to_string(),
        _ => format!("u{:04X}", u32::from(letter)),
    };
    name.chars().map(spelt).collect()
}

/// A procedure's parameters keep their names where C allows it.
pub fn variables(count: usize, parameters: &[String]) -> Vec<String> {
    let is_usable = |name: &&String| is_free(name) && !may_be_macro(name);
    let name = |index| parameters.get(index).filter(is_usable).cloned();
    (0..count).map(|index| name(index).unwrap_or_else(|| format!("r{index}"))).collect()
}

pub fn may_be_macro(name: &str) -> bool {
    name.len() > 1 && name.starts_with(char::is_uppercase)
}

/// A string literal.
pub fn string(text: &str) -> String {
    let escaped = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escaped).collect::<String>())
}

/// The paragraphs of a runtime, each with the name that it defines.
pub fn definitions(runtime: &str) -> impl Iterator<Item = (&str, &str)> {
    runtime.split("\n\n").filter_map(|text| {
        let name = match (text.split_once("#define "), text.split_once("static inline ")) {
            (Some((_, rest)), _) => identifiers(rest).next(),
            (_, Some((_, rest))) => identifiers(rest).nth(1),
            _ => text
                .rsplit_once("typedef ")
                .and_then(|(_, rest)| identifiers(rest.rsplit_once(';')?.0).last()),
        };
        Some((name?, text.trim_end()))
    })
}

pub fn borrowed(definitions: &[(String, String)]) -> impl Iterator<Item = (&str, &str)> {
    definitions.iter().map(|(name, text)| (&name[..], &text[..]))
}

/// The definitions that `code` needs, in their order. Unused ones would draw warnings.
pub fn needed<'a>(
    code: &'a str,
    definitions: impl Iterator<Item = (&'a str, &'a str)>,
) -> Vec<&'a str> {
    let all: Vec<(&str, &str)> = definitions.collect();
    let mut used: FxHashSet<&str> = identifiers(code).collect();
    let mut kept = Vec::new();
    for (name, text) in all.into_iter().rev() {
        if used.contains(name) {
            used.extend(identifiers(text));
            kept.push(text);
        }
    }
    kept.reverse();
    kept
}
