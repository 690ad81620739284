//! Runs terms and procedures, with the results of `ev` and `exec` and at the cost of the arithmetic.
//!
//! A term or a plain procedure is lowered to the register [`form`], which the `machine` interprets.
//! `looping` hands a long loop to `learn`, which jumps over rounds, or to `native`, which compiles
//! them. Any other procedure runs on the machine of `exec`, from which `drive` takes the long
//! stretches. Nothing here knows a library name or the shape of any term. docs/engine.md tells the
//! whole story.

mod arithmetic;
mod drive;
#[cfg_attr(not(feature = "native"), allow(dead_code, reason = "only native code resumes a run"))]
pub mod flow;
pub mod form;
pub mod graph;
mod learn;
mod looping;
mod lowered;
mod machine;
#[cfg_attr(not(feature = "native"), path = "no_native.rs")]
mod native;
mod rounds;
mod simplified;
mod stats;
mod terms;
mod undo;

use drive::{Driver, Setting, each_command};
use form::RegisterForm;
use lowered::Lowered;
use smallvec::SmallVec;
use stats::Report;

use crate::algebra::Value;
use crate::limits::Meter;
pub use crate::procedure::Stop;
use crate::procedure::{Interpreter, Output, Run};
use crate::program::{Action, CheckedProcedure, Program};
use crate::source::Sources;
use crate::term::{Int, Term};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Step by step: `exec` for a procedure, and Figure 5 for a term.
    pub reference: bool,
    /// Stop at a procedure's broken promise. Otherwise the run goes on, as `ev` does.
    pub check_promises: bool,
}

/// A term made ready to run many times. What one run learns or compiles serves the next.
pub struct Engine {
    program: Program,
    term: Term,
    options: Options,
    /// From the term, and from a procedure's statements, each once a run has needed it. There is
    /// none for the reference engine, nor past the limit on registers.
    lowered: [Option<Option<Lowered>>; 2],
    /// For statements that have no such form.
    driver: Option<Box<Driver>>,
}

impl Engine {
    pub fn new(program: &Program, term: &Term, options: Options) -> Engine {
        let (program, term) = (program.clone(), term.clone());
        Engine { program, term, options, lowered: [None, None], driver: None }
    }

    /// There must be at least as many wires as the term's arity, or, if promises are checked, just
    /// a procedure's parameters. After a stop they mean nothing.
    pub fn run(&mut self, wires: &mut [Int], meter: &mut Meter) -> Result<(), Stop> {
        let procedures = self.options.check_promises.then_some(&self.program.procedures);
        let Some(checked) = procedures.and_then(|all| all.run_by(&self.term, wires)) else {
            return self.run_term(wires, meter);
        };
        let wires = &mut wires[..checked.source.parameters];
        let values = |wires: &[Int]| wires.iter().cloned().map(Value::Number).collect::<Vec<_>>();
        let Some(lowered) = self.lowered(true) else {
            let mut values = values(wires);
            self.run_statements(&mut values, Setting::default(), meter)?;
            wires.iter_mut().zip(&values).for_each(|(wire, value)| wire.clone_from(value.number()));
            return Ok(());
        };
        let start =
            (!lowered.form.promises.is_empty()).then(|| SmallVec::<[Int; 8]>::from(&*wires));
        match (lowered.run(wires, meter), start) {
            // The register form knows nothing of the calls that led to a promise, but `exec` does.
            (Err(broken @ Stop::Broken(_)), Some(start)) if self.makes_calls() => {
                let setting = Setting { is_known_to_break: true, output: None };
                let found = self.run_statements(&mut values(&start), setting, meter).err();
                Err(found.filter(|stop| matches!(stop, Stop::Broken(_))).unwrap_or(broken))
            }
            (result, _) => result,
        }
    }

    /// Runs a procedure on a value of the right type for each parameter, and checks its promises.
    /// After a stop they mean nothing.
    pub fn run_values(&mut self, values: &mut [Value], meter: &mut Meter) -> Result<(), Stop> {
        if !self.procedure().is_some_and(|checked| checked.is_plain) {
            return self.run_statements(values, Setting::default(), meter);
        }
        let mut wires: Vec<Int> = values.iter().map(|value| value.number().clone()).collect();
        self.run(&mut wires, meter)?;
        values.iter_mut().zip(wires).for_each(|(value, wire)| *value = wire.into());
        Ok(())
    }

    /// As [`Engine::run_values`], for a procedure that prints.
    pub fn run_printing(
        &mut self,
        values: &mut [Value],
        meter: &mut Meter,
        output: Output,
    ) -> Result<(), Stop> {
        self.run_statements(values, Setting { output: Some(output), ..Setting::default() }, meter)
    }

    fn run_term(&mut self, wires: &mut [Int], meter: &mut Meter) -> Result<(), Stop> {
        if let Some(lowered) = self.lowered(false) {
            return lowered.run(&mut wires[..lowered.form.width], meter);
        }
        let (procedures, promises_in_terms) =
            (&self.program.procedures, self.options.check_promises);
        Interpreter { procedures, meter, promises_in_terms }.ev(&self.term, wires)
    }

    fn run_statements(
        &mut self,
        values: &mut [Value],
        setting: Setting,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let Engine { program, term, options, driver, .. } = self;
        let procedures = &program.procedures;
        let source = &procedures.of(term).expect("the term is a procedure's").source;
        if options.reference {
            let mut run = Run::new(procedures, source, term.is_inverted(), values);
            run.output = setting.output.map(|output| output as Output);
            while run.step(meter)? {}
            run.give_back(values);
            return Ok(());
        }
        let whole = (source, term.is_inverted());
        driver.get_or_insert_default().run(program, whole, values, setting, meter)
    }

    fn makes_calls(&self) -> bool {
        let (body, mut found) = (self.procedure().map_or(&[][..], |it| &it.source.body), false);
        each_command(body, &mut |command| found |= matches!(command.action, Action::Call { .. }));
        found
    }

    fn procedure(&self) -> Option<&CheckedProcedure> {
        self.program.procedures.of(&self.term).map(|checked| &**checked)
    }

    fn lowered(&mut self, as_procedure: bool) -> Option<&mut Lowered> {
        let Engine { program, term, options, lowered, .. } = self;
        let lowered = lowered[usize::from(as_procedure)].get_or_insert_with(|| {
            let lower =
                if as_procedure { RegisterForm::of_procedure } else { RegisterForm::of_term };
            let kept = form::Options { keep_promises: options.check_promises, small_words: false };
            let form = (!options.reference).then(|| lower(program, term, kept)).flatten()?;
            Some(Lowered::new(form))
        });
        lowered.as_mut()
    }

    /// What the runs so far did with each loop, one to a line.
    pub fn stats(&self, sources: &Sources) -> Vec<String> {
        let mut report = Report::default();
        for lowered in self.lowered.iter().flatten().flatten() {
            report.add_form(&lowered.form, &lowered.memory.stats);
        }
        // Beside a form of the whole procedure, the driver has only looked for a broken promise.
        if let (Some(driver), Some(checked), None | Some(None)) =
            (&self.driver, self.procedure(), &self.lowered[1])
        {
            driver.report(&self.program, &checked.source, &mut report);
        }
        let mut lines = report.lines(sources);
        if self.options.reference || matches!(self.lowered[0], Some(None)) {
            lines.push("every loop: iterated by the reference engine".to_owned());
        }
        lines
    }
}

#[cfg(test)]
mod tests;
