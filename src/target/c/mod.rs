//! Terms as C11, by way of the engine's register form, with its closed forms and shortcuts.
//!
//! A compiled function works on local copies of the wires and stores them last, so that an error
//! leaves the caller's wires as they were. All arithmetic is checked by `runtime.c`.

mod calls;
mod driver;
mod expression;
mod frame;
mod liveness;
mod names;
mod reserved;
mod routines;
mod statements;
mod values;

use frame::Frame;
use liveness::INDENT;
pub use names::{default_name, is_function_name};
use statements::Writer;
use values::Known;

use super::{TooLarge, lower};
use crate::engine::form::{Op, RegisterForm};
use crate::limits::MAX_C_OPERATIONS;
use crate::program::{Program, counted};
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
    /// Those, and a `main` that runs on these wires when it is given none.
    Program(&'a [i64]),
}

/// The functions are called `name` and `name_inverse`. A procedure's wires are its parameters.
pub fn compile(
    program: &Program,
    term: &Term,
    title: &str,
    name: &str,
    unit: Unit<'_>,
) -> Result<String, TooLarge> {
    let parameters = term.parameters();
    let interface = Interface {
        names: [name.to_owned(), format!("{name}_inverse")],
        parameters,
        wires: parameters.map_or_else(|| term.arity(), <[String]>::len),
    };
    let title = title.replace("*/", "* /").replace("/*", "/ *").replace("??", "? ?");
    let mut parts = vec![format!("/* {title}, compiled by rpp. */"), interface.declarations()];
    if !matches!(unit, Unit::Header) {
        let form = lower(program, term, parameters.is_some(), false).ok_or(TooLarge::CRegisters)?;
        let routines = form.reachable().into_iter().map(|id| form[id].ops.len());
        if form.main.len() + routines.sum::<usize>() > MAX_C_OPERATIONS {
            return Err(TooLarge::COperations);
        }
        parts.push(interface.definitions(&form));
    }
    if let Unit::Program(defaults) = unit {
        parts.push(driver::driver(
            &interface.names,
            parameters.unwrap_or_default(),
            interface.wires..term.arity(),
            defaults,
        ));
    }
    Ok(parts.join("\n\n") + "\n")
}

struct Interface<'a> {
    names: [String; 2],
    parameters: Option<&'a [String]>,
    /// How many of the registers the caller gives. The others start as 0.
    wires: usize,
}

impl Interface<'_> {
    fn variables(&self, count: usize) -> Vec<String> {
        names::variables(count, self.parameters.unwrap_or_default())
    }

    fn declarations(&self) -> String {
        let [forwards, backwards] = &self.names;
        let listed = if self.parameters.is_some() {
            format!(": {}", self.variables(self.wires).join(", "))
        } else {
            String::new()
        };
        format!(
            "#include <stdint.h>\n\n{STATUSES}\n\n\
             #ifdef __cplusplus\nextern \"C\" {{\n#endif\n\n\
             /* Each runs in place on {}{listed}.\n   \
             Unless it returns RPP_OK, it leaves them as they were. */\n\
             int {forwards}(int64_t *wires);\n\
             int {backwards}(int64_t *wires);\n\n\
             #ifdef __cplusplus\n}}\n#endif",
            counted(self.wires, "wire")
        )
    }

    fn definitions(&self, form: &RegisterForm) -> String {
        let mut writer = Writer::new(form);
        let forwards = self.function(&self.names[0], form.main.iter().cloned(), &mut writer);
        let backwards =
            self.function(&self.names[1], form.main.iter().rev().map(Op::inverse), &mut writer);
        let functions = format!("{forwards}\n\n{backwards}");
        let routines =
            writer.routines.definitions.iter().map(|(name, text)| (&name[..], &text[..]));
        let mut parts = names::needed(&functions, routines);
        parts.push(&functions);
        parts.join("\n\n")
    }

    fn function(
        &self,
        name: &str,
        ops: impl Iterator<Item = Op>,
        writer: &mut Writer<'_>,
    ) -> String {
        let width = writer.form.width;
        let given = |variable| {
            if variable < self.wires { writer.values.unknown() } else { Known::Number(0) }
        };
        let start: Vec<Known> = (0..width).map(given).collect();
        let mut frame = Frame::new(self.variables(width), start.clone());
        writer.ops(&mut frame, ops);
        for (wire, old) in start.iter().enumerate().take(self.wires) {
            if frame.values[wire] != *old {
                frame.line(format!("wires[{wire}] = {};", frame.operand(wire.into())));
            }
        }
        let mut body = frame.finish(|at| {
            Some(if at < self.wires { format!("wires[{at}]") } else { "0".to_owned() })
        });
        if !body.contains("wires[") {
            body.insert_str(0, &format!("{INDENT}(void)wires;\n"));
        }
        format!("int {name}(int64_t *wires) {{\n{body}}}")
    }
}
