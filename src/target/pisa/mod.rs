//! A term or a procedure as a garbage-free program in the portable subset of PISA.
//!
//! The wires begin and end in the `DATA` cells `w0`, `w1`, …, and every register ends as 0.
//!
//! There are two passes. `form` and `statements` lower to [`steps`], which is PISA with any number of
//! registers; both use `expression`, and that uses `numbers`, `words` and `routines`. `emit` then
//! gives the wires their registers.

mod arithmetic;
mod bounds;
mod builder;
mod code;
mod emit;
mod expression;
mod form;
mod formulas;
mod functions;
mod layout;
mod lists;
mod numbers;
mod places;
mod program;
mod routines;
mod scope;
mod signature;
mod statements;
mod steps;
mod subroutines;
mod updates;
mod words;

use std::sync::Arc;

use builder::Builder;
use emit::Emitter;
use form::Form;
use program::Data;
use steps::Routine;
use subroutines::{Source, Subroutine, Subroutines};

use super::{TooLarge, lower, lowering_options, prepare};
use crate::algebra::{Expr, Value};
use crate::engine::form::RegisterForm;
use crate::limits::{MAX_PISA_CELLS, MAX_PISA_WIRES};
use crate::pisa::{HEADER, NO_WRAP};
use crate::program::{CheckedProcedure, Diagnostic, Procedure, Program, Shape};
use crate::source::Span;
use crate::term::Term;

type Compiled<T> = Result<T, Diagnostic>;

/// A program that runs the term on the values and prints the wires, or a procedure's parameters. A
/// procedure that is not plain must be given a value of the right type for each of those.
pub fn compile(program: &Program, term: &Term, title: &str, values: &[Value]) -> Compiled<String> {
    let compiler = Compiler { program, b: Builder::default(), subroutines: Subroutines::default() };
    let text = match program.procedures.of(term).filter(|checked| !checked.is_plain) {
        Some(checked) => compiler.procedure(term, checked, values)?,
        None => compiler.plain(term, values)?,
    };
    Ok(format!("{HEADER}\n{NO_WRAP}\n;; {}, compiled by rpp.\n{text}", code::shortened(title)))
}

struct Compiler<'a> {
    program: &'a Program,
    b: Builder,
    subroutines: Subroutines,
}

