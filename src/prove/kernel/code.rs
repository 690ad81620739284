//! What a run is of: a term, or a block of a procedure's statements.
//!
//! Blocks have the loop and the choice that terms have, so whatever is known of those serves both.
//! They add expressions, and one way to fail: a local that does not end as it must.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashSet, FxHasher};

use crate::algebra::Expr;
use crate::source::Span;
use crate::term::{Note, Promise, Rewiring, Term, View};

/// Two codes are equal when they are the same tree, wherever they were written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Code {
    Term(Term),
    Block(Block),
}

#[derive(Clone)]
pub struct Block {
    node: Arc<Node>,
    inverted: bool,
}

/// Expressions number the block's own wires.
#[derive(Clone, Debug, Hash)]
pub enum Shape {
    /// Adds to the first wire, or subtracts, a value that does not mention it.
    Add {
        value: Expr,
        subtract: bool,
    },
    Series(Vec<Code>),
    /// The code on the wires that the rewiring brings to the front.
    Placed(Code, Term),
    /// Puts new wires in front, which start as `enter`. Fails unless they end as `exit`.
    Local {
        enter: Vec<Expr>,
        body: Code,
        exit: Vec<Expr>,
    },
    /// As `It`.
    Repeat(Code),
    /// As `If`.
    Select([Code; 3]),
}

/// Where a block comes from. None of it changes the block's meaning.
#[derive(Clone, Debug, Default)]
pub struct Source {
    /// The procedure that it is the whole of, as in `Name::declared`.
    pub procedure: Option<Span>,
    /// Where a loop was written, and the variables on its wires.
    pub place: Option<(Span, Vec<(String, usize)>)>,
    /// What the user promised by a `Local`, forwards and backwards.
    pub promises: [Option<Promise>; 2],
}

struct Node {
    /// Forwards and backwards.
    shapes: [Shape; 2],
    fingerprints: [u64; 2],
    arity: usize,
    size: u64,
    /// For each wire, whether a run may change it.
    changes: Vec<bool>,
    is_total: bool,
    source: Source,
}

impl Code {
    /// The shape must fit within this many wires.
    pub(super) fn block(arity: usize, shape: Shape, source: Source) -> Code {
        let mut changes = vec![false; arity];
        let mut is_total = shape.parts().iter().all(Code::is_total);
        let mut include = |code: &Code, place: &dyn Fn(usize) -> Option<usize>| {
            let changed = (0..code.arity()).filter(|&wire| code.changes(wire));
            changed.filter_map(place).for_each(|wire| changes[wire] = true);
        };
        match &shape {
            Shape::Add { .. } => changes[0] = true,
            Shape::Series(parts) => parts.iter().for_each(|part| include(part, &Some)),
            Shape::Placed(code, there) => include(code, &|wire| Some(places(there)[wire])),
            Shape::Repeat(_) | Shape::Select(_) => {
                shape.parts().iter().for_each(|part| include(part, &|wire| Some(wire + 1)));
            }
            Shape::Local { enter, body, exit } => {
                include(body, &|wire| wire.checked_sub(enter.len()));
                is_total &= enter == exit && !(0..enter.len()).any(|wire| body.changes(wire));
                for value in enter {
                    value.walk(&mut |e| is_total &= !matches!(e, Expr::Var(v) if changes[*v]));
                }
            }
        }
        // An expression is about as much work as a short term.
        let own = if matches!(shape, Shape::Add { .. }) { 30 } else { 1 };
        let size = shape.parts().iter().map(Code::size).fold(own, u64::saturating_add);
        let inverse = shape.inverse();
        let shapes = [shape, inverse];
        let fingerprints = shapes.each_ref().map(|shape| {
            let mut hasher = FxHasher::default();
            (arity, shape).hash(&mut hasher);
            hasher.finish()
        });
        let node = Node { shapes, fingerprints, arity, size, changes, is_total, source };
        Code::Block(Block { node: Arc::new(node), inverted: false })
    }

