//! A run of a procedure, a step at a time.
//!
//! Its stack is data, so that a deep recursion needs none of Rust's, a debugger can look at it, and
//! the engine can do some statements itself and hand the rest back. A call takes its arguments and
//! gives them back, which is passing by reference, since no two of them overlap.

use super::change::{Spots, Variables};
use super::stop::{Ran, Stop, TermWatcher};
use crate::algebra::{Int, Place, Value};
use crate::limits::{Limit, MAX_CALL_DEPTH, Meter};
use crate::procedure::effect::changed_arguments;
use crate::procedure::promise::{Fault, Spot, report};
use crate::program::{Action, Called, Callee, Command, Piece, Procedure, Procedures, Test};
use crate::source::Span;
use crate::term::{Term, ev_watched};

/// Is given each `Print` statement, with the variables of its procedure.
pub type Output<'a> = &'a mut dyn FnMut(&[Piece], &Procedure, &[Value]) -> Result<(), Limit>;

/// Runs a term on its wires as `ev` does, and stops at the promises in it.
pub type TermRunner<'a> = &'a mut dyn FnMut(&Term, &mut [Int], &mut Meter) -> Ran;

pub struct Run<'a> {
    pub procedures: &'a Procedures,
    /// As in [`Interpreter`](super::Interpreter).
    pub promises_in_terms: bool,
    pub output: Option<Output<'a>>,
    /// Stands in for `ev` where a statement calls a term.
    pub terms: Option<TermRunner<'a>>,
    /// The variables of every frame. One that is not in scope is 0.
    pub values: Vec<Value>,
    pub frames: Vec<Frame<'a>>,
    /// One for each block that has been entered and not left.
    pub cursors: Vec<Cursor<'a>>,
    /// For each cursor of a `repeat` or a `for`, the rounds that are left after the one at hand.
    pub rounds: Vec<Int>,
}

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub procedure: &'a Procedure,
    /// Where its variables start.
    pub base: usize,
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    /// The statement whose block this is. The outermost block has none.
    pub owner: Option<&'a Command>,
    /// The direction of the owner.
    pub backwards: bool,
    pub part: Part,
    /// The statements that have not been begun, as they are written.
    pub rest: &'a [Command],
}

/// Which block of a statement is running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// Its only block, a callee's body, the `do` of a `with`, or the first block of `if` or `from`.
    Body,
    /// The same, against the statement's direction: for a negative count, or an inverted callee.
    Reversed,
    /// `else`, or the `loop` of a `from`.
    Second,
    Setup,
    Undo,
}

impl Cursor<'_> {
    /// The direction of the statements in the block.
    pub fn runs_backwards(&self) -> bool {
        match self.part {
            Part::Body | Part::Second => self.backwards,
            Part::Reversed => !self.backwards,
            Part::Setup => false,
            Part::Undo => true,
        }
    }
}

/// A fault, and the place to name.
type Failed<T = ()> = Result<T, (Span, Fault)>;

