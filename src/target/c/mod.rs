//! Terms and procedures as C11.
//!
//! Terms and plain procedures go by way of the engine's register form, with its closed forms and
//! shortcuts, and run on an array of wires. Other procedures go by way of the flow form, in
//! [`procedure`]. All arithmetic that may overflow is checked by `runtime.c`.

mod calls;
mod driver;
mod expression;
mod frame;
mod liveness;
mod names;
mod procedure;
mod refusal;
mod reserved;
mod routines;
mod statements;
mod values;
mod wires;

pub use names::default_name;
use procedure::interface::{self, MANUAL, TYPES};
pub use refusal::Refusal;
use statements::Writer;
use wires::{Wires, operations};

use super::{TooLarge, lower};
use crate::algebra::Value;
use crate::program::{CheckedProcedure, Program, counted};
use crate::term::Term;

const RUNTIME: &str = include_str!("runtime.c");

const STATUSES: &str = "\
#ifndef RPP_STATUSES
#define RPP_STATUSES
enum { RPP_OK, RPP_OVERFLOW, RPP_BROKEN_PROMISE };
#endif";

/// What kind of file to write.
#[derive(Clone, Copy, Debug)]
pub enum Unit<'a> {
    /// The declarations alone.
    Header,
    /// The function and its inverse.
    Library,
    /// Those, and a `main` that runs on these values when it is given none.
    Program(&'a [Value]),
}

/// The functions are called `name` and `name_inverse`.
pub fn compile(
    program: &Program,
    term: &Term,
    title: &str,
    name: &str,
    unit: Unit<'_>,
) -> Result<String, Refusal> {
    let functions = [name.to_owned(), format!("{name}_inverse")];
    let parts = match typed(program, term) {
        Some(procedure) => on_values(program, term, procedure, &functions, unit)?,
        None => on_wires(program, term, &functions, unit)?,
    };
    let title = title.replace("*/", "* /").replace("/*", "/ *").replace("??", "? ?");
    Ok(format!("/* {title}, compiled by rpp. */\n\n{}\n", parts.join("\n\n")))
}

/// Whether the term's function may be called this in such a file.
pub fn is_function_name(program: &Program, term: &Term, name: &str, unit: Unit<'_>) -> bool {
    if typed(program, term).is_none() {
        return names::is_function_name(name, matches!(unit, Unit::Program(_)));
    }
    let is_declared =
        names::identifiers(TYPES).any(|word| word.starts_with("RPP_") && word == name);
    names::is_function_name(name, true)
        && !(is_declared || reserved::is_in_stdlib(name) || procedure::is_taken(name))
}

fn typed<'a>(program: &'a Program, term: &Term) -> Option<&'a CheckedProcedure> {
    program.procedures.of(term).filter(|procedure| !procedure.is_plain).map(|it| &**it)
}

/// A plain procedure's wires are its parameters.
fn on_wires(
    program: &Program,
    term: &Term,
    functions: &[String; 2],
    unit: Unit<'_>,
) -> Result<Vec<String>, TooLarge> {
    let parameters = term.parameters();
    let count = parameters.map_or_else(|| term.arity(), <[String]>::len);
    let wires = Wires { count, names: parameters.unwrap_or_default() };
    let listed = parameters.map(|names| format!(": {}", names::variables(count, names).join(", ")));
    let manual = format!(
        "/* Each runs in place on {}{}.\n   Unless it returns RPP_OK, it leaves them as they were. */",
        counted(count, "wire"),
        listed.unwrap_or_default()
    );
    let signatures = functions.each_ref().map(|name| format!("int {name}(int64_t *wires)"));
    let mut parts =
        vec![format!("#include <stdint.h>\n\n{STATUSES}"), declarations(&manual, &signatures)];
    if !matches!(unit, Unit::Header) {
        let form = lower(program, term, parameters.is_some(), false).ok_or(TooLarge::CRegisters)?;
        let mut writer =
            Writer::new(&form, vec!["RPP_BROKEN_PROMISE".to_owned(); form.promises.len()], 0);
        let mut code = Vec::new();
        for (name, backwards) in functions.iter().zip([false, true]) {
            code.push(format!(
                "int {name}{}",
                wires.function(operations(&form, backwards)?, &mut writer)
            ));
        }
        let code = code.join("\n\n");
        let known =
            names::definitions(RUNTIME).chain(names::borrowed(&writer.routines.definitions));
        parts.extend(names::needed(&code, known).into_iter().map(str::to_owned));
        parts.push(code);
    }
    if let Unit::Program(defaults) = unit {
        parts.push(driver::on_wires(functions, wires.names, count..term.arity(), defaults));
    }
    Ok(parts)
}

fn on_values(
    program: &Program,
    term: &Term,
    checked: &CheckedProcedure,
    functions: &[String; 2],
    unit: Unit<'_>,
) -> Result<Vec<String>, Refusal> {
    let (source, parameters) = (&checked.source, interface::parameters(checked));
    if parameters.iter().any(|parameter| parameter.holds.width.is_some_and(|width| width > 64)) {
        return Err(Refusal::WideWord(term.procedure().expect("it is one").declared));
    }
    let signatures = functions.each_ref().map(|name| interface::signature(name, &parameters));
    let mut parts = vec![
        format!("#include <stddef.h>\n#include <stdint.h>\n\n{STATUSES}\n\n{TYPES}"),
        declarations(MANUAL, &signatures),
    ];
    if !matches!(unit, Unit::Header) {
        parts.push(procedure::definitions(
            program,
            source,
            term.is_inverted(),
            functions,
            &parameters,
        )?);
    }
    if let Unit::Program(defaults) = unit {
        let names = &source.variables[..source.parameters];
        parts.push(driver::on_values(functions, names, &parameters, defaults));
    }
    Ok(parts)
}

fn declarations(manual: &str, [forwards, backwards]: &[String; 2]) -> String {
    format!(
        "#ifdef __cplusplus\nextern \"C\" {{\n#endif\n\n{manual}\n{forwards};\n{backwards};\n\n\
         #ifdef __cplusplus\n}}\n#endif"
    )
}
