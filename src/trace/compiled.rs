//! Finds a procedure's statements among the rewirings and library calls that it compiles to.

use rustc_hash::FxHashMap;

use crate::term::{NodeId, Note, Term, View};

/// What is known of the nodes of a procedure's term, for as long as that term lives.
pub struct Compiled {
    /// Whether each node has a statement within it.
    holds: FxHashMap<NodeId, bool>,
    /// Whether the statements of the procedures that it calls count.
    into_calls: bool,
}

impl Compiled {
    /// There is none unless the term is a procedure that has a statement.
    pub fn new(term: &Term, into_calls: bool) -> Option<Compiled> {
        let (_, body) = term.parameters().and_then(|_| term.note())?;
        let mut compiled = Compiled { holds: FxHashMap::default(), into_calls };
        compiled.search(&body).then_some(compiled)
    }

    pub fn holds_statements(&self, term: &Term) -> bool {
        self.holds.get(&term.node_id()) == Some(&true)
    }

    /// Whether the term is a statement or holds one.
    fn search(&mut self, term: &Term) -> bool {
        if !self.holds.contains_key(&term.node_id()) {
            let children = match (term.note(), term.view()) {
                (Some((Note::Name(_), _)), _) if !self.into_calls => vec![],
                (Some((_, inner)), _) | (None, View::It(inner)) => vec![inner],
                (None, View::Co(parts) | View::Pa(parts)) => parts.collect(),
                (None, View::If(f, g, h)) => vec![f, g, h],
                _ => vec![],
            };
            let holds = children.iter().filter(|child| self.search(child)).count() > 0;
            self.holds.insert(term.node_id(), holds);
        }
        self.holds[&term.node_id()] || matches!(term.note(), Some((Note::Step(_), _)))
    }
}
