//! The `main` of a compiled program: what it must know of the term, and then the text in `driver/`.

use std::collections::BTreeSet;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use crate::syntax::table::{NO_NUMBERS, lower_case};

const FILES: [&str; 4] = [
    include_str!("driver/main.c"),
    include_str!("driver/lines.c"),
    include_str!("driver/row.c"),
    include_str!("driver/table.c"),
];

/// No function's name ends in `_`, so the names that are declared here cannot clash with one.
pub fn driver(
    [forwards, backwards]: &[String; 2],
    parameters: &[String],
    ancillae: Range<usize>,
    defaults: &[i64],
) -> String {
    let lists = [
        list("defaults_", defaults.iter().map(i64::to_string)),
        list("parameters_", parameters.iter().cloned()),
        list("lower_parameters_", parameters.iter().map(|name| lower_case(name))),
        list("spellings_", spellings(parameters)),
        list("no_numbers_", NO_NUMBERS.map(str::to_owned)),
    ];
    format!(
        "static const uint32_t wire_count_ = {}, arity_ = {};\n{}\n\
         static int run_(int inverse_, int64_t *wires) {{\n    \
         return inverse_ ? {backwards}(wires) : {forwards}(wires);\n}}\n\n\
         /* From here on, the driver and the system's headers may use these names for themselves. */\n\
         #define {forwards} {forwards}_of_driver_\n#define {backwards} {backwards}_of_driver_\n\n{}",
        ancillae.start,
        ancillae.end,
        lists.concat(),
        FILES.join("\n").trim_end()
    )
}

/// The ways to write each letter beyond ASCII, each followed by its lower case.
fn spellings(parameters: &[String]) -> impl Iterator<Item = String> {
    let mut pairs = BTreeSet::new();
    for letter in parameters.iter().flat_map(|name| name.chars()).filter(|one| !one.is_ascii()) {
        let (own, capital) = (letter.to_string(), letter.to_uppercase().to_string());
        let lower = lower_case(&own);
        for case in [own, capital, lower.clone()] {
            let is_same = lower_case(&case) == lower;
            let forms = [case.nfd().collect(), case].into_iter().filter(|_| is_same);
            pairs.extend(forms.map(|form: String| [form, lower.clone()]));
        }
    }
    // A decomposed letter must come before one that it begins with.
    pairs.into_iter().rev().flatten()
}

/// An array of strings that ends in a null pointer.
fn list(name: &str, items: impl IntoIterator<Item = String>) -> String {
    let escaped = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    let literal = |item: String| format!("\"{}\", ", item.bytes().map(escaped).collect::<String>());
    let items: String = items.into_iter().map(literal).collect();
    format!("static const char *const {name}[] = {{{items}0}};\n")
}
