//! The statements of one flow function as lines of C.

use rustc_hash::FxHashSet;

use super::expression::Code;
use super::kind::Kind;
use super::library::{Callee, Library};
use super::lines::Lines;
use super::lists::Lists;
use super::scope::{Namer, Scope, Slot, result_kinds};
use crate::engine::flow::{Binary, Call, Cause, Exit, For, Foreign, Operand, Statement, Test, Var};
use crate::target::c::names::identifiers;

/// An innermost loop of at most this many statements is unrolled, which pays for its checks.
const MOST_UNROLLED: usize = 16;

/// Writes a call if it is part of a recursion, and says whether it is.
pub type Jump<'w> = &'w mut dyn FnMut(&mut Lines, &Call, &mut Namer) -> bool;

pub struct Body<'w, 'a> {
    library: &'w mut Library<'a>,
    /// By the flow's functions: those that have been written.
    callees: &'w [Option<Callee<'w>>],
    scope: &'w Scope<'w>,
    namer: &'w mut Namer,
    /// With this, every variable is declared at the top, since C++ lets no jump pass a declaration.
    jump: Option<Jump<'w>>,
    lists: Lists,
    pub lines: Lines,
    pub uses_rooms: bool,
    /// Those that the open blocks have declared.
    in_scope: FxHashSet<Slot>,
    /// Each with its line.
    declarations: Vec<(Slot, usize)>,
}

