//! Runs the flow form, and panics at whatever the form says cannot happen.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::algebra::{self, Cells, Int};
use crate::engine::flow::*;
use crate::limits::Meter;
use crate::procedure::{Interpreter, Run};
use crate::program::{Procedure, Procedures};

pub struct Machine<'a> {
    flow: &'a Flow,
    procedures: &'a Procedures,
    /// A cell that has not been written has no value.
    memories: Vec<Vec<Option<i64>>>,
    frames: Vec<Frame<'a>>,
    /// How many statements that can exit are passed before one is made to.
    pub patience: usize,
    pub passed: usize,
    steps: usize,
    /// In an independent loop: for each cell, the last round to use it and whether any wrote it.
    uses: Option<FxHashMap<(usize, i64), (i64, bool)>>,
    counter: i64,
    /// Likewise where each load or store was, less its stride times the counter.
    origins: FxHashMap<Cell, i64>,
}

struct Frame<'a> {
    function: &'a Function,
    values: Vec<Option<i64>>,
    lists: Vec<Option<usize>>,
    /// Of the call that it is making, or of its exit.
    resume: Option<Arc<Resume>>,
}

enum Halt<'a> {
    Break,
    Exit(&'a Exit),
}

fn bits(number: &Int, width: Option<usize>) -> Option<i64> {
    if width.is_some() {
        u64::try_from(number).ok().map(|it| it as i64)
    } else {
        number.try_into().ok()
    }
}

fn number(bits: i64, width: Option<usize>) -> Int {
    if width.is_some() { (bits as u64).into() } else { bits.into() }
}

impl<'a> Machine<'a> {
    /// None if an argument does not fit.
    pub fn new(
        flow: &'a Flow,
        procedures: &'a Procedures,
        entry: &Procedure,
        arguments: &[algebra::Value],
    ) -> Option<Self> {
        let (memories, frames, uses, origins) = Default::default();
        let (patience, passed, steps, counter) = (usize::MAX, 0, 0, 0);
        let mut machine = Machine {
            flow,
            procedures,
            memories,
            frames,
            patience,
            passed,
            steps,
            uses,
            counter,
            origins,
        };
        let mut given = Vec::new();
        for (argument, kind) in arguments.iter().zip(&entry.types) {
            given.push(match argument {
                algebra::Value::Number(number) => (None, vec![bits(number, kind.width)?]),
                algebra::Value::List(list) => {
                    let cells = list.cells.iter().map(|cell| bits(&cell, kind.width).map(Some));
                    machine.memories.push(cells.collect::<Option<_>>()?);
                    (
                        Some(machine.memories.len() - 1),
                        list.lengths.iter().map(|&it| it as i64).collect(),
                    )
                }
            });
        }
        machine.enter(0, given);
        Some(machine)
    }

    fn enter(&mut self, function: usize, given: Vec<(Option<usize>, Vec<i64>)>) {
        let function = &self.flow.functions[function];
        let (values, lists) =
            (vec![None; function.variables.len()], vec![None; function.lists.len()]);
        self.frames.push(Frame { function, values, lists, resume: None });
        assert_eq!(given.len(), function.parameters.len());
        for (parameter, (memory, numbers)) in function.parameters.iter().zip(given) {
            parameter.list().into_iter().for_each(|list| self.frame().lists[list.0] = memory);
            for (operand, number) in parameter.operands().iter().zip(numbers) {
                operand.var().into_iter().for_each(|var| self.set(var, number));
            }
        }
    }

