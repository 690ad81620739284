//! The `main` of a compiled program: what it must know of the term, and then the text in `driver/`.

use std::collections::BTreeSet;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::names::string;
use super::procedure::interface::Parameter;
use crate::algebra::Value;
use crate::limits::MAX_CELLS;
use crate::program::Shape;
use crate::syntax::table::{NO_NUMBERS, lower_case};

const TABLES: [&str; 4] = [
    include_str!("driver/text.c"),
    include_str!("driver/lines.c"),
    include_str!("driver/row.c"),
    include_str!("driver/table.c"),
];
const WIRES: [&str; 1] = [include_str!("driver/wires.c")];
const VALUES: [&str; 2] = [include_str!("driver/list.c"), include_str!("driver/values.c")];
const MAIN: &str = include_str!("driver/main.c");

/// So many items of a default list stay within the longest string that C promises to take.
const ITEMS_IN_A_STRING: usize = 32;

/// For functions on wires.
pub fn on_wires(
    functions: &[String; 2],
    parameters: &[String],
    ancillae: Range<usize>,
    defaults: &[Value],
) -> String {
    let [forwards, backwards] = functions;
    let call = format!(
        "static const uint32_t wire_count_ = {}, arity_ = {};\n\n\
         static int run_(int inverse_, int64_t *wires) {{\n    \
         return inverse_ ? {backwards}(wires) : {forwards}(wires);\n}}",
        ancillae.start, ancillae.end,
    );
    driver(functions, parameters, defaults, &call, &WIRES)
}

/// For those of a procedure that is not plain, whose parameters the source calls by these names.
pub fn on_values(
    functions: &[String; 2],
    names: &[String],
    parameters: &[Parameter<'_>],
    defaults: &[Value],
) -> String {
    let (mut types, mut arguments) = (String::new(), String::new());
    for (at, parameter) in parameters.iter().enumerate() {
        let (holds, value) = (parameter.holds, format!("values_[{at}]"));
        let (dimensions, is_stack) = (holds.dimensions(), holds.shape == Shape::Stack);
        let length =
            |at| holds.stated_length(at).map_or("SIZE_MAX".to_owned(), |it| it.to_string());
        let lengths: Vec<String> = (0..dimensions.max(1)).map(length).collect();
        let (width, lengths) = (holds.width.unwrap_or(0), lengths.join(", "));
        types +=
            &format!("    {{{width}, {}, {dimensions}, {{{lengths}}}}},\n", u8::from(is_stack));
        if is_stack {
            arguments += &format!("&{value}.stack, ");
        } else {
            arguments += &format!("({} *){value}.cells, ", parameter.kind());
            arguments.extend((0..dimensions).map(|at| format!("{value}.lengths[{at}], ")));
        }
    }
    let most = parameters.iter().map(|parameter| parameter.holds.dimensions()).fold(1, usize::max);
    let ([forwards, backwards], count) = (functions, parameters.len());
    let call = format!(
        "static const size_t wire_count_ = {count}, most_cells_ = {MAX_CELLS};\n\n\
         /* An integer has a width of 0, and a length that is not stated is SIZE_MAX. */\n\
         typedef struct {{ int width, is_stack, dimensions; size_t lengths[{most}]; }} type_;\n\
         static const type_ types_[] = {{\n{types}    {{0, 0, 0, {{0}}}}\n}};\n\n\
         typedef struct {{ void *cells; size_t count, capacity, lengths[{most}]; \
         rpp_stack_t stack; int is_given; }} argument_;\n\n\
         static int run_(int inverse_, argument_ *values_, rpp_promise_t *broken_) {{\n    \
         (void)values_;\n    \
         return (inverse_ ? {backwards} : {forwards})({arguments}broken_);\n}}"
    );
    driver(functions, names, defaults, &call, &VALUES)
}

/// No function's name ends in `_`, so the names that are declared here cannot clash with one.
fn driver(
    [forwards, backwards]: &[String; 2],
    parameters: &[String],
    defaults: &[Value],
    call: &str,
    files: &[&str],
) -> String {
    let pieces = |value: &Value| {
        let text = value.to_string();
        let items: Vec<&str> = text.split_inclusive(',').collect();
        items.chunks(ITEMS_IN_A_STRING).map(<[&str]>::concat).collect::<Vec<_>>()
    };
    let lists = [
        list("defaults_", defaults.iter().flat_map(pieces)),
        list("parameters_", parameters.iter().cloned()),
        list("lower_parameters_", parameters.iter().map(|name| lower_case(name))),
        list("spellings_", spellings(parameters)),
        list("no_numbers_", NO_NUMBERS.map(str::to_owned)),
    ];
    format!(
        "{}\n{call}\n\n\
         /* From here on, the driver and the system's headers may use these names for themselves. */\n\
         #define {forwards} {forwards}_of_driver_\n#define {backwards} {backwards}_of_driver_\n\n{}",
        lists.concat(),
        [&TABLES[..], files, &[MAIN]].concat().join("\n").trim_end()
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
    let items: String = items.into_iter().map(|item| string(&item) + ", ").collect();
    format!("static const char *const {name}[] = {{{items}0}};\n")
}
