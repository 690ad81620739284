//! Runs statements as machine code, from their flow form.
//!
//! The code works on the cells of the run's own lists. Where machine words can go no further, it
//! writes down its variables and ends. From those and from its frames comes the state of `exec`,
//! which goes on with big integers, or finds the broken promise.

mod calls;
mod emitter;
mod host;
mod lanes;
mod layout;
mod lists;
mod loops;
mod memory;
mod operations;
mod slots;
mod statements;
mod vector;
mod weight;

use std::mem;
use std::sync::Arc;

use emitter::Tables;
use host::Host;
pub use memory::Memory;

use super::jit::Code;
use crate::algebra::{Cells, Int, List, Value};
use crate::engine::flow::{self, Flow, Operand};
use crate::limits::{Limit, Meter};
use crate::procedure::{Run, TermRunner};
use crate::program::Type;
use crate::source::Span;

/// Cranelift cannot be interrupted, and would take seconds over more.
const MAX_INSTRUCTIONS: usize = 200_000;

pub struct Program {
    code: Code,
    tables: Tables,
    largest_frame: usize,
    /// As in the flow's first function.
    results: Vec<usize>,
}

#[derive(Default)]
pub struct Ending {
    pub is_finished: bool,
    /// Whether the first statement was begun.
    pub has_begun: bool,
    /// About how many statements ran.
    pub work: u64,
    /// After this the run cannot go on.
    pub limit: Option<Limit>,
}

impl Program {
    /// The first function's variables from number `hidden` on are not those of the run.
    pub fn new(flow: &Flow, hidden: usize) -> Option<Program> {
        (weight::instructions(flow) <= MAX_INSTRUCTIONS).then_some(())?;
        let mut tables = Tables::default();
        let code = Code::new(|builder, host| {
            let host = host(builder);
            tables = calls::emit(flow, builder, host);
            // The host reads two arguments, whatever the request.
            slots::DATA + tables.data.max(2)
        })?;
        for layout in tables.layouts.iter_mut().filter(|layout| layout.is_outermost) {
            Arc::make_mut(&mut layout.resume).frames[0].retain(|(variable, _)| *variable < hidden);
        }
        let largest_frame = tables.layouts.iter().map(|layout| layout.size).max().unwrap_or(0);
        let results = flow.functions[0].results.iter().map(|&(parameter, _)| parameter).collect();
        Some(Program { code, tables, largest_frame, results })
    }

    /// The arguments fit machine words, and their lists are stored as their types ask. If it does
    /// not finish, it keeps the lists for [`Program::restore`].
    pub fn run(
        &self,
        arguments: &mut [Value],
        types: &[Type],
        memory: &mut Memory,
        terms: TermRunner,
        most_calls: usize,
        meter: &mut Meter,
    ) -> Ending {
        let mut slots = mem::take(&mut memory.slots);
        slots.resize(self.code.slots(), 0);
        let lists = pass(arguments, memory, &mut slots[slots::DATA..]);
        let (tables, largest_frame) = (&self.tables, self.largest_frame);
        let (given, work, limit) = (0, 0, None);
        let mut host =
            Host { tables, memory, terms, meter, most_calls, largest_frame, given, work, limit };
        host.prepare(&mut slots, lists);
        self.code.call_with_host(&mut slots, &mut |slots| host.serve(slots));
        if let Some(limit) = host.limit.or_else(|| host.pay(&slots).err()) {
            return Ending { limit: Some(limit), work: host.work, ..Ending::default() };
        }
        slots[slots::FRAMES_TOP] = host.height(&slots) as i64;
        let (work, is_finished) = (host.work, slots[slots::ENDING] == slots::FINISHED);
        if is_finished {
            self.give_back(arguments, types, memory, &slots[slots::DATA..]);
            memory.let_go_of_large_buffers();
        }
        memory.slots = slots;
        let has_begun =
            |&(layout, _): &(usize, _)| self.tables.layouts[layout].resume.positions[0].begun > 0;
        let has_begun = is_finished || self.frames(memory).last().is_some_and(has_begun);
        Ending { is_finished, has_begun, work, limit: None }
    }

