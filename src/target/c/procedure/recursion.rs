//! Functions that call each other are one C function, in which a call is a jump. What must outlast
//! a call is saved on the heap, so a deep recursion needs nothing of the caller's stack.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::expression::Code;
use super::lines::Lines;
use super::order::calls_of;
use super::scope::{Namer, Scope, Slot, result_kinds};
use crate::engine::flow::{Call, Op, Operand, Statement, Value, walk};
use crate::target::c::names::identifiers;

type Slots = BTreeSet<Slot>;

pub struct Recursion<'s> {
    /// The first is the one that the C function is called for.
    members: Vec<Member<'s>>,
    sites: usize,
    pub uses_frames: bool,
}

struct Member<'s> {
    /// Its place among the flow's functions.
    function: usize,
    scope: &'s Scope<'s>,
    /// The variables that carry its results back.
    results: Vec<String>,
    /// How many calls of it the members have, and the numbers of those that have been written.
    callers: usize,
    sites: Vec<usize>,
    /// For each of its own calls, what is needed after it and may have been changed by then.
    saved: FxHashMap<*const Call, Slots>,
}

impl<'s> Recursion<'s> {
    pub fn new(functions: &[usize], scopes: &'s [Scope<'s>], namer: &mut Namer) -> Recursion<'s> {
        let calls: Vec<&Call> = scopes.iter().flat_map(|scope| calls_of(scope.function)).collect();
        let member = |(&function, scope): (&usize, &'s Scope<'s>)| {
            let own = || calls.iter().copied().filter(move |call| call.function == function);
            let fixed = if scopes.len() == 1 { fixed(scope, own()) } else { Slots::new() };
            let mut liveness = Liveness { scope, fixed, saved: FxHashMap::default() };
            let results = &scope.function.results;
            let at_end =
                results.iter().filter_map(|(_, result)| result.var()).map(|var| scope.slot(var));
            liveness.block(&scope.function.body, at_end.collect(), &Slots::new());
            let results = results.iter().map(|_| namer.variable("result")).collect();
            Member {
                function,
                scope,
                results,
                callers: own().count(),
                sites: Vec::new(),
                saved: liveness.saved,
            }
        };
        Recursion {
            members: functions.iter().zip(scopes).map(member).collect(),
            sites: 0,
            uses_frames: false,
        }
    }

    pub fn label(member: usize) -> String {
        format!("start{}", member + 1)
    }

    pub fn declarations(&self) -> Vec<String> {
        let mut lines = vec!["uint64_t depth = 0;".to_owned()];
        if self.uses_frames {
            lines.extend(
                [
                    "ENTER_ROOM();",
                    "rpp_stack_t *const frames = &rooms->memory;",
                    "int64_t saved = 0;",
                ]
                .map(String::from),
            );
        }
        for Member { scope, results, .. } in &self.members {
            let declared = result_kinds(scope.function).into_iter().zip(results);
            lines.extend(declared.map(|(kind, name)| format!("{kind} {name} = 0;")));
        }
        lines
    }

    /// Writes a call that a member makes, if it is of a member.
    pub fn jump(
        &mut self,
        caller: usize,
        lines: &mut Lines,
        call: &Call,
        namer: &mut Namer,
    ) -> bool {
        let Some(callee) = self.members.iter().position(|it| it.function == call.function) else {
            return false;
        };
        self.sites += 1;
        self.members[callee].sites.push(self.sites);
        let (Member { scope, saved, .. }, target) = (&self.members[caller], &self.members[callee]);
        let saved = &saved[&std::ptr::from_ref(call)];
        let suffix = |slot: &Slot| if matches!(slot, Slot::List(_)) { "_LIST" } else { "" };
        let mut saves: Vec<String> = saved
            .iter()
            .map(|slot| format!("SAVE{}({});", suffix(slot), scope.take(*slot)))
            .collect();
        saves.extend((target.callers > 1).then(|| format!("SAVE({});", self.sites)));
        lines.push("DESCEND();");
        if !saves.is_empty() {
            self.uses_frames = true;
            lines.push(format!("RESERVE(frames, saved + {}, UINT64_MAX);", saves.len()));
        }
        lines.extend(saves);
        pass(lines, target.scope, scope.arguments(call, target.scope.function), namer);
        lines.push(format!("goto {};", Recursion::label(callee)));
        lines.label(&format!("back{}", self.sites));
        for slot in saved.iter().rev() {
            lines.push(format!(
                "RESTORE{}({}, {});",
                suffix(slot),
                scope.type_of(*slot),
                scope.name(*slot)
            ));
        }
        for ((&var, result), kind) in
            call.results.iter().zip(&target.results).zip(result_kinds(target.scope.function))
        {
            let value = Code::atom(result.clone(), kind).fitting(scope.kind(var));
            lines.push(value.assigned_to(scope.name(scope.slot(var))));
        }
        true
    }

    /// The variables that hold a member's results when it ends.
    pub fn results(&self, member: usize) -> &[String] {
        &self.members[member].results
    }

    /// Goes back to where a member was called. Every call has been written.
    pub fn go_back(&self, member: usize, lines: &mut Lines) {
        let (last, others) = self.members[member].sites.split_last().expect("a member is called");
        lines.push("depth--;");
        if others.is_empty() {
            return lines.push(format!("goto back{last};"));
        }
        lines.open("switch (frames->cells[--saved])");
        lines.extend(others.iter().map(|site| format!("case {site}: goto back{site};")));
        lines.push(format!("default: goto back{last};"));
        lines.close();
    }
}

