//! Loops. A body is lowered again, while that is cheap, on what the last trial has shown of it.

use super::compare::Truth;
use super::context::{Dead, Lowered, Lowering};
use super::round::{Body, Carry, Counter, Head, Plan, Round};
use super::state::{Address, Num};
use crate::algebra::Relation;
use crate::engine::flow::code::{Binary, Cause, Comparison, For, Operand, Statement, Test, Var};
use crate::engine::flow::reason::{Atom, Fact, Interval, Linear};
use crate::engine::flow::walk::is_leaf;

/// The most work of a body that is lowered more than once.
const MAX_TRIAL: usize = 10_000;

/// How many plans are tried.
const MAX_PLANS: usize = 3;

/// How many cells are loaded before a loop, in place of in it.
const MAX_EARLY_LOADS: usize = 8;

impl Lowering<'_, '_> {
    /// Until the body calls `leave`. It changes these slots.
    pub fn forever(&mut self, changed: &[usize], body: &dyn Fn(&mut Self) -> Lowered) -> Lowered {
        let guesses = self.guesses.take();
        let (head, body) = (self.head(changed, None), &|it: &mut Self, _| body(it));
        let (first, is_cheap) = self.first_round(&head, body);
        let result = match self.doubtful_start(&head, &first).filter(|_| is_cheap) {
            None => self.finish(&head, first, is_cheap, body),
            Some(is_inside) => self.branch(is_inside, &mut |it, is_inside| {
                let head = it.head(changed, None);
                let (first, _) = it.first_round(&head, body);
                it.finish(&head, first, is_inside, body)
            }),
        };
        self.guesses = guesses;
        result
    }

    /// For each signed number from `from` up to `to − 1`, or downwards. It changes these slots.
    pub fn counted(
        &mut self,
        changed: &[usize],
        from: Num,
        to: Num,
        downwards: bool,
        body: Body<Self>,
    ) -> Lowered {
        if self.proves(to, 0, from) {
            return Ok(());
        } else if let Some(result) = self.unrolled(from, to, downwards, body) {
            return result;
        }
        let guesses = self.guesses.take();
        let trial = |it: &mut Self| {
            let head = it.counted_head(changed, (from, to, downwards), &|_| Vec::new());
            (it.first_round(&head, body), head)
        };
        let ((mut first, mut is_cheap), mut head) = trial(self);
        if is_cheap && self.load_early(&head, &first) {
            ((first, is_cheap), head) = trial(self);
        }
        let may_split = is_cheap && !self.is_frugal && is_leaf(&first.block);
        let split = may_split.then(|| self.split(changed, &head, body)).flatten();
        let result = split.unwrap_or_else(|| self.finish(&head, first, is_cheap, body));
        self.guesses = guesses;
        result
    }

    /// Exits if the options leave so many rounds of the statement at hand to the caller.
    pub fn limit_rounds(&mut self, from: Num, to: Num) -> Lowered {
        let (procedure, most_rounds) =
            (self.state.frame().procedure, self.shared.options.most_rounds);
        let Some(most) = self.state.command.and_then(|it| most_rounds(procedure, it)) else {
            return Ok(());
        };
        let has_rounds = self.compare(from, Relation::Lt, to);
        self.when(has_rounds, &mut |it| {
            let count = it.code.wide(Binary::Sub, to.operand, from.operand);
            let count = it.number(count, (it.range(to) - it.range(from)).meet(Interval::UNSIGNED));
            let are_few = it.compare(count, Relation::Le, Num::of(most.into()));
            it.check(are_few, Cause::Unsupported)
        })
    }

    /// `facts` says what else is known of the counter.
    pub fn counted_head(
        &mut self,
        changed: &[usize],
        (from, to, downwards): (Num, Num, bool),
        facts: &dyn Fn(Atom) -> Vec<Linear>,
    ) -> Head {
        let atom = Atom::signed(self.code.integer());
        let [low, high] = [from, to].map(|end| self.code.range(end.operand));
        self.code.confine(atom.var(), Interval::new(low.low, low.low.max(high.high - 1)));
        let (counter, mut facts) = (Linear::from(atom), facts(atom));
        facts.extend([
            counter.offset(-self.range(from).low),
            counter.opposite().offset(self.range(to).high),
        ]);
        facts.extend(
            [counter.minus(&from.form), to.form.minus(&counter.offset(1))].into_iter().flatten(),
        );
        let mark = self.code.facts.mark();
        facts.iter().for_each(|&fact| self.code.facts.assume(fact));
        let range = self.code.facts.range(&counter);
        self.code.facts.forget(mark);
        let rounds = range.high - range.low + 1;
        self.head(changed, Some(Counter { atom, from, to, downwards, facts, rounds }))
    }

    fn head(&mut self, changed: &[usize], counter: Option<Counter>) -> Head {
        let first = counter.as_ref().map_or(Var(self.code.variables.len()), |it| it.atom.var());
        let mut head = Head { first, counter, carries: Vec::new(), lists: Vec::new() };
        for &at in changed {
            let slot = self.state.slots[at].clone();
            head.lists.extend(slot.list);
            if self.is_carried(&slot) {
                let ((_, value), start) = (self.unknown(&slot), self.settled(slot.numbers[0]));
                head.carries.push(Carry { slot: at, atom: value.form.terms()[0].0, start, value });
            }
        }
        head
    }

    /// On no plan. With whether more trials can be afforded.
    pub fn first_round(&mut self, head: &Head, body: Body<Self>) -> (Round, bool) {
        let work = self.shared.work;
        let round = self.round(head, &Plan::default(), body);
        (round, self.shared.work - work <= MAX_TRIAL && self.can_afford_trials())
    }