    /// The parameters at the end, or the exit that is taken.
    pub fn run(&mut self, entry: &Procedure) -> Result<Vec<algebra::Value>, &'a Exit> {
        let function = self.frame().function;
        let mut values: Vec<Vec<i64>> =
            function.parameters.iter().map(|it| self.all(it.operands())).collect();
        match self.block(&function.body) {
            Ok(()) => function.results.iter().for_each(|&(at, it)| values[at][0] = self.get(it)),
            Err(Halt::Exit(exit)) => return Err(exit),
            Err(Halt::Break) => panic!("a break outside a loop"),
        }
        let value = |(at, numbers): (usize, &Vec<i64>)| match function.parameters[at].list() {
            Some(list) => self
                .list(0, list, &numbers.iter().map(|&it| it as usize).collect::<Vec<_>>())
                .into(),
            None => number(numbers[0], entry.types[at].width).into(),
        };
        Ok(values.iter().enumerate().map(value).collect())
    }

    /// After an exit.
    pub fn hand_over(&mut self, run: &mut Run) {
        let resume = self.frame().resume.clone().unwrap();
        resume.stores.iter().for_each(|&(cell, value)| self.store(cell, value));
        for (depth, frame) in self.frames.iter().enumerate() {
            let number = |operand| frame.get(operand);
            let list = &mut |list, lengths: &[usize]| self.list(depth, list, lengths);
            frame.resume.as_ref().unwrap().restore(run, &number, list);
        }
    }

    fn list(&self, depth: usize, list: ListId, lengths: &[usize]) -> algebra::List {
        let frame = &self.frames[depth];
        let (memory, width) =
            (&self.memories[frame.lists[list.0].unwrap()], frame.function.lists[list.0].width);
        let cells = memory[..lengths.iter().product()].iter().map(|it| number(it.unwrap(), width));
        algebra::List { lengths: lengths.into(), cells: cells.collect::<Cells>().stored_for(width) }
    }

    fn frame(&mut self) -> &mut Frame<'a> {
        self.frames.last_mut().unwrap()
    }

    fn get(&self, operand: Operand) -> i64 {
        self.frames.last().unwrap().get(operand)
    }

    fn all(&self, operands: &[Operand]) -> Vec<i64> {
        operands.iter().map(|&operand| self.get(operand)).collect()
    }

    fn set(&mut self, var: Var, value: i64) {
        let frame = self.frame();
        frame.values[var.0] = Some(frame.function.variables[var.0].size.cut(value));
    }

    fn holds(&self, Test(how, a, b): Test) -> bool {
        how.holds(self.get(a), self.get(b))
    }

    fn memory(&mut self, list: ListId) -> usize {
        self.frame().lists[list.0].expect("the list has been made")
    }

    fn cell(&mut self, cell: Cell, writes: bool) -> &mut Option<i64> {
        let (memory, at) = (self.memory(cell.list), self.get(cell.index).wrapping_add(cell.plus));
        if let Some(uses) = &mut self.uses {
            let (round, is_written) = uses.entry((memory, at)).or_insert((self.counter, writes));
            *is_written |= writes;
            assert!(*round == self.counter || !*is_written, "the rounds are not independent");
            if let Some(origin) =
                cell.stride.map(|it| at.wrapping_sub(it.wrapping_mul(self.counter)))
            {
                assert_eq!(
                    *self.origins.entry(cell).or_insert(origin),
                    origin,
                    "a stride is wrong"
                );
            }
        }
        &mut self.memories[memory][at as usize]
    }

    fn store(&mut self, cell: Cell, value: Operand) {
        let (value, width) = (self.get(value), self.frame().function.lists[cell.list.0].width);
        assert!(
            width.is_none_or(|width| u128::from(value as u64) >> width == 0),
            "no word is stored"
        );
        *self.cell(cell, true) = Some(value);
    }

    /// What it defines ends with it.
    fn inner(&mut self, block: &'a [Statement]) -> Result<(), Halt<'a>> {
        let result = self.block(block);
        if !matches!(result, Err(Halt::Exit(_))) {
            let own = block.iter().filter(|it| !matches!(it, Statement::Assign(..)));
            own.flat_map(Statement::defined).for_each(|var| self.frame().values[var.0] = None);
        }
        result
    }

    fn block(&mut self, block: &'a [Statement]) -> Result<(), Halt<'a>> {
        self.steps += 1 + block.len();
        assert!(self.steps < 20_000_000, "it does not end");
        for (at, statement) in block.iter().enumerate() {
            let is_last = matches!(statement, Statement::Exit(_) | Statement::Break);
            assert!(!is_last || at + 1 == block.len());
            self.passed += usize::from(statement.exit().is_some());
            if self.passed > self.patience || !self.statement(statement)? {
                let exit = statement.exit().unwrap();
                (self.frame().resume, self.uses) = (Some(Arc::clone(&exit.resume)), None);
                return Err(Halt::Exit(exit));
            }
        }
        Ok(())
    }

    /// False if it exits.
    fn statement(&mut self, statement: &'a Statement) -> Result<bool, Halt<'a>> {
        match statement {
            Statement::Let(var, op) => {
                let value = self.compute(*var, *op);
                self.set(*var, value);
            }
            Statement::Checked(var, how, a, b, _) => match self.signed(*how, *a, *b) {
                Some(value) => self.set(*var, value),
                None => return Ok(false),
            },
            Statement::Assign(var, value) => self.set(*var, self.get(*value)),
            Statement::Store(cell, value) => self.store(*cell, *value),
            Statement::Check(test, _) => return Ok(self.holds(*test)),
            Statement::Exit(_) => return Ok(false),
            Statement::If(test, then, otherwise) => {
                self.inner(if self.holds(*test) { then } else { otherwise })?
            }
            Statement::For(counted) => self.counted(counted)?,
            Statement::Loop(body) => loop {
                match self.inner(body) {
                    Err(Halt::Break) => break,
                    other => other?,
                }
            },
            Statement::Break => return Err(Halt::Break),
            Statement::Make(list, cells, _) => {
                self.memories.push(vec![Some(0); self.get(*cells) as usize]);
                self.frame().lists[list.0] = Some(self.memories.len() - 1);
            }
            Statement::Free(list) => drop(self.frame().lists[list.0].take().unwrap()),
            Statement::Reserve(list, length, _) => {
                let (memory, length) = (self.memory(*list), self.get(*length) as usize);
                assert!(length <= self.memories[memory].len());
                self.memories[memory].truncate(length);
                self.memories[memory].push(None);
            }
            Statement::Swap(a, b, cells) => {
                let (is_stack, a, b) =
                    (self.frame().function.lists[a.0].is_stack, self.memory(*a), self.memory(*b));
                assert!(
                    is_stack
                        || [a, b].map(|it| self.memories[it].len() as i64) == [self.get(*cells); 2]
                );
                self.memories.swap(a, b);
            }
            Statement::Call(call) => self.call(call)?,
            Statement::Foreign(code, inputs, results, _) => {
                return Ok(self.foreign(code, inputs, results).is_some());
            }
        }
        Ok(true)
    }

    fn signed(&self, how: Binary, a: Operand, b: Operand) -> Option<i64> {
        let (a, b) = (self.get(a), self.get(b));
        match how {
            Binary::Add => a.checked_add(b),
            Binary::Sub => a.checked_sub(b),
            Binary::Mul => a.checked_mul(b),
            _ => panic!("{how:?} is checked"),
        }
    }

    fn compute(&mut self, var: Var, op: Op) -> i64 {
        let Variable { size, is_signed, .. } = self.frame().function.variables[var.0];
        match op {
            Op::Copy(a) => self.get(a),
            Op::Binary(how @ (Binary::Add | Binary::Sub | Binary::Mul), a, b) if is_signed => {
                self.signed(how, a, b).expect("a signed variable does not overflow")
            }
            Op::Binary(how, a, b) => {
                how.apply(size, self.get(a), self.get(b)).expect("it does not trap")
            }
            Op::Select(test, then, otherwise) => {
                [self.get(otherwise), self.get(then)][usize::from(self.holds(test))]
            }
            Op::Load(cell) => self.cell(cell, false).expect("the cell has been written"),
            Op::Sqrt(a) => self.get(a).isqrt(),
            Op::MulMod(a, b, m) => {
                let [a, b, m] = [a, b, m].map(|it| u128::from(self.get(it) as u64));
                (a * b % m) as i64
            }
        }
    }

    fn counted(&mut self, counted: &'a For) -> Result<(), Halt<'a>> {
        let (from, to) = (self.get(counted.from), self.get(counted.to));
        (self.uses, self.origins) =
            (counted.is_independent.then(Default::default), Default::default());
        for (up, down) in (from..to).zip((from..to).rev()) {
            self.counter = if counted.downwards { down } else { up };
            self.set(counted.counter, self.counter);
            self.inner(&counted.body).inspect_err(|halt| assert!(matches!(halt, Halt::Exit(_))))?;
            assert_eq!((from, to), (self.get(counted.from), self.get(counted.to)));
        }
        self.uses = None;
        Ok(())
    }

    fn call(&mut self, call: &'a Call) -> Result<(), Halt<'a>> {
        assert!(call.during.stores.is_empty());
        self.frame().resume = Some(Arc::clone(&call.during));
        let given = call
            .arguments
            .iter()
            .map(|it| (it.list().map(|it| self.memory(it)), self.all(it.operands())));
        let given = given.collect();
        self.enter(call.function, given);
        let function = self.frame().function;
        self.block(&function.body)?;
        let results: Vec<i64> = function.results.iter().map(|&(_, it)| self.get(it)).collect();
        self.frames.pop();
        assert_eq!(results.len(), call.results.len());
        call.results.iter().zip(results).for_each(|(&var, result)| self.set(var, result));
        Ok(())
    }

    fn foreign(&mut self, code: &Foreign, inputs: &[Operand], results: &[Var]) -> Option<()> {
        let Foreign::Term(term) = code else { panic!("no statement was claimed") };
        let mut wires: Vec<Int> = inputs.iter().map(|&it| self.get(it).into()).collect();
        wires.resize(term.arity().max(inputs.len()), Int::ZERO);
        let (procedures, meter) = (self.procedures, &mut Meter::default());
        Interpreter { procedures, meter, promises_in_terms: true }.ev(term, &mut wires).ok()?;
        wires[inputs.len()..].iter().all(Int::is_zero).then_some(())?;
        results
            .iter()
            .zip(&wires)
            .try_for_each(|(&var, wire)| bits(wire, None).map(|it| self.set(var, it)))
    }
}

impl Frame<'_> {
    fn get(&self, operand: Operand) -> i64 {
        match operand {
            Operand::Var(var) => self.values[var.0].unwrap_or_else(|| panic!("{var} has no value")),
            Operand::Const(number) => number,
        }
    }
}