    /// The heads of the loops that have vector code.
    pub fn vectorised(&self) -> &[Span] {
        &self.tables.vectorised
    }

    fn give_back(
        &self,
        arguments: &mut [Value],
        types: &[Type],
        memory: &mut Memory,
        data: &[i64],
    ) {
        for (&parameter, &word) in self.results.iter().zip(data) {
            match &mut arguments[parameter] {
                Value::Number(number) => *number = number_of(word, types[parameter].width),
                Value::List(stack) => stack.lengths[0] = word as usize,
            }
        }
        for (entry, list) in lists(arguments) {
            list.cells = memory.take(entry, cells_in(&list.lengths));
        }
    }

    /// After an exit: the layout and the start of each frame, from the exit's own, which has none.
    fn frames(&self, memory: &Memory) -> Vec<(usize, Option<usize>)> {
        let mut frames = vec![(memory.slots[slots::ENDING] as usize, None)];
        let mut height = memory.slots[slots::FRAMES_TOP] as usize;
        while let Ok(layout) = usize::try_from(memory.frames[height - 1]) {
            height -= self.tables.layouts[layout].size;
            frames.push((layout, Some(height)));
        }
        frames
    }

    /// Gives the run the state at the exit. Its last frame and cursor must be those of the first
    /// function, with nothing begun.
    pub fn restore(
        &self,
        run: &mut Run,
        memory: &mut Memory,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let frames = self.frames(memory);
        let (slots, stack) = (mem::take(&mut memory.slots), mem::take(&mut memory.frames));
        let frames = frames.iter().rev().map(|&(layout, start)| {
            (&self.tables.layouts[layout], start.map_or(&slots[slots::DATA..], |at| &stack[at..]))
        });
        for (layout, words) in frames.clone() {
            for &(cell, value) in &layout.resume.stores {
                let at = layout.number(words, cell.index).wrapping_add(cell.plus) as usize;
                memory.store(layout.list(words, cell.list), at, layout.number(words, value));
            }
        }
        for (layout, words) in frames {
            meter.spend(layout.size as u64)?;
            let number = |operand: Operand| layout.number(words, operand);
            layout.resume.restore(run, &number, &mut |list: flow::ListId, lengths| {
                let cells = memory.take(layout.list(words, list), cells_in(lengths));
                List { lengths: lengths.into(), cells }
            });
        }
        (memory.slots, memory.frames) = (slots, stack);
        memory.let_go_of_large_buffers();
        Ok(())
    }
}

/// Writes the arguments as a function takes them, and says how many are lists.
fn pass(arguments: &mut [Value], memory: &mut Memory, data: &mut [i64]) -> usize {
    let (mut words, mut count) = (data.iter_mut(), 0);
    let mut put = |word| *words.next().expect("the code has a slot for each") = word;
    for argument in arguments {
        match argument {
            Value::Number(number) => {
                put(i128::try_from(&*number).expect("it fits a machine word") as i64);
            }
            Value::List(list) => {
                put(entry(count));
                list.lengths.iter().for_each(|&length| put(length as i64));
                memory.change(entry(count), |cells| {
                    *cells = mem::replace(&mut list.cells, Cells::zeros(None, 0));
                });
                count += 1;
            }
        }
    }
    count
}

/// Those among the arguments, each with its entry in the table.
fn lists(arguments: &mut [Value]) -> impl Iterator<Item = (i64, &mut List)> {
    let lists = arguments.iter_mut().filter(|argument| matches!(argument, Value::List(_)));
    lists.enumerate().map(|(at, list)| (entry(at), list.list_mut()))
}

fn entry(list: usize) -> i64 {
    (8 * slots::ENTRY_WORDS * list) as i64
}

/// The lengths after a 0 may be anything.
fn cells_in(lengths: &[usize]) -> usize {
    lengths.iter().fold(1, |count, &length| count.wrapping_mul(length))
}

fn number_of(word: i64, width: Option<usize>) -> Int {
    if width.is_some() { (word as u64).into() } else { word.into() }
}
