//! Runs single stages through the engine, so that huge values cost what they do in `rpp run`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Statement;
use crate::algebra::Value;
use crate::engine::{Engine, Options, Stop};
use crate::limits::Meter;
use crate::procedure::{self, Excerpt};
use crate::program::{CheckedProcedure, Command, Program};
use crate::term::{Int, Name, NodeId, Term, View, ev};

pub struct Runner<'a> {
    pub program: &'a Program,
    pub meter: Meter,
    /// Each term is kept so that its node's identity stays its own.
    engines: FxHashMap<NodeId, (Term, Engine)>,
    pieces: Vec<Runnable>,
    /// By the address of a statement, which the program keeps alive, and by what is run of it.
    known_pieces: FxHashMap<(usize, Portion), Piece>,
}

/// Some statements that a [`Runner`] has made a procedure of.
#[derive(Clone, Copy)]
pub struct Piece(usize);

#[derive(PartialEq, Eq, Hash)]
enum Portion {
    Whole,
    Rounds { backwards: bool },
}

struct Runnable {
    arguments: Vec<usize>,
    /// Forwards and backwards.
    engines: [Engine; 2],
}

impl<'a> Runner<'a> {
    pub fn new(program: &'a Program, meter: Meter) -> Runner<'a> {
        let (engines, pieces, known_pieces) = Default::default();
        Runner { program, meter, engines, pieces, known_pieces }
    }

    /// Runs a term on the wires from `first` on. If it stops early, it has changed nothing.
    pub fn run(&mut self, term: &Term, first: usize, wires: &mut [Int]) -> Result<(), Stop> {
        let wires = &mut wires[first..first + term.arity()];
        let compound =
            matches!(term.view(), View::Co(_) | View::Pa(_) | View::It(_) | View::If(..));
        if !compound && term.note().is_none() {
            self.meter.spend(1)?;
            ev(term, wires);
            return Ok(());
        }
        let (_, engine) = self
            .engines
            .entry(term.node_id())
            .or_insert_with(|| (term.clone(), engine(self.program, term)));
        let mut copy = wires.to_vec();
        engine.run(&mut copy, &mut self.meter)?;
        wires.swap_with_slice(&mut copy);
        Ok(())
    }

    /// Runs the body of a loop `count` times, whatever its counter holds. A negative count undoes
    /// as many rounds.
    pub fn run_rounds(
        &mut self,
        term: &Term,
        first: usize,
        count: Int,
        wires: &mut [Int],
    ) -> Result<(), Stop> {
        let backwards = count < Int::ZERO;
        let count = if backwards { -count } else { count };
        let counter = std::mem::replace(&mut wires[first], count);
        let outcome = self.run(&term.inverted_if(backwards), first, wires);
        wires[first] = counter;
        outcome
    }

    pub fn statement(&mut self, statement: &Statement) -> Piece {
        self.piece(statement, Portion::Whole, || statement.command().clone())
    }

    /// `write` gives a statement that runs some rounds of this loop.
    pub fn rounds(&mut self, statement: &Statement, write: impl FnOnce() -> Command) -> Piece {
        self.piece(statement, Portion::Rounds { backwards: statement.backwards }, write)
    }

    /// Runs a piece on the variables of its procedure, and on further ones that it only reads. If it
    /// stops early, it has changed nothing.
    pub fn run_piece(
        &mut self,
        Piece(index): Piece,
        backwards: bool,
        variables: &mut [Value],
        further: &[Int],
    ) -> Result<(), Stop> {
        let Runnable { arguments, engines } = &mut self.pieces[index];
        let value = |&at: &usize| match at.checked_sub(variables.len()) {
            Some(at) => further[at].clone().into(),
            None => variables[at].clone(),
        };
        let mut copy: Vec<Value> = arguments.iter().map(value).collect();
        self.meter.spend(work_to_read(&copy))?;
        engines[usize::from(backwards)].run_values(&mut copy, &mut self.meter)?;
        for (&at, value) in arguments.iter().zip(copy) {
            if let Some(variable) = variables.get_mut(at) {
                *variable = value;
            }
        }
        Ok(())
    }

    fn piece(
        &mut self,
        statement: &Statement,
        portion: Portion,
        write: impl FnOnce() -> Command,
    ) -> Piece {
        let key = (std::ptr::from_ref(statement.command()).addr(), portion);
        *self.known_pieces.entry(key).or_insert_with(|| {
            self.pieces.push(Runnable::new(self.program, statement, write()));
            Piece(self.pieces.len() - 1)
        })
    }
}

impl Runnable {
    /// The engine runs what a program declares, so a copy of the program declares this.
    fn new(program: &Program, statement: &Statement, command: Command) -> Runnable {
        let (mut program, declared) = (program.clone(), command.span);
        let Excerpt { procedure, arguments } =
            procedure::excerpt(&statement.procedure.source, &[command]);
        let parameters = Some(procedure.variables[..arguments.len()].to_vec());
        let name = Name { text: procedure.name.clone(), declared, arguments: vec![], parameters };
        let changes = vec![true; arguments.len()];
        let checked = Arc::new(CheckedProcedure::new(procedure, changes, &program.procedures));
        program.procedures.insert(declared, checked.clone());
        let term = procedure::term(&program, &checked, name);
        Runnable { arguments, engines: [engine(&program, &term), engine(&program, &term.inv())] }
    }
}

pub fn engine(program: &Program, term: &Term) -> Engine {
    Engine::new(program, term, Options { check_promises: true, ..Options::default() })
}

/// What copying or comparing these costs, in the units of a [`Meter`].
pub fn work_to_read(values: &[Value]) -> u64 {
    let cells = |value: &Value| if let Value::List(list) = value { list.cells.len() } else { 0 };
    values.iter().map(cells).sum::<usize>() as u64 / 8
}
