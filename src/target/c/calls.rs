//! Calls: a routine is written in place, or as a C function for each pattern of zeros it is given.

use std::rc::Rc;

use super::frame::Frame;
use super::names;
use super::routines::{Function, Passing};
use super::statements::Writer;
use super::values::Known;
use crate::engine::form::{Call, Reg, RoutineId};
use crate::target::is_tiny;

/// Below this many open blocks every routine is a function.
const MAX_DEPTH: usize = 10;
/// After this many functions for one routine, further calls share one that assumes nothing.
const MAX_VERSIONS: usize = 8;

impl Writer<'_> {
    pub fn call(&mut self, frame: &mut Frame, call: &Call) {
        let (id, routine) = (call.routine, &self.form[call.routine]);
        for shortcut in &routine.shortcuts {
            if self
                .open_guards(frame, shortcut, &call.registers)
                .is_some_and(|open| open.is_empty())
            {
                return self.shortcut(frame, shortcut, &call.registers);
            }
        }
        let is_called_once = [id, id.inverse()].iter().all(|id| self.routines.callers[id.0] <= 1);
        if is_tiny(routine) || (is_called_once && frame.depth < MAX_DEPTH) {
            self.inline(frame, call);
        } else {
            self.call_function(frame, call);
        }
    }

    fn call_function(&mut self, frame: &mut Frame, call: &Call) {
        let zeros: Vec<bool> =
            call.registers.iter().map(|&at| frame.known(at) == Some(0)).collect();
        let mut key = (call.routine, zeros);
        if !self.routines.written.contains_key(&key)
            && self.routines.versions[call.routine.0] >= MAX_VERSIONS
        {
            key.1.fill(false);
        }
        let function = self.routines.written.get(&key).cloned().unwrap_or_else(|| {
            let function = Rc::new(self.function(key.0, &key.1));
            self.routines.versions[key.0.0] += 1;
            self.routines.written.insert(key.clone(), Rc::clone(&function));
            function
        });
        let mut arguments = Vec::new();
        for (register, &variable) in call.registers.iter().enumerate() {
            match function.passing[register] {
                Passing::Omitted => {}
                Passing::Value => arguments.push(frame.operand(variable)),
                Passing::Pointer => {
                    frame.forget(variable, &mut self.values);
                    arguments.push(format!("&{}", frame.names[variable]));
                }
            }
            if let Some(number) = function.results[register] {
                frame.values[variable] = Known::Number(number);
            }
        }
        frame.line(format!("TRY({}({}));", function.name, arguments.join(", ")));
    }

    fn function(&mut self, routine: RoutineId, zeros: &[bool]) -> Function {
        let registers: Vec<Reg> = Reg::all(zeros.len()).collect();
        let start: Vec<Known> = zeros
            .iter()
            .map(|&zero| if zero { Known::Number(0) } else { self.values.unknown() })
            .collect();
        let mut frame = Frame::new(names::variables(zeros.len(), &[]), start.clone());
        self.inline(&mut frame, &Call { routine, registers: registers.clone() });

        let results: Vec<Option<i64>> = registers.iter().map(|&at| frame.known(at)).collect();
        let (mut passing, mut parameters) = (Vec::new(), Vec::new());
        for register in 0..registers.len() {
            if results[register].is_none() && frame.values[register] != start[register] {
                frame.line(format!("*p{register} = r{register};"));
                parameters.push(format!("int64_t *p{register}"));
                passing.push(Passing::Pointer);
            } else if zeros[register] {
                passing.push(Passing::Omitted);
            } else {
                parameters.push(format!("int64_t r{register}"));
                passing.push(Passing::Value);
            }
        }
        let body = frame.finish(|variable| match passing.get(variable) {
            Some(Passing::Value) => None,
            Some(Passing::Pointer) => Some(format!("*p{variable}")),
            _ => Some("0".to_owned()),
        });
        let name = format!("routine{}", self.routines.first + self.routines.definitions.len());
        let parameters =
            if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
        let definition = format!("static int {name}({parameters}) {{\n{body}}}");
        self.routines.definitions.push((name.clone(), definition));
        Function { name, passing, results }
    }
}