impl<'w, 'a> Body<'w, 'a> {
    pub fn new(
        library: &'w mut Library<'a>,
        callees: &'w [Option<Callee<'w>>],
        scope: &'w Scope<'w>,
        namer: &'w mut Namer,
        jump: Option<Jump<'w>>,
    ) -> Body<'w, 'a> {
        let lists = Lists::of(scope, namer, jump.is_some());
        let (lines, in_scope, declarations) = (Lines::new(), FxHashSet::default(), Vec::new());
        let uses_rooms = lists.use_rooms();
        Body {
            library,
            callees,
            scope,
            namer,
            jump,
            lists,
            lines,
            uses_rooms,
            in_scope,
            declarations,
        }
    }

    /// Whether the C function may promise that only this list's pointer reaches its cells.
    pub fn is_restricted(&self, slot: Slot) -> bool {
        self.jump.is_none() && matches!(slot, Slot::List(list) if !self.lists.is_exchanged(list))
    }

    pub fn write(&mut self) {
        self.block(&self.scope.function.body);
        self.lines.extend(self.lists.hand_back(self.scope));
    }

    /// The declarations that go at the top, and the statements. Everything has been read by now.
    pub fn finish(mut self, given: &[Slot]) -> (Lines, Lines) {
        let scope = self.scope;
        let mut top = Lines::new();
        let others = scope.parameters().into_iter().filter(|slot| !given.contains(slot));
        let mut declared: Vec<Slot> = others.collect();
        declared
            .extend(scope.locals().into_iter().filter(|&slot| !self.is_declared_in_place(slot)));
        top.extend(declared.iter().map(|&slot| format!("{} = 0;", scope.declaration(slot))));
        top.extend(self.lists.declarations(scope));
        let unused = given.iter().chain(&declared).filter(|&&slot| !scope.is_used(slot));
        top.extend(unused.map(|&slot| format!("(void){};", scope.name(slot))));
        for &(slot, line) in self.declarations.iter().filter(|(slot, _)| !scope.is_used(*slot)) {
            self.lines.add_to(line, &format!(" (void){};", scope.name(slot)));
        }
        (top, self.lines)
    }

    fn is_declared_in_place(&self, slot: Slot) -> bool {
        match slot {
            Slot::Number(var) => self.jump.is_none() && self.scope.plan.is_local[var.0],
            Slot::List(list) => self.lists.is_automatic(list),
        }
    }

    /// Whether the next line must declare it.
    fn declares(&mut self, slot: Slot) -> bool {
        let declares = self.is_declared_in_place(slot) && self.in_scope.insert(slot);
        self.declarations.extend(declares.then_some((slot, self.lines.next())));
        declares
    }

    fn block(&mut self, block: &[Statement]) {
        let (start, lists) = (self.declarations.len(), self.lists.mark());
        block.iter().for_each(|statement| self.statement(statement));
        self.lists.leave(lists);
        self.declarations[start..].iter().for_each(|(slot, _)| _ = self.in_scope.remove(slot));
    }

    fn statement(&mut self, statement: &Statement) {
        let scope = self.scope;
        match statement {
            Statement::Let(var, _) if scope.plan.folded[var.0].is_some() => {}
            Statement::Let(var, op) => {
                self.set(*var, scope.operation(op, scope.kind(*var)).fitting(scope.kind(*var)));
            }
            Statement::Assign(var, Operand::Var(value))
                if scope.slot(*var) == scope.slot(*value) => {}
            Statement::Assign(var, value) => {
                self.set(*var, scope.operand(*value, scope.kind(*var)))
            }
            Statement::Checked(var, binary, a, b, _) => self.checked(*var, *binary, *a, *b),
            Statement::Store(cell, value) => {
                let value = scope.operand(*value, scope.cell_kind(cell.list));
                self.lines.push(value.assigned_to(&scope.cell(*cell)));
            }
            Statement::Check(test, exit) => self.check(*test, exit),
            Statement::Exit(exit) => {
                let (status, remark) = self.library.status(exit);
                self.lines.push(format!("return {status};{remark}"));
            }
            Statement::If(test, then, otherwise) => self.branch(*test, then, otherwise),
            Statement::For(counted) => self.counted(counted),
            Statement::Loop(body) => {
                self.lines.open("for (;;)");
                self.block(body);
                self.lines.close();
            }
            Statement::Break => self.lines.push("break;"),
            Statement::Make(list, count, _) => {
                let declares = self.declares(Slot::List(*list));
                self.lines.extend(self.lists.make(scope, *list, *count, declares));
            }
            Statement::Free(list) => self.lines.extend(self.lists.free(scope, *list)),
            Statement::Reserve(stack, length, _) => {
                let (stack, length) =
                    (scope.use_list(*stack), scope.operand(*length, Kind::Signed));
                self.lines.push(format!("MAKE_SPACE({stack}, {length});"));
            }
            Statement::Swap(a, b, count) => {
                self.lines.extend(self.lists.swap(scope, *a, *b, *count))
            }
            Statement::Call(call) => self.call(call),
            Statement::Foreign(foreign, inputs, results, exit) => {
                self.foreign(foreign, inputs, results, exit);
            }
        }
    }

    fn set(&mut self, var: Var, value: Code) {
        let slot = self.scope.slot(var);
        if self.declares(slot) {
            self.lines.push(format!("{} = {value};", self.scope.declaration(slot)));
        } else {
            self.lines.extend(value.moved_to(self.scope.name(slot)));
        }
    }

    fn set_to(&mut self, var: Var, text: &str, kind: Kind) {
        self.set(var, Code::atom(text.to_owned(), kind).fitting(self.scope.kind(var)));
    }

    fn checked(&mut self, var: Var, binary: Binary, a: Operand, b: Operand) {
        let [mut a, mut b] = [a, b].map(|operand| self.scope.operand(operand, Kind::Signed));
        let name = self.scope.read(var);
        let update = match binary {
            Binary::Add => "ADD",
            Binary::Sub => "SUB",
            _ => "MUL",
        };
        if binary != Binary::Sub && b.to_string() == name {
            std::mem::swap(&mut a, &mut b);
        }
        let would_lose_b =
            a.to_string() != name && identifiers(&b.to_string()).any(|it| it == name);
        if would_lose_b || self.scope.kind(var) != Kind::Signed {
            let value = self.namer.temporary();
            if self.is_declared_in_place(self.scope.slot(var)) && !would_lose_b {
                self.set_to(var, "0", self.scope.kind(var));
            }
            self.lines.open("");
            self.lines
                .extend([format!("int64_t {value} = {a};"), format!("{update}({value}, {b});")]);
            self.set_to(var, &value, Kind::Signed);
            self.lines.close();
        } else {
            self.set(var, a);
            self.lines.push(format!("{update}({name}, {b});"));
        }
    }

    fn check(&mut self, test: Test, exit: &Exit) {
        let (test, (status, remark)) = (self.scope.test(test), self.library.status(exit));
        self.lines.push(match (exit.cause, status.strip_prefix("BROKEN(")) {
            (Cause::Broken(_), Some(number)) => format!("PROMISE({test}, {number};{remark}"),
            _ => format!("REQUIRE({test}, {status});"),
        });
    }

    fn branch(&mut self, test: Test, then: &[Statement], otherwise: &[Statement]) {
        match (then, otherwise) {
            ([], [_, ..]) => return self.branch(!test, otherwise, then),
            ([Statement::Break], []) => {
                return self.lines.push(format!("if ({}) break;", self.scope.test(test)));
            }
            _ => self.lines.open(&format!("if ({})", self.scope.test(test))),
        }
        self.block(then);
        if !otherwise.is_empty() {
            self.lines.reopen("else");
            self.block(otherwise);
        }
        self.lines.close();
    }

    fn counted(&mut self, For { counter, from, to, downwards, body, .. }: &For) {
        // GCC warns if it cannot find the loop, as where a round is sure to exit.
        let is_simple = |it: &Statement| {
            use Statement::{Assign, Checked, Let, Store};
            matches!(it, Let(..) | Checked(..) | Assign(..) | Store(..))
        };
        let is_unrolled = body.len() <= MOST_UNROLLED && body.iter().all(is_simple);
        let [from, to] = [from, to].map(|end| self.scope.operand(*end, Kind::Signed).compared());
        let name = self.scope.read(*counter);
        let declared =
            if self.is_declared_in_place(self.scope.slot(*counter)) { "int64_t " } else { "" };
        if is_unrolled {
            self.lines.push("UNROLLED");
        }
        if *downwards {
            self.lines.open(&format!("for ({declared}{name} = {to}; {name} > {from};)"));
            self.lines.push(format!("{name}--;"));
        } else {
            self.lines.open(&format!("for ({declared}{name} = {from}; {name} < {to}; {name}++)"));
        }
        self.block(body);
        self.lines.close();
    }

    fn call(&mut self, call: &Call) {
        if self.jump.as_mut().is_some_and(|jump| jump(&mut self.lines, call, self.namer)) {
            return;
        }
        let callee = self.callees[call.function].as_ref().expect("callees are written first");
        let mut arguments = self.scope.arguments(call, callee.function);
        let mut converted = Vec::new();
        for (&result, kind) in call.results.iter().zip(result_kinds(callee.function)) {
            if self.is_declared_in_place(self.scope.slot(result)) {
                self.set_to(result, "0", self.scope.kind(result));
            }
            let is_direct = kind == self.scope.kind(result);
            let name = if is_direct { self.scope.read(result) } else { self.namer.temporary() };
            arguments.push(format!("&{name}"));
            converted.extend((!is_direct).then_some((result, name, kind)));
        }
        arguments.extend(callee.takes_rooms.then(|| "rooms".to_owned()));
        self.uses_rooms |= callee.takes_rooms;
        let call = format!("TRY({}({}));", callee.name, arguments.join(", "));
        if converted.is_empty() {
            return self.lines.push(call);
        }
        self.lines.open("");
        self.lines.extend(converted.iter().map(|(_, name, kind)| format!("{kind} {name} = 0;")));
        self.lines.push(call);
        converted.iter().for_each(|(result, name, kind)| self.set_to(*result, name, *kind));
        self.lines.close();
    }

    fn foreign(&mut self, foreign: &Foreign, inputs: &[Operand], results: &[Var], exit: &Exit) {
        let (function, wires) =
            (self.library.foreign(foreign, inputs.len(), exit), self.namer.variable("wires"));
        let inputs =
            inputs.iter().map(|&input| self.scope.operand(input, Kind::Signed).to_string());
        let inputs =
            inputs.reduce(|list, input| format!("{list}, {input}")).unwrap_or("0".to_owned());
        // No jump may pass the declaration.
        if self.jump.is_some() {
            self.lines.open("");
        }
        self.lines.extend([
            format!("int64_t {wires}[] = {{{inputs}}};"),
            format!("TRY({function}({wires}));"),
        ]);
        for (wire, &result) in results.iter().enumerate() {
            self.set_to(result, &format!("{wires}[{wire}]"), Kind::Signed);
        }
        if self.jump.is_some() {
            self.lines.close();
        }
    }
}