impl<'a> Run<'a> {
    /// Takes a value for each parameter.
    pub fn new(
        procedures: &'a Procedures,
        procedure: &'a Procedure,
        backwards: bool,
        arguments: &mut [Value],
    ) -> Run<'a> {
        let mut values: Vec<Value> = arguments.iter_mut().map(std::mem::take).collect();
        values.resize(procedure.variables.len(), Value::ZERO);
        Run {
            procedures,
            promises_in_terms: true,
            output: None,
            terms: None,
            values,
            frames: vec![Frame { procedure, base: 0 }],
            cursors: vec![Cursor {
                owner: None,
                backwards,
                part: Part::Body,
                rest: &procedure.body,
            }],
            rounds: Vec::new(),
        }
    }

    /// The parameters of a run that has ended.
    pub fn give_back(mut self, arguments: &mut [Value]) {
        arguments.swap_with_slice(&mut self.values[..arguments.len()]);
    }

    pub fn frame(&self) -> Frame<'a> {
        *self.frames.last().expect("the outermost frame stays")
    }

    fn cursor(&mut self) -> &mut Cursor<'a> {
        self.cursors.last_mut().expect("the outermost cursor stays")
    }

    /// The statement that the next step begins, and its direction. There is none at a block's end.
    pub fn next(&self) -> Option<(&'a Command, bool)> {
        let cursor = self.cursors.last()?;
        let backwards = cursor.runs_backwards();
        Some((if backwards { cursor.rest.last()? } else { cursor.rest.first()? }, backwards))
    }

    /// Moves past the next statement without doing it.
    pub fn skip(&mut self) {
        let cursor = self.cursor();
        let last = cursor.rest.len() - 1;
        cursor.rest =
            if cursor.runs_backwards() { &cursor.rest[..last] } else { &cursor.rest[1..] };
    }

    /// Begins a statement, or leaves a block. It gives `false` if the run has ended.
    pub fn step(&mut self, meter: &mut Meter) -> Ran<bool> {
        meter.spend(1)?;
        let (command, backwards, done) = if let Some((command, backwards)) = self.next() {
            self.skip();
            (command, backwards, self.begin(command, backwards, meter))
        } else if let Cursor { owner: Some(command), backwards, part, .. } = *self.cursor() {
            self.cursors.pop();
            (command, backwards, self.leave(command, backwards, part, meter))
        } else {
            return Ok(false);
        };
        let Err((span, fault)) = done else { return Ok(true) };
        let Frame { procedure, base } = self.frame();
        let broken = report(procedure, command, backwards, span, fault, &self.values[base..]);
        Err(self.with_calls(broken.map_or_else(Stop::from, Stop::from)))
    }

    /// Adds the calls that are under way to the report of a broken promise.
    pub fn with_calls(&self, mut stop: Stop) -> Stop {
        if let Stop::Broken(broken) = &mut stop {
            let owners = self.cursors.iter().rev().filter_map(|cursor| cursor.owner);
            let calls = owners.filter(|owner| matches!(owner.action, Action::Call { .. }));
            calls.for_each(|call| broken.called_from(call.span));
        }
        stop
    }

    /// Goes to the start of a block of a statement that has been begun. For a call, the callee's
    /// frame must be the last.
    pub fn open(&mut self, command: &'a Command, backwards: bool, part: Part) {
        let is_second = match command.action {
            Action::With { .. } => part == Part::Body,
            _ => part == Part::Second,
        };
        let rest = command.blocks().nth(is_second.into()).unwrap_or(&self.frame().procedure.body);
        self.cursors.push(Cursor { owner: Some(command), backwards, part, rest });
    }

    fn variables<'v>(&'v mut self, meter: &'v mut Meter) -> Variables<'v> {
        let Frame { procedure, base } = self.frame();
        Variables { values: &mut self.values[base..], types: &procedure.types, meter }
    }

    fn begin(&mut self, command: &'a Command, backwards: bool, meter: &mut Meter) -> Failed {
        let here = at(command.span);
        let Frame { procedure, base } = self.frame();
        let mut variables = self.variables(meter);
        let part = match &command.action {
            Action::Update { target, operation, value } => {
                return variables.update(target, operation, value, backwards).map_err(here);
            }
            Action::Negate(place) => return variables.negate(place).map_err(here),
            Action::Swap(a, b) => return variables.swap(a, b).map_err(here),
            Action::Push { backwards: pops, place, stack } => {
                let act = if *pops != backwards { Variables::pop } else { Variables::push };
                return act(&mut variables, place, *stack).map_err(here);
            }
            Action::Assert(test, _) => return require(&mut variables, test, true, Fault::Asserted),
            Action::Print(pieces) => {
                let Some(output) = &mut self.output else { return Ok(()) };
                return output(pieces, procedure, &self.values[base..]).map_err(|e| here(e.into()));
            }
            Action::Loop { signed, count, head, .. } => {
                let count = variables.value(count).map_err(at(*head))?;
                let (rounds, part) = match *signed && count < Int::ZERO {
                    true => (-count, Part::Reversed),
                    false => (count, Part::Body),
                };
                self.go_round(command, backwards, part, rounds);
                return Ok(());
            }
            Action::Range { index, downwards, from, to, head, .. } => {
                let from = variables.value(from).map_err(at(*head))?;
                let to = variables.value(to).map_err(at(*head))?;
                if self.go_round(command, backwards, Part::Body, &to - &from) {
                    let first = if *downwards != backwards { to - 1 } else { from };
                    self.values[base + index] = Value::Number(first);
                }
                return Ok(());
            }
            Action::From { entry, exit, .. } => {
                require(&mut variables, ends(entry, exit, backwards).0, true, Fault::NotEntered)?;
                Part::Body
            }
            Action::If { entry, exit, .. } => {
                let (first, _) = ends(entry, exit.as_ref().unwrap_or(entry), backwards);
                if test(&mut variables, first)? { Part::Body } else { Part::Second }
            }
            Action::Local { variables: locals, head, .. } => {
                locals.iter().try_for_each(|&local| variables.make(local)).map_err(at(*head))?;
                Part::Body
            }
            Action::Bind { variable, start, end, .. } => {
                let (first, _) = ends(start, end, backwards);
                let value = variables.value(&first.value).map_err(at(first.span))?;
                variables.set(Spot::whole(*variable), value);
                Part::Body
            }
            Action::With { .. } => Part::Setup,
            Action::Call { backwards: uncall, callee, arguments } => {
                return self
                    .call(command, callee, arguments, *uncall, backwards, meter)
                    .map_err(here);
            }
        };
        self.open(command, backwards, part);
        Ok(())
    }

    fn leave(
        &mut self,
        command: &'a Command,
        backwards: bool,
        part: Part,
        meter: &mut Meter,
    ) -> Failed {
        let base = self.frame().base;
        let mut variables = self.variables(meter);
        let mut next = None;
        match &command.action {
            Action::Loop { .. } | Action::Range { .. } => {
                let left = self.rounds.pop().expect("a counted loop has its rounds");
                let goes_on = self.go_round(command, backwards, part, left);
                if let Action::Range { index, downwards, .. } = command.action {
                    let (index, step) = (&mut self.values[base + index], downwards == backwards);
                    let stepped = index.number() + if step { 1 } else { -1 };
                    *index = if goes_on { Value::Number(stepped) } else { Value::ZERO };
                }
            }
            Action::From { entry, exit, .. } => {
                let (first, last) = ends(entry, exit, backwards);
                if part == Part::Second {
                    require(&mut variables, first, false, Fault::EnteredAgain)?;
                    next = Some(Part::Body);
                } else if !test(&mut variables, last)? {
                    next = Some(Part::Second);
                }
            }
            Action::If { entry, exit: Some(exit), .. } => {
                let (_, last) = ends(entry, exit, backwards);
                require(&mut variables, last, part == Part::Body, Fault::AtEnd)?;
            }
            Action::Local { variables: locals, head, .. } => {
                if !locals.iter().all(|&local| variables.is_clean(local)) {
                    return Err((*head, Fault::AtEnd));
                }
                locals.iter().for_each(|&local| variables.values[local] = Value::ZERO);
            }
            Action::Bind { variable, start, end, .. } => {
                let (_, last) = ends(start, end, backwards);
                let due = variables.value(&last.value).map_err(at(last.span))?;
                let due = variables.wrapped(*variable, due);
                if *variables.values[*variable].number() != due {
                    return Err((last.span, Fault::WrongEnd(*variable, due)));
                }
                variables.values[*variable] = Value::ZERO;
            }
            Action::With { .. } if part == Part::Setup => next = Some(Part::Body),
            Action::With { .. } if part == Part::Body => next = Some(Part::Undo),
            Action::Call { arguments, .. } => {
                self.come_back(arguments, meter).map_err(at(command.span))?;
            }
            _ => {}
        }
        next.into_iter().for_each(|part| self.open(command, backwards, part));
        Ok(())
    }

    /// Starts the first of so many rounds, and says whether there is one.
    fn go_round(&mut self, command: &'a Command, backwards: bool, part: Part, rounds: Int) -> bool {
        let has_round = rounds > Int::ZERO;
        if has_round {
            self.rounds.push(rounds - 1);
            self.open(command, backwards, part);
        }
        has_round
    }

    fn call(
        &mut self,
        command: &'a Command,
        callee: &'a Callee,
        arguments: &[Place],
        uncall: bool,
        backwards: bool,
        meter: &mut Meter,
    ) -> Result<(), Fault> {
        let (procedures, promises) = (self.procedures, self.promises_in_terms);
        let (caller, depth) = (self.frame(), self.frames.len());
        let mut variables = self.variables(meter);
        let spots = variables.locate(arguments, |spots| {
            changed_arguments(procedures, callee, spots.len())
                .into_iter()
                .map(|at| spots[at])
                .collect()
        })?;
        require_apart(&spots)?;
        let (procedure, inverted) = match procedures.called(callee) {
            Called::Procedure(checked, inverted) => (&checked.source, inverted),
            Called::Term(term) => {
                let term = term.inverted_if(uncall != backwards);
                let (values, types) = (&mut self.values[caller.base..], &caller.procedure.types);
                let ev: TermRunner = &mut |term, wires, meter| match &mut self.terms {
                    Some(runner) => runner(term, wires, meter),
                    None => ev_watched(term, wires, &mut TermWatcher { meter, promises }),
                };
                return run_term(
                    &mut Variables { values, types, meter },
                    command,
                    &term,
                    &spots,
                    ev,
                );
            }
        };
        for (parameter, spot) in spots.iter().enumerate() {
            if let (Value::List(list), None) = (&variables.values[spot.variable], spot.offset)
                && !procedure.types[parameter].admits_lengths_of(list)
            {
                return Err(Fault::wrong_length(spot.variable, procedure, parameter));
            }
        }
        if depth > MAX_CALL_DEPTH {
            return Err(Limit::Recursion.into());
        }
        let base = self.values.len();
        for Spot { variable, offset } in spots {
            let passed = match (&mut self.values[caller.base + variable], offset) {
                (Value::List(list), Some(offset)) => list.cells.get(offset).into(),
                (number @ Value::Number(_), _) => number.clone(),
                (list, None) => std::mem::take(list),
            };
            self.values.push(passed);
        }
        self.values.resize(base + procedure.variables.len(), Value::ZERO);
        self.frames.push(Frame { procedure, base });
        self.open(command, backwards, if uncall == inverted { Part::Body } else { Part::Reversed });
        Ok(())
    }

    /// No index reads what the callee has changed, so the cells are where they were.
    fn come_back(&mut self, arguments: &[Place], meter: &mut Meter) -> Result<(), Fault> {
        let callee = self.frames.pop().expect("a call has its frame");
        let caller = self.frame();
        let (values, results) = self.values.split_at_mut(callee.base);
        let (values, types) = (&mut values[caller.base..], &caller.procedure.types[..]);
        for (place, result) in arguments.iter().zip(&mut *results) {
            if place.is_whole() {
                values[place.variable] = std::mem::take(result);
            }
        }
        let mut variables = Variables { values, types, meter };
        let spots = variables.locate(arguments, |_| Spots::new())?;
        for (spot, result) in spots.into_iter().zip(&*results) {
            if spot.offset.is_some() {
                variables.set(spot, result.number().clone());
            }
        }
        self.values.truncate(callee.base);
        Ok(())
    }
}