    /// This code so many times in a row.
    pub fn repeated(&self, times: usize) -> Code {
        match self {
            Code::Term(term) => Term::co(vec![term.clone(); times]).into(),
            Code::Block(_) => Code::block(
                self.arity(),
                Shape::Series(vec![self.clone(); times]),
                Source::default(),
            ),
        }
    }

    pub fn arity(&self) -> usize {
        match self {
            Code::Term(term) => term.arity(),
            Code::Block(block) => block.node.arity,
        }
    }

    /// About the number of constructors in the expanded tree.
    pub fn size(&self) -> u64 {
        match self {
            Code::Term(term) => term.size().try_into().unwrap_or(u64::MAX),
            Code::Block(block) => block.node.size,
        }
    }

    /// Whether its shape shows that it never fails.
    pub fn is_total(&self) -> bool {
        match self {
            Code::Term(_) => true,
            Code::Block(block) => block.node.is_total,
        }
    }

    pub fn changes(&self, wire: usize) -> bool {
        match self {
            Code::Term(term) => wire < term.arity(),
            Code::Block(block) => block.node.changes.get(wire) == Some(&true),
        }
    }

    pub fn inv(&self) -> Code {
        self.inverted_if(true)
    }

    pub fn inverted_if(&self, flip: bool) -> Code {
        match self {
            Code::Term(term) => term.inverted_if(flip).into(),
            Code::Block(Block { node, inverted }) => {
                Code::Block(Block { node: node.clone(), inverted: *inverted != flip })
            }
        }
    }

    pub fn as_term(&self) -> Option<&Term> {
        if let Code::Term(term) = self { Some(term) } else { None }
    }

    pub fn as_block(&self) -> Option<&Block> {
        if let Code::Block(block) = self { Some(block) } else { None }
    }

    /// The round, if this is a loop.
    pub fn round(&self) -> Option<Code> {
        match self {
            Code::Term(term) if let View::It(body) = term.view() => Some(body.into()),
            Code::Block(block) if let Shape::Repeat(body) = block.shape() => Some(body.clone()),
            _ => None,
        }
    }

    /// The arms for a positive first wire, for 0 and for a negative one, if this is a choice.
    pub fn arms(&self) -> Option<[Code; 3]> {
        match self {
            Code::Term(term) if let View::If(f, g, h) = term.view() => {
                Some([f, g, h].map(Code::Term))
            }
            Code::Block(block) if let Shape::Select(arms) = block.shape() => Some(arms.clone()),
            _ => None,
        }
    }

    /// Whether there is other code inside it. A procedure counts as having some.
    pub fn is_compound(&self) -> bool {
        match self {
            Code::Term(term) => {
                matches!(term.view(), View::Co(_) | View::Pa(_) | View::It(_) | View::If(..))
            }
            Code::Block(block) => !matches!(block.shape(), Shape::Add { .. }),
        }
    }

    /// The procedure that this is the whole of, as in `Name::declared`, and whether it is inverted.
    pub fn procedure(&self) -> Option<(Span, bool)> {
        let block = self.as_block()?;
        Some((block.node.source.procedure?, block.inverted))
    }

    /// Where a loop was written, and the variables on its wires.
    pub fn place(&self) -> Option<(Span, Vec<(String, usize)>)> {
        match self {
            Code::Block(block) => block.node.source.place.clone(),
            Code::Term(term) => match term.note()? {
                (Note::Place(span, variables), _) => Some((*span, variables.clone())),
                (_, inner) => Code::Term(inner).place(),
            },
        }
    }
}

impl From<Term> for Code {
    fn from(term: Term) -> Code {
        Code::Term(term)
    }
}

impl Block {
    /// In this block's direction.
    pub fn shape(&self) -> &Shape {
        &self.node.shapes[usize::from(self.inverted)]
    }

    pub fn arity(&self) -> usize {
        self.node.arity
    }

