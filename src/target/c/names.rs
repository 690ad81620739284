//! C identifiers.

use rustc_hash::FxHashSet;

use super::RUNTIME;

/// The keywords of C and C++, and the macros that compilers define in lower case.
const RESERVED: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char \
    class co_await co_return co_yield compl concept const const_cast consteval constexpr constinit \
    continue decltype default delete do double dynamic_cast else enum explicit export extern false \
    float for friend goto i386 if inline int linux long mutable namespace new noexcept not not_eq \
    nullptr operator or or_eq private protected public register reinterpret_cast requires restrict \
    return short signed sizeof static static_assert static_cast struct switch template this \
    thread_local throw true try typedef typeid typename typeof typeof_unqual union unix unsigned \
    using virtual void volatile while wires xor xor_eq";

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

/// Whether a compiled function may be called this.
pub fn is_function_name(name: &str) -> bool {
    let is_ours = |name: &str| {
        let stem = name.trim_end_matches(|digit: char| digit.is_ascii_digit());
        stem != name && ["r", "t", "p", "i", "routine"].contains(&stem)
    };
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && identifiers(name).eq([name])
        && !name.ends_with('_')
        && !name.ends_with("_t")
        && !is_ours(name)
        && RESERVED.split_whitespace().all(|word| word != name)
        && definitions().all(|(defined, _)| defined != name)
}

/// A procedure's parameters keep their names where C allows it.
pub fn variables(count: usize, parameters: &[String]) -> Vec<String> {
    let is_usable = |name: &&String| {
        let may_be_macro = name.len() > 1 && name.starts_with(char::is_uppercase);
        is_function_name(name) && !may_be_macro
    };
    let name = |index| parameters.get(index).filter(is_usable).cloned();
    (0..count).map(|index| name(index).unwrap_or_else(|| format!("r{index}"))).collect()
}

/// The paragraphs of the runtime, each with the name that it defines.
fn definitions() -> impl Iterator<Item = (&'static str, &'static str)> {
    RUNTIME.split("\n\n").filter_map(|text| {
        let name = match (text.split_once("#define "), text.split_once("static inline ")) {
            (Some((_, rest)), _) => identifiers(rest).next(),
            (_, Some((_, rest))) => identifiers(rest).nth(1),
            _ => text.contains("typedef").then_some("wide"),
        };
        Some((name?, text.trim_end()))
    })
}

/// The runtime's definitions and the routines that `code` needs, in their order. Unused ones would
/// draw warnings.
pub fn needed<'a>(
    code: &'a str,
    routines: impl Iterator<Item = (&'a str, &'a str)>,
) -> Vec<&'a str> {
    let mut all: Vec<(&str, &str)> = definitions().collect::<Vec<_>>();
    all.extend(routines);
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
