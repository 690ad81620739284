//! A procedure as a block. Each statement spans only the variables that it mentions, in the order
//! of their first use, so equal statements are equal blocks wherever they stand.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, Shape, Source};
use crate::algebra::{Condition, Expr, Place};
use crate::procedure::promise_of;
use crate::program::{Action, Command, Procedure, Procedures, not_plain};
use crate::source::Span;
use crate::term::{Rewiring, Term};

/// Lowers each procedure once.
pub struct Lowering<'a> {
    procedures: &'a Procedures,
    blocks: FxHashMap<Span, Code>,
}

impl<'a> Lowering<'a> {
    pub fn new(procedures: &'a Procedures) -> Lowering<'a> {
        Lowering { procedures, blocks: FxHashMap::default() }
    }

    /// The block of a procedure that stands alone or inverted. Its wires are the parameters.
    pub fn procedure(&mut self, term: &Term) -> Option<Code> {
        let (declared, procedures) = (term.procedure()?.declared, self.procedures);
        if !self.blocks.contains_key(&declared) {
            let procedure = &procedures.get(&declared)?.source;
            let parameters: Vec<usize> = (0..procedure.parameters).collect();
            let mut body = Body { lowering: self, procedure, next: procedure.variables.len() };
            let parts = place_all(&parameters, body.commands(&procedure.body)).1;
            // A procedure that is just one loop is that loop, so its theorems serve wherever the
            // loop is written.
            let (shape, place) = match &parts[..] {
                [only @ Code::Block(block)]
                    if only.round().is_some() && only.arity() == parameters.len() =>
                {
                    (block.shape().clone(), only.place())
                }
                _ => (Shape::Series(parts), None),
            };
            let source = Source { procedure: Some(declared), place, ..Source::default() };
            self.blocks.insert(declared, Code::block(parameters.len(), shape, source));
        }
        Some(self.blocks[&declared].inverted_if(term.is_inverted()))
    }
}

/// A code, and the variable on each of its wires.
#[derive(Clone)]
struct Piece {
    code: Code,
    variables: Vec<usize>,
}

struct Body<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    procedure: &'a Procedure,
    /// No variable has this number yet.
    next: usize,
}

impl Body<'_, '_> {
    fn commands(&mut self, block: &[Command]) -> Vec<Piece> {
        block.iter().map(|command| self.command(command)).collect()
    }

    fn block(&mut self, block: &[Command]) -> Piece {
        series(self.commands(block))
    }

    fn command(&mut self, command: &Command) -> Piece {
        let zeros = |count| vec![Expr::constant(0); count];
        let promises = [false, true].map(|way| promise_of(self.procedure, command, way));
        let promising = Source { promises, ..Source::default() };
        match &command.action {
            Action::Update { target, operation, value } => {
                let mut wires = Wires::from(&[target.variable][..]);
                let shape =
                    Shape::Add { value: wires.renumber(value), subtract: operation.subtracts() };
                wires.spanning(shape, Source::default())
            }
            Action::Negate(x) => Piece { code: Term::ne().into(), variables: vec![x.variable] },
            Action::Swap(x, y) => {
                Piece { code: Term::sw().into(), variables: vec![x.variable, y.variable] }
            }
            Action::Loop { signed, count, head, body, .. } => {
                let body = self.block(body);
                let forwards = self.repeat(count, *head, body.clone());
                let opposite = Expr::Neg(Box::new(count.clone()));
                let backwards = signed.then(|| self.repeat(&opposite, *head, body.inv()));
                self.keeping_control(
                    command,
                    series([forwards].into_iter().chain(backwards).collect()),
                )
            }
            Action::If { entry, then, otherwise, exit } => {
                let (flag, arms) = (self.fresh(1), vec![self.block(then), self.block(otherwise)]);
                let (mut wires, arms) = place_all(&[], arms);
                wires.variables.insert(0, flag[0]);
                let arms = [0, 1, 1].map(|arm| arms[arm].clone());
                let choice = wires.spanning(Shape::Select(arms), Source::default());
                let [enter, last] =
                    [entry, exit.as_ref().unwrap_or(entry)].map(|test| [truth(&test.condition)]);
                let whole = local(&flag, &enter, choice, &last, promising);
                if exit.is_some() { whole } else { self.keeping_control(command, whole) }
            }
            Action::Local { variables, body, .. } => {
                let zeros = zeros(variables.len());
                local(variables, &zeros, self.block(body), &zeros, promising)
            }
            Action::With { setup, body } => {
                let setup = self.block(setup);
                series(vec![setup.clone(), self.block(body), setup.inv()])
            }
            Action::Call { backwards, callee, arguments } => {
                let term = callee.plain().inverted_if(*backwards);
                let code = self.lowering.procedure(&term).unwrap_or(Code::Term(term));
                let ancillae = self.fresh(code.arity() - arguments.len());
                let call = Piece {
                    code,
                    variables: [&Place::variables(arguments)[..], &ancillae].concat(),
                };
                match zeros(ancillae.len()) {
                    zeros if zeros.is_empty() => call,
                    zeros => local(&ancillae, &zeros, call, &zeros, promising),
                }
            }
            _ => not_plain(),
        }
    }