    /// What the user promised, if this is a `Local` that can fail by their fault.
    pub fn promise(&self) -> Option<&Promise> {
        self.node.source.promises[usize::from(self.inverted)].as_ref()
    }

    fn fingerprint(&self) -> u64 {
        self.node.fingerprints[usize::from(self.inverted)]
    }

    fn address(&self) -> (*const Node, bool) {
        (Arc::as_ptr(&self.node), self.inverted)
    }
}

impl Shape {
    /// The codes directly inside it.
    pub fn parts(&self) -> &[Code] {
        match self {
            Shape::Add { .. } => &[],
            Shape::Series(parts) => parts,
            Shape::Select(arms) => arms,
            Shape::Placed(code, _) | Shape::Repeat(code) | Shape::Local { body: code, .. } => {
                std::slice::from_ref(code)
            }
        }
    }

    fn inverse(&self) -> Shape {
        match self {
            Shape::Add { value, subtract } => {
                Shape::Add { value: value.clone(), subtract: !subtract }
            }
            Shape::Series(parts) => Shape::Series(parts.iter().rev().map(Code::inv).collect()),
            Shape::Placed(code, there) => Shape::Placed(code.inv(), there.clone()),
            Shape::Local { enter, body, exit } => {
                Shape::Local { enter: exit.clone(), body: body.inv(), exit: enter.clone() }
            }
            Shape::Repeat(body) => Shape::Repeat(body.inv()),
            Shape::Select(arms) => Shape::Select(arms.each_ref().map(Code::inv)),
        }
    }

    /// Whether two shapes are equal but for their parts.
    fn resembles(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Add { value: a, subtract: s }, Shape::Add { value: b, subtract: t }) => {
                (a, s) == (b, t)
            }
            (Shape::Series(a), Shape::Series(b)) => a.len() == b.len(),
            (Shape::Placed(_, a), Shape::Placed(_, b)) => a == b,
            (Shape::Local { enter: a, exit: b, .. }, Shape::Local { enter: c, exit: d, .. }) => {
                (a, b) == (c, d)
            }
            (Shape::Repeat(_), Shape::Repeat(_)) | (Shape::Select(_), Shape::Select(_)) => true,
            _ => false,
        }
    }
}

/// The wires that the rewiring of a `Placed` brings to the front.
pub fn places(there: &Term) -> &[usize] {
    match there.view() {
        View::Rewire { rewiring, .. } => Rewiring::front(rewiring),
        _ => &[],
    }
}

impl PartialEq for Block {
    /// Fingerprints only ever say "no": a "yes" comes from comparing the graphs.
    fn eq(&self, other: &Block) -> bool {
        if self.fingerprint() != other.fingerprint() {
            return false;
        }
        let (mut seen, mut pending) = (FxHashSet::default(), vec![(self, other)]);
        while let Some((left, right)) = pending.pop() {
            if left.address() == right.address() || !seen.insert((left.address(), right.address()))
            {
                continue;
            }
            if left.arity() != right.arity() || !left.shape().resembles(right.shape()) {
                return false;
            }
            for parts in left.shape().parts().iter().zip(right.shape().parts()) {
                match parts {
                    (Code::Block(a), Code::Block(b)) => pending.push((a, b)),
                    (a, b) if a == b => {}
                    _ => return false,
                }
            }
        }
        true
    }
}

impl Eq for Block {}

impl Hash for Block {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint());
    }
}

impl std::fmt::Debug for Block {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.shape().fmt(out)
    }
}

impl Drop for Node {
    /// Frees a long line of procedures, each calling the last, without recursion.
    fn drop(&mut self) {
        let take = |node: &mut Node| {
            let shapes =
                std::mem::replace(&mut node.shapes, [(); 2].map(|()| Shape::Series(vec![])));
            shapes[0].parts().to_vec()
        };
        let mut orphans = take(self);
        while let Some(code) = orphans.pop() {
            if let Code::Block(block) = code {
                orphans.extend(Arc::into_inner(block.node).iter_mut().flat_map(take));
            }
        }
    }
}