/// Gives the callee's parameters their values, all at once.
fn pass(lines: &mut Lines, callee: &Scope<'_>, values: Vec<String>, namer: &mut Namer) {
    let mut moves: Vec<(Slot, String)> = callee.parameters().into_iter().zip(values).collect();
    moves.retain(|(slot, value)| callee.name(*slot) != value);
    let is_overwritten =
        |at: usize, word| moves[..at].iter().any(|(slot, _)| callee.name(*slot) == word);
    let clash = moves
        .iter()
        .enumerate()
        .any(|(at, (_, value))| identifiers(value).any(|word| is_overwritten(at, word)));
    if clash {
        lines.open("");
        for (slot, value) in &mut moves {
            let (copy, star) =
                (namer.temporary(), if matches!(slot, Slot::List(_)) { "*" } else { "" });
            lines.push(format!("{} {star}{copy} = {value};", callee.type_of(*slot)));
            *value = copy;
        }
    }
    lines.extend(moves.iter().map(|(slot, value)| format!("{} = {value};", callee.name(*slot))));
    if clash {
        lines.close();
    }
}

/// The parameters that nothing sets, and that every call of a function by itself passes on.
fn fixed<'c>(scope: &Scope<'_>, calls: impl Iterator<Item = &'c Call>) -> Slots {
    let mut fixed: Slots = scope.parameters().into_iter().collect();
    fixed.retain(|slot| !matches!(slot, Slot::Number(var) if scope.plan.is_assigned[var.0]));
    for (argument, parameter) in
        calls.flat_map(|call| call.arguments.iter().zip(&scope.function.parameters))
    {
        if let Some(list) = parameter.list().filter(|&list| argument.list() != Some(list)) {
            fixed.remove(&Slot::List(list));
        }
        let changed = argument
            .operands()
            .iter()
            .zip(parameter.operands())
            .filter(|(given, own)| given != own);
        changed
            .filter_map(|(_, own)| own.var())
            .for_each(|var| _ = fixed.remove(&Slot::Number(var)));
    }
    fixed
}

struct Liveness<'s> {
    scope: &'s Scope<'s>,
    fixed: Slots,
    saved: FxHashMap<*const Call, Slots>,
}

impl Liveness<'_> {
    /// What is needed before a block, from what is needed after it and after a `Break`.
    fn block(&mut self, block: &[Statement], mut live: Slots, after_loop: &Slots) -> Slots {
        for statement in block.iter().rev() {
            match statement {
                Statement::Exit(_) => live.clear(),
                Statement::Break => live.clone_from(after_loop),
                Statement::If(_, then, otherwise) => {
                    let mut first = self.block(then, live.clone(), after_loop);
                    live = self.block(otherwise, live, after_loop);
                    live.append(&mut first);
                }
                Statement::For(_) | Statement::Loop(_) => {
                    let after = live.clone();
                    live.extend(self.carried(statement));
                    statement.blocks().for_each(|body| _ = self.block(body, live.clone(), &after));
                }
                _ => {}
            }
            self.set_by(statement).iter().for_each(|slot| _ = live.remove(slot));
            if let Statement::Call(call) = statement {
                self.saved.insert(call, &live - &self.fixed);
            }
            live.extend(self.read_by(statement));
        }
        live
    }

    /// What a loop may need from one round to the next.
    fn carried(&self, whole: &Statement) -> Slots {
        let (mut read, mut own) = (self.read_by(whole), Slots::new());
        read.extend(self.set_by(whole));
        let is_assigned =
            |slot: &Slot| matches!(slot, Slot::Number(var) if self.scope.plan.is_assigned[var.0]);
        for body in whole.blocks() {
            walk(body, &mut |statement| {
                read.extend(self.read_by(statement));
                own.extend(self.set_by(statement).into_iter().filter(|slot| !is_assigned(slot)));
            });
        }
        &read - &own
    }

    fn set_by(&self, statement: &Statement) -> Slots {
        match statement {
            Statement::Make(list, ..) => Slots::from([Slot::List(*list)]),
            _ => statement.defined().iter().map(|&var| self.scope.slot(var)).collect(),
        }
    }

    fn read_by(&self, statement: &Statement) -> Slots {
        let lists = match statement {
            Statement::Let(_, Op::Load(cell)) => vec![cell.list],
            Statement::Make(..) => Vec::new(),
            Statement::Call(call) => call.arguments.iter().filter_map(Value::list).collect(),
            _ => statement.changed_lists(),
        };
        let numbers = statement.operands().into_iter().filter_map(Operand::var);
        numbers.map(|var| self.scope.slot(var)).chain(lists.into_iter().map(Slot::List)).collect()
    }
}