    /// The body cannot see the wire that counts, so a local counts unless a variable can.
    fn repeat(&mut self, count: &Expr, head: Span, body: Piece) -> Piece {
        let counter = match count {
            Expr::Var(variable) if !body.variables.contains(variable) => *variable,
            _ => self.fresh(1)[0],
        };
        let wires = Wires::from(&[&[counter], &body.variables[..]].concat()[..]);
        let mut named: Vec<(usize, usize)> = wires.variables.iter().copied().zip(0..).collect();
        named.sort_unstable();
        let name = |(variable, wire): (usize, usize)| {
            Some((self.procedure.variables.get(variable)?.clone(), wire))
        };
        let place = Some((head, named.into_iter().filter_map(name).collect()));
        let rounds =
            wires.spanning(Shape::Repeat(body.code), Source { place, ..Source::default() });
        if *count == Expr::Var(counter) {
            return rounds;
        }
        let count = std::slice::from_ref(count);
        local(&[counter], count, rounds, count, Source::default())
    }

    /// A loop or a plain `if` must give back the variables of its count or condition. Where its
    /// shape does not show that it does, locals hold them to it.
    fn keeping_control(&mut self, command: &Command, piece: Piece) -> Piece {
        let mut control = FxHashSet::default();
        command.each_expression(&mut |expr| {
            if let Expr::Var(variable) = expr {
                control.insert(*variable);
            }
        });
        let wires = piece.variables.iter().enumerate();
        let changed = wires
            .filter(|&(wire, variable)| control.contains(variable) && piece.code.changes(wire));
        match Vec::from_iter(changed.map(|(_, variable)| Expr::Var(*variable))) {
            values if values.is_empty() => piece,
            values => local(&self.fresh(values.len()), &values, piece, &values, Source::default()),
        }
    }

    fn fresh(&mut self, count: usize) -> Vec<usize> {
        self.next += count;
        (self.next - count..self.next).collect()
    }
}

impl Piece {
    fn inv(self) -> Piece {
        Piece { code: self.code.inv(), ..self }
    }
}

fn truth(condition: &Condition) -> Expr {
    Expr::choose(condition.clone(), Expr::constant(1), Expr::constant(0))
}

fn series(mut pieces: Vec<Piece>) -> Piece {
    if pieces.len() == 1 {
        return pieces.remove(0);
    }
    let (wires, parts) = place_all(&[], pieces);
    wires.spanning(Shape::Series(parts), Source::default())
}

/// The pieces on common wires, of which the first hold the `leading` variables.
fn place_all(leading: &[usize], pieces: Vec<Piece>) -> (Wires, Vec<Code>) {
    let mut wires = Wires::from(leading);
    let parts = pieces.into_iter().map(|piece| wires.place(piece)).collect();
    (wires, parts)
}

fn local(new: &[usize], enter: &[Expr], body: Piece, exit: &[Expr], source: Source) -> Piece {
    let mut outer = Wires::default();
    let enter = enter.iter().map(|value| outer.renumber(value)).collect();
    let mut inner = Wires::from(&[new, &outer.variables].concat()[..]);
    let body = inner.place(body);
    let mut outer = Wires::from(&inner.variables[new.len()..]);
    let exit = exit.iter().map(|value| outer.renumber(value)).collect();
    outer.spanning(Shape::Local { enter, body, exit }, source)
}

/// Gives each variable a wire when it is first used.
#[derive(Default)]
struct Wires {
    variables: Vec<usize>,
    wires: FxHashMap<usize, usize>,
}

impl From<&[usize]> for Wires {
    fn from(variables: &[usize]) -> Wires {
        Wires { variables: variables.to_vec(), wires: variables.iter().copied().zip(0..).collect() }
    }
}

impl Wires {
    fn of(&mut self, variable: usize) -> usize {
        *self.wires.entry(variable).or_insert_with(|| {
            self.variables.push(variable);
            self.variables.len() - 1
        })
    }

    fn renumber(&mut self, value: &Expr) -> Expr {
        value.walk(&mut |inner| {
            if let Expr::Var(variable) = inner {
                self.of(*variable);
            }
        });
        value.substitute(&|variable| Expr::Var(self.wires[&variable]))
    }

    fn place(&mut self, piece: Piece) -> Code {
        let places: Vec<usize> =
            piece.variables.iter().map(|&variable| self.of(variable)).collect();
        if places.iter().copied().eq(0..places.len()) {
            return piece.code;
        }
        let there = Term::rewire(Rewiring::new(places).expect("a piece's variables are distinct"));
        Code::block(there.arity(), Shape::Placed(piece.code, there), Source::default())
    }

    fn spanning(self, shape: Shape, source: Source) -> Piece {
        Piece { code: Code::block(self.variables.len(), shape, source), variables: self.variables }
    }
}
