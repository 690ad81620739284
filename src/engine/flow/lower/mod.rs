//! From procedures to the flow form, in one pass that optimises as it goes.
//!
//! It runs the statements on what is known of their values: `state` holds that, and `reason` the
//! facts. A check that these decide is never emitted. To learn about a loop it lowers the body on
//! trial, and throws the code away.

mod branch;
mod call;
mod compare;
mod condition;
mod context;
mod divide;
mod exact;
mod expression;
mod function;
mod guess;
mod local;
mod magnitude;
mod memory;
mod place;
mod polish;
mod repeat;
mod ring;
mod round;
mod split;
mod state;
mod statement;
mod summary;
mod unroll;
mod update;

use context::{Lowering, Shared};
use rustc_hash::FxHashMap;
use state::{Num, Slot, State};
use summary::{Summaries, undoes_silently};

use super::code::{Flow, Function, ListId, MAX_LENGTH, Operand, Statement};
use super::options::Options;
use super::tidy::{each, tidy};
use crate::program::{Procedure, Procedures};

/// None if a parameter is a word of more than 64 bits. It recurses as deeply as statements nest.
pub fn lower<'a>(
    procedures: &'a Procedures,
    entry: &'a Procedure,
    backwards: bool,
    options: &Options<'a>,
) -> Option<Flow> {
    let parameters = |procedure: &Procedure| (0..procedure.parameters).collect::<Vec<_>>();
    let inputs = options.inputs.map_or_else(|| parameters(entry), <[usize]>::to_vec);
    if inputs.iter().any(|&variable| entry.types[variable].width > Some(64)) {
        return None;
    }
    let mut shared = Shared {
        procedures,
        options: *options,
        summaries: Summaries::new(procedures),
        targets: Vec::new(),
        target_numbers: FxHashMap::default(),
        undoes_silently: undoes_silently(procedures, entry, options.prints),
        rolled: Default::default(),
        work: 0,
    };
    // Trials ask for functions that no call is left for, so those that are get numbers of their own.
    let (mut numbers, mut wanted) = (FxHashMap::default(), Vec::new());
    if options.inputs.is_none() && !options.is_under_way {
        numbers.insert(shared.target(entry, backwards), 0);
    }
    let mut next = Some(function(&mut shared, entry, backwards, &inputs, options.is_under_way));
    let mut functions = Vec::new();
    while let Some(mut lowered) = next {
        each(&mut lowered.body, &mut |statement| {
            if let Statement::Call(call) = statement {
                call.function = *numbers.entry(call.function).or_insert_with(|| {
                    wanted.push(shared.targets[call.function]);
                    wanted.len()
                });
            }
        });
        next = wanted.get(functions.len()).map(|&(callee, backwards)| {
            function(&mut shared, callee, backwards, &parameters(callee), false)
        });
        functions.push(lowered);
    }
    Some(Flow { functions })
}

fn function<'a>(
    shared: &mut Shared<'a>,
    procedure: &'a Procedure,
    backwards: bool,
    inputs: &[usize],
    is_under_way: bool,
) -> Function {
    let changed = shared.summaries.block(&procedure.body).changed;
    let mut lowering = Lowering::new(shared, State::new(procedure));
    lowering.is_under_way = is_under_way;
    inputs.iter().for_each(|&variable| lowering.parameter(variable));
    let mut slots = lowering.state.slots.clone();
    let parameters = slots.iter().map(Slot::value).collect();
    match lowering.block(&procedure.body, backwards) {
        Ok(()) => {
            lowering.flush(|_, _| true);
            slots = lowering.state.slots.clone();
        }
        Err(_) => slots.iter_mut().for_each(|slot| slot.numbers[0] = Num::of(0)),
    }
    let is_result = |at: &usize| changed.contains(&inputs[*at]) && lowering.is_carried(&slots[*at]);
    let results =
        (0..inputs.len()).filter(is_result).map(|at| (at, slots[at].numbers[0].operand)).collect();
    let Lowering { code, lists, .. } = lowering;
    let (name, body, variables) = (procedure.name.clone(), code.block, code.variables);
    let mut function = Function { name, backwards, parameters, body, results, variables, lists };
    tidy(&mut function);
    function
}

impl Lowering<'_, '_> {
    fn parameter(&mut self, variable: usize) {
        let kind = &self.state.frame().procedure.types[variable];
        let mut like = Slot::number(None, kind.width, Num::of(0));
        if kind.dimensions() == 0 {
            let (_, value) = self.unknown(&like);
            self.declare(variable, value);
            return;
        }
        like.list = Some(ListId(self.lists.len()));
        let length = |dimension| match kind.stated_length(dimension) {
            Some(stated) => Num::of((stated as i128).min(MAX_LENGTH.into())),
            None => self.unknown(&like).1,
        };
        let lengths: Vec<Num> = (0..kind.dimensions()).map(length).collect();
        self.declare_list(variable, &lengths);
        let slot = self.state.slots.len() - 1;
        lengths
            .iter()
            .filter_map(|it| Operand::var(it.operand))
            .for_each(|var| self.name(var, slot));
    }
}
