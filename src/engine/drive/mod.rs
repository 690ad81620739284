//! Runs a procedure on the machine of `exec`, and does the long stretches in its place.
//!
//! At the start of a call, of a round or of a costly statement, the stretch is offered to the
//! register form (`closing`) and then to native code (`compiling`). Either leaves the machine in a
//! state that `exec` would have come to, so what neither can do is simply the next step.

mod closing;
#[cfg_attr(not(feature = "native"), path = "no_compiling.rs")]
mod compiling;
#[cfg(feature = "native")]
mod entry;
mod patience;
mod plain;
#[cfg(feature = "native")]
mod sizes;
mod stretch;

use closing::Closing;
use compiling::{Compiling, Shared};
use rustc_hash::FxHashMap;
pub use stretch::each_command;
use stretch::{Key, Kind, Stretch, each_reachable};

use super::stats::{Report, Tally};
use super::terms::Terms;
use crate::algebra::Value;
use crate::limits::{Limit, Meter};
use crate::procedure::{Output, Run, Stop, TermRunner};
use crate::program::{Action, Command, Procedure, Program};
use crate::source::Span;

/// What it learns or compiles in one run serves the next. All are of one procedure.
#[derive(Default)]
pub struct Driver {
    pub stretches: Stretches,
    terms: Terms,
}

#[derive(Default)]
pub struct Stretches {
    pub policy: Policy,
    known: FxHashMap<Key, Box<Known>>,
    shared: Shared,
    /// The work of earlier runs, less the meter's reading at the start of this one.
    clock: u64,
}

/// Tests change this, so that short runs take every path.
#[derive(Clone, Copy, Default)]
pub struct Policy {
    pub never_closes: bool,
    /// The work after which a stretch is compiled, in place of what that costs.
    pub compiles_after: Option<u64>,
}

#[derive(Default)]
pub struct Setting<'a> {
    /// The whole body has been seen to break a promise, so only its parts are offered.
    pub is_known_to_break: bool,
    pub output: Option<Output<'a>>,
}

struct Known {
    closing: Option<Closing>,
    compiling: Compiling,
    tally: Tally,
}

impl Driver {
    pub fn run(
        &mut self,
        program: &Program,
        (procedure, backwards): (&Procedure, bool),
        values: &mut [Value],
        Setting { is_known_to_break, output }: Setting,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let Driver { stretches, terms } = self;
        let mut run_term =
            |term: &_, wires: &mut _, meter: &mut _| terms.run(program, term, wires, meter);
        let mut run = Run::new(&program.procedures, procedure, backwards, values);
        run.terms = Some(&mut run_term as TermRunner);
        run.output = output.map(|output| output as Output);
        stretches.clock = stretches.clock.wrapping_sub(meter.spent());
        let result = stretches.drive(program, &mut run, is_known_to_break, meter);
        stretches.clock = stretches.clock.wrapping_add(meter.spent());
        result.map(|()| run.give_back(values))
    }

    pub fn report(&self, program: &Program, procedure: &Procedure, report: &mut Report) {
        let known = &self.stretches.known;
        let closings = known.values().filter_map(|known| known.closing.as_ref());
        for lowered in closings.map(|closing| &closing.lowered).chain(self.terms.lowered()) {
            report.add_form(&lowered.form, &lowered.memory.stats);
        }
        let tally = |stretch: Stretch| {
            let both = [false, true].map(|backwards| Stretch { backwards, ..stretch }.key());
            let tallies = both.iter().filter_map(|key| known.get(key)).map(|known| known.tally);
            tallies.fold(Tally::default(), Tally::plus)
        };
        let declared = program.procedures.iter();
        let names: FxHashMap<_, Span> =
            declared.map(|(&name, it)| (&raw const it.source, name)).collect();
        let entered = known.values().filter(|known| known.tally.work > 0);
        let vectorised: Vec<&Span> =
            entered.flat_map(|known| known.compiling.vectorised()).collect();
        let whole = Stretch::body(procedure, false);
        each_reachable(&whole, &program.procedures, &mut |procedure, command| {
            let mut add = |stretch: Stretch, place: Span| {
                let own = tally(stretch);
                let work = own.compiled + own.uncounted;
                if work > 0 || stretch.kind == Kind::Rounds {
                    report.add(place, &procedure.name, own);
                }
                let inside = match stretch.kind {
                    Kind::Rounds => Tally { enclosed: own.work, ..Tally::default() },
                    _ => Tally { uncounted: own.work, ..Tally::default() },
                };
                if work > 0 {
                    each_reachable(&stretch, &program.procedures, &mut |owner, inner| {
                        let is_inside = !stretch.looped().is_some_and(|it| std::ptr::eq(it, inner));
                        if let Some(head) = head_of(inner).filter(|_| is_inside) {
                            report.add(head, &owner.name, inside);
                        }
                    });
                }
            };
            if std::ptr::eq(command, &procedure.body[0]) {
                add(Stretch::body(procedure, false), names[&std::ptr::from_ref(procedure)]);
            }
            let rounds = Stretch::rounds(procedure, command, false);
            add(Stretch { kind: Kind::Statement, ..rounds }, command.span);
            if let Some(head) = head_of(command) {
                add(rounds, head);
                let has_vectors = vectorised.contains(&&head);
                report.add(head, &procedure.name, Tally { has_vectors, ..Tally::default() });
            }
        });
    }

    /// The sum over all stretches.
    #[cfg(test)]
    pub fn tally(&self) -> Tally {
        let known = self.stretches.known.values();
        let closings = known.clone().filter_map(|known| known.closing.as_ref());
        let closed =
            closings.flat_map(|closing| closing.lowered.memory.stats.loops.iter().copied());
        known.map(|known| known.tally).chain(closed).fold(Tally::default(), Tally::plus)
    }
}

/// The place by which a loop is known.
fn head_of(command: &Command) -> Option<Span> {
    match command.action {
        Action::Loop { head, .. } | Action::Range { head, .. } => Some(head),
        Action::From { .. } => Some(command.span),
        _ => None,
    }
}

impl Stretches {
    fn drive<'a>(
        &mut self,
        program: &Program,
        run: &mut Run<'a>,
        mut passes_over: bool,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        loop {
            let opened = Stretch::opened(run).filter(|_| !std::mem::take(&mut passes_over));
            if !self.offer(opened, program, run, meter)?
                && !self.offer(Stretch::next(run), program, run, meter)?
                && !run.step(meter)?
            {
                return Ok(());
            }
        }
    }

    /// Whether the whole stretch has been done. If not, a part of it may have been.
    #[inline]
    fn offer<'a>(
        &mut self,
        stretch: Option<Stretch<'a>>,
        program: &Program,
        run: &mut Run<'a>,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let Some(stretch) = stretch else { return Ok(false) };
        let Stretches { policy, known, shared, clock } = self;
        let Known { closing, compiling, tally } =
            &mut **known.entry(stretch.key()).or_insert_with(|| {
                let closing =
                    (!policy.never_closes).then(|| Closing::of(&stretch, program)).flatten();
                let compiling = Compiling::new(&stretch, policy.compiles_after);
                Box::new(Known { closing, compiling, tally: Tally::default() })
            });
        if let Some(closing) = closing
            && let Some(is_done) = closing.run(&stretch, run, *clock, meter)?
        {
            return Ok(is_done);
        }
        let is_done = compiling.run(&stretch, run, shared, tally, *clock, meter)?;
        tally.iterated += u64::from(!is_done && stretch.kind == Kind::Rounds);
        Ok(is_done)
    }
}