impl Compiler<'_> {
    fn plain(&self, term: &Term, values: &[Value]) -> Compiled<String> {
        let parameters = term.parameters();
        let data = Data::of_wires(values, parameters.unwrap_or_default())?;
        // A procedure is its term where an ancilla does not start as 0.
        let as_procedure = parameters
            .is_some_and(|names| values.iter().skip(names.len()).all(|it| *it == Value::ZERO));
        if !as_procedure && term.arity() > MAX_PISA_WIRES {
            return Err(TooLarge::PisaWires.into());
        }
        let lowered = lower(self.program, term, as_procedure, true).ok_or(TooLarge::PisaCells)?;
        let form = Form::new(&self.b, &self.subroutines, &lowered);
        let (main, printed) = (form.main(), lowered.width.max(values.len()));
        let subroutines = self.shared_by(&form);
        self.finish(data, &main, parameters.map_or(printed, <[String]>::len), &subroutines)
    }

    fn procedure(
        &self,
        term: &Term,
        checked: &Arc<CheckedProcedure>,
        values: &[Value],
    ) -> Compiled<String> {
        let (b, procedures, procedure) = (&self.b, &self.program.procedures, &checked.source);
        let declared = term.procedure().expect("it is one").declared;
        refuse_unsupported(procedure, declared)?;
        let data = Data::of_arguments(procedure, values)?;
        let source = Source::Procedure(checked.clone(), declared);
        let label = self.subroutines.label(source, Some(&procedure.name));
        let call = |wires: &[_]| b.call(label, wires, term.is_inverted());
        let main = program::call_and_print(b, procedure, values, call);

        let (mut written, mut plain, mut terms) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(subroutine) = self.subroutines.next() {
            let routine = match &subroutine.source {
                Source::Procedure(checked, declared) => {
                    refuse_unsupported(&checked.source, *declared)?;
                    statements::lower(b, &self.subroutines, procedures, &checked.source)
                }
                Source::Function(function) => functions::lower(b, &self.subroutines, function),
                Source::Plain(_, given) if *given > MAX_PISA_WIRES => {
                    return Err(TooLarge::PisaWires.into());
                }
                Source::Plain(term, given) => {
                    let is_term = procedures.of(term).is_none();
                    terms.push(if is_term { prepare(self.program, term) } else { term.clone() });
                    plain.push((*given, subroutine));
                    continue;
                }
                Source::Shared(_) => unreachable!("there is no register form yet"),
            };
            written.push((subroutine, routine));
        }

        // One register form for all plain callees, so that they share their parts.
        let lowered = RegisterForm::of_callees(self.program, &terms, lowering_options(true));
        let lowered = lowered.ok_or(TooLarge::PisaCells)?;
        let form = Form::new(b, &self.subroutines, &lowered);
        for (number, (given, subroutine)) in plain.into_iter().enumerate() {
            written.push((subroutine, form.callee(number, given)));
        }
        written.extend(self.shared_by(&form));
        self.finish(data, &main, 0, &written)
    }

    /// The subroutines that a register form has called for.
    fn shared_by(&self, form: &Form) -> Vec<(Subroutine, Routine)> {
        let lower = |subroutine: Subroutine| {
            let routine = match &subroutine.source {
                Source::Shared(id) => form.shared(*id),
                Source::Function(function) => {
                    functions::lower(&self.b, &self.subroutines, function)
                }
                _ => unreachable!("a register form holds all that it calls, but for functions"),
            };
            (subroutine, routine)
        };
        std::iter::from_fn(|| self.subroutines.next()).map(lower).collect()
    }

    /// After `main`, the program prints its first wires.
    fn finish(
        &self,
        data: Data,
        main: &Routine,
        printed: usize,
        subroutines: &[(Subroutine, Routine)],
    ) -> Compiled<String> {
        let widths = subroutines.iter().map(|(_, routine)| routine.width);
        let width = widths.fold(main.width.max(data.wires()), usize::max);
        if width > MAX_PISA_WIRES {
            return Err(TooLarge::PisaWires.into());
        }
        let mut emitter = Emitter::new(&self.program.sources);
        emitter.main(main);
        program::print_wires(&mut emitter.code, printed);
        emitter.code.op("FINISH");
        for (Subroutine { label, name, .. }, routine) in subroutines {
            emitter.subroutine(label, name, routine, false);
        }
        for built_in in routines::BUILT_IN {
            if emitter.called.contains(built_in.label) {
                let routine = self.b.routine(0, || (built_in.write)(&self.b));
                emitter.subroutine(built_in.label, built_in.heading, &routine, true);
            }
        }
        for (label, why) in [routines::OVERFLOW, routines::STACK_FULL] {
            if emitter.called.contains(label) {
                emitter.overflow(label, why);
            }
        }
        if self.b.is_full() || width + emitter.code.cells() + data.list_cells() > MAX_PISA_CELLS {
            return Err(TooLarge::PisaCells.into());
        }
        Ok(data.around(width, emitter.code))
    }
}

fn refuse_unsupported(procedure: &Procedure, declared: Span) -> Compiled<()> {
    for (name, ty) in procedure.variables.iter().zip(&procedure.types) {
        if let Some(width) = ty.width.filter(|&width| width > words::BITS) {
            let message = format!("`{name}` is a `u{width}`, and a word of PISA has 32 bits");
            return Err(Diagnostic::error(declared, message).help("C has words of up to 64 bits"));
        }
        let Shape::Array(lengths) = &ty.shape else { continue };
        let mut can_change = false;
        let mut visit = |part: &Expr| match part {
            Expr::Length(place) => {
                can_change |= procedure.types[place.variable].shape == Shape::Stack
            }
            _ => can_change |= part.variable().is_some(),
        };
        lengths.iter().flatten().for_each(|length| length.walk(&mut visit));
        if can_change {
            let message = format!("the length of the local `{name}` reads a variable");
            let help = "for PISA it must be built from constants and the lengths of arrays";
            return Err(Diagnostic::error(declared, message).help(help));
        }
    }
    Ok(())
}