/// A term's further wires are added, as zeros.
fn run_term(
    variables: &mut Variables,
    call: &Command,
    term: &Term,
    spots: &[Spot],
    ev: TermRunner,
) -> Result<(), Fault> {
    let mut wires: Vec<Int> = spots.iter().map(|&spot| variables.get(spot)).collect();
    wires.resize(term.arity(), Int::ZERO);
    match ev(term, &mut wires, variables.meter) {
        Ok(()) => {}
        Err(Stop::Limit(limit)) => return Err(limit.into()),
        Err(Stop::Broken(mut broken)) => {
            broken.called_from(call.span);
            return Err(Fault::Inside(broken));
        }
    }
    let is_clean = wires[spots.len()..].iter().all(Int::is_zero);
    spots.iter().zip(wires).for_each(|(&spot, wire)| variables.set(spot, wire));
    if is_clean { Ok(()) } else { Err(Fault::AtEnd) }
}

/// The static checks have seen to it that no variable is passed twice.
fn require_apart(spots: &Spots) -> Result<(), Fault> {
    if spots.iter().all(|spot| spot.offset.is_none()) {
        return Ok(());
    }
    let mut sorted = spots.clone();
    sorted.sort_unstable();
    let twice = sorted.windows(2).find(|pair| pair[0].overlaps(pair[1]));
    twice.map_or(Ok(()), |pair| Err(Fault::PassedTwice(pair[1])))
}

/// What a run in this direction meets first, and last.
fn ends<T>(entry: T, exit: T, backwards: bool) -> (T, T) {
    if backwards { (exit, entry) } else { (entry, exit) }
}

fn test(variables: &mut Variables, test: &Test) -> Failed<bool> {
    variables.holds(&test.condition).map_err(at(test.span))
}

fn require(variables: &mut Variables, promised: &Test, truth: bool, fault: Fault) -> Failed {
    if test(variables, promised)? == truth { Ok(()) } else { Err((promised.span, fault)) }
}

fn at(span: Span) -> impl Fn(Fault) -> (Span, Fault) {
    move |fault| (span, fault)
}