    /// Emits the loop, on the best plan that holds.
    pub fn finish(
        &mut self,
        head: &Head,
        first: Round,
        is_cheap: bool,
        body: Body<Self>,
    ) -> Lowered {
        let mut plan = first.proposed.clone();
        plan.naturals.retain(|&at| self.is_natural(head.carries[at].start));
        plan.cells.retain(|(address, _)| self.starts_in_range(head, address));
        for _ in 0..if is_cheap { MAX_PLANS } else { 0 } {
            if plan == Plan::default() {
                break;
            }
            let round = self.round(head, &plan, body);
            if round.kept == plan {
                return self.emit_loop(head, &plan, round);
            }
            plan = round.kept;
        }
        self.emit_loop(head, &Plan::default(), first)
    }

    /// Loads the cells that are the same in every round and sure to be there, so that what is
    /// computed from them is invariant. It says whether there are any.
    fn load_early(&mut self, head: &Head, first: &Round) -> bool {
        let is_steady = |address: &&Address| {
            let is_there = || {
                self.in_range(address)
                    .is_some_and(|due| due.iter().all(|it| self.code.facts.proves(it)))
            };
            !head.lists.contains(&address.list)
                && self.state.slots.iter().any(|slot| slot.list == Some(address.list))
                && address.indices.iter().flat_map(Linear::atoms).all(|it| it.var() < head.first)
                && is_there()
        };
        let steady: Vec<_> = first.loads.iter().filter(is_steady).take(MAX_EARLY_LOADS).collect();
        for address in &steady {
            self.load(address);
        }
        !steady.is_empty()
    }

    /// Whether a cell that a small loop could carry starts in range, if that must be tested.
    fn doubtful_start(&mut self, head: &Head, first: &Round) -> Option<Truth> {
        let mut cells = first.proposed.cells.iter().map(|(address, _)| address);
        let address = cells.find(|address| !self.starts_in_range(head, address))?;
        let address = address.substituted(&head.at_start())?;
        let ([index], due) = (&address.indices[..], self.in_range(&address)?) else { return None };
        // No number that wraps into range is so small.
        if self.is_frugal
            || !is_leaf(&first.block)
            || self.code.facts.range(index).magnitude() > 3 << 62
        {
            return None;
        }
        let test =
            Test(Comparison::Below, self.code.sum(index), self.lengths(address.list)[0].operand);
        Some(Truth::Open(test, [Vec::new(), due.into_iter().map(Fact::Natural).collect()]))
    }

    /// If there is a first round.
    fn starts_in_range(&mut self, head: &Head, address: &Address) -> bool {
        let (start, mark) = (head.at_start(), self.code.facts.mark());
        let known = head.counter.iter().flat_map(|counter| &counter.facts);
        known.filter_map(|fact| fact.substituted(&start)).for_each(|it| self.code.facts.assume(it));
        let due = address.substituted(&start).and_then(|first| self.in_range(&first));
        let is_inside = due.is_some_and(|due| due.iter().all(|it| self.code.facts.proves(it)));
        self.code.facts.forget(mark);
        is_inside && head.at_end().is_none_or(|end| address.substituted(&end).is_some())
    }

    fn emit_loop(&mut self, head: &Head, plan: &Plan, round: Round) -> Lowered {
        let has_rounds = match &head.counter {
            Some(it) if !plan.cells.is_empty() => self.compare(it.from, Relation::Lt, it.to),
            _ => Truth::Known(true),
        };
        let start = head.at_start();
        let firsts: Vec<_> = plan
            .cells
            .iter()
            .filter_map(|(it, var)| Some((it.substituted(&start)?, *var)))
            .collect();
        self.branch(has_rounds.clone(), &mut |it, has_rounds| {
            for (address, var) in &firsts {
                let value = if has_rounds { it.load(address).operand } else { Operand::Const(0) };
                it.code.emit(Statement::Assign(*var, value));
            }
            // The loop will store these.
            it.state.held.retain(|held| {
                !has_rounds || firsts.iter().all(|(first, _)| *first != held.address)
            });
            Ok(())
        })?;
        self.flush(|_, _| true);
        head.lists.iter().for_each(|&list| self.release_list(list));
        self.code.assign(head.carries.iter().map(|it| (it.atom.var(), it.start.operand)).collect());
        let Round { block: mut body, leaving, .. } = round;
        self.code.hoist(&mut body, head.first);
        let statement = match &head.counter {
            Some(Counter { atom, from, to, downwards, .. }) => {
                let (counter, from, to) = (atom.var(), from.operand, to.operand);
                let mut counted = For {
                    span: self.state.span,
                    counter,
                    from,
                    to,
                    downwards: *downwards,
                    body,
                    is_independent: false,
                };
                self.polish(&mut counted);
                Statement::For(counted)
            }
            None => Statement::Loop(body),
        };
        self.code.emit(statement);
        let facts = match leaving {
            Some(leaving) if !leaving.is_left => return Err(Dead),
            Some(leaving) => leaving.facts,
            None => self.invariants(head, plan),
        };
        facts.into_iter().for_each(|fact| self.code.facts.assume(fact));
        head.carries.iter().for_each(|carry| self.put(carry.slot, carry.value));
        let Some(end) = head.at_end() else { return Ok(()) };
        self.when(has_rounds, &mut |it| {
            for (address, var) in &plan.cells {
                let last = address.substituted(&end).expect("the plan was made so");
                let value = it.carried_cell(address, *var);
                it.store(&last, value);
            }
            Ok(())
        })
    }
}

impl Head {
    /// What a counter stands for after the last round.
    fn at_end(&self) -> Option<[(Atom, Linear); 1]> {
        let Counter { atom, from, to, downwards, .. } = self.counter.as_ref()?;
        Some([(*atom, if *downwards { from.form.offset(-1) } else { to.form })])
    }
}
