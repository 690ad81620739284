//! Finds the earlier theorems that speak of a term or of an operator.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::kernel::{Citable, Citation, Claim, Code, Form, Lowering, Run, Statement};
use super::reading;
use crate::algebra::{Expr, Int, Operator, integer};
use crate::limits::Meter;
use crate::program::{self, Origin, Plainness, Program};
use crate::source::FileId;
use crate::term::{Term, View};

/// How many of a user's theorems are tried in one place, newest first, so that a long file costs
/// no more for each theorem than a short one. A hint reaches any other.
const MAX_TRIED: usize = 8;

/// How far back those are looked for, past theorems that are not proved.
const MAX_SEEN: usize = 200;

/// Every statement that a proof may be of or may cite, which is every plain one. Lists of them are
/// in rising order.
#[derive(Default)]
pub struct Index {
    statements: FxHashMap<Citation, Arc<Statement>>,
    /// How many of the theorems are the library's.
    library: usize,
    origins: Vec<(Origin, FileId)>,
    by_code: FxHashMap<Code, Vec<Citation>>,
    /// Theorems with no run.
    by_operator: FxHashMap<Operator, Vec<Citation>>,
    /// The chains that theorems are about and their inverses, by their first parts.
    chains: FxHashMap<Term, Vec<Term>>,
}

/// What one proof may cite.
#[derive(Clone, Copy)]
pub struct Available<'a> {
    pub index: &'a Index,
    pub citable: Citable<'a>,
    /// What is being proved.
    pub before: Citation,
    /// Those that its hints name without arguments.
    pub hinted: &'a [Citation],
    /// Whether to hide its *neighbours*: the user's theorems that it would lack if it stood alone
    /// in its file.
    pub alone: bool,
    /// Set whenever one of those is offered.
    pub saw_neighbour: &'a Cell<bool>,
}

impl Index {
    /// With `narrow`, wide runs lose their idle wires.
    pub fn new(program: &Program, narrow: bool) -> Index {
        let (mut index, mut lowering) = (Index::default(), Lowering::new(&program.procedures));
        let mut plain = Plainness::new(&program.procedures);
        for (number, theorem) in program.theorems.iter().enumerate() {
            index.library += usize::from(theorem.origin == Origin::Library);
            index.origins.push((theorem.origin, theorem.span.file));
            let Ok(written) = &theorem.statement else { continue };
            if !plain.statement(written) {
                continue;
            }
            let of_procedures = reading::of_procedures(written, &mut lowering);
            let forms = of_procedures.into_iter().chain([reading::of_terms(written, narrow)]);
            for (statement, form) in forms.zip([Form::Stated, Form::OfTerms]) {
                index.add(Citation::Theorem(number, form), statement);
            }
            for term in runs(written).into_iter().map(|run| &run.term) {
                let code = lowering.procedure(term);
                if let Some((code, (procedure, backwards))) =
                    code.and_then(|c| Some((c.clone(), c.procedure()?)))
                {
                    let agreement =
                        index.statements.entry(Citation::Agreement { procedure, backwards });
                    agreement.or_insert_with(|| Arc::new(reading::agreement(&code, term)));
                }
            }
        }
        index
    }

    fn add(&mut self, citation: Citation, statement: Statement) {
        let add = |list: &mut Vec<Citation>| {
            list.extend((list.last() != Some(&citation)).then_some(citation))
        };
        for run in concluded_runs(&statement) {
            let is_new = !self.by_code.contains_key(&run.term);
            let term = run.term.as_term().filter(|_| is_new);
            for chain in term.into_iter().flat_map(|term| [term.clone(), term.inv()]) {
                if let View::Co(mut parts) = chain.view()
                    && let Some(first) = parts.next()
                {
                    self.chains.entry(first).or_default().push(chain.clone());
                }
            }
            add(self.by_code.entry(run.term.clone()).or_default());
        }
        if runs(&statement).is_empty() {
            for (operator, _) in applications(&statement) {
                add(self.by_operator.entry(operator).or_default());
            }
        }
        self.statements.insert(citation, Arc::new(statement));
    }

    pub fn statement(&self, citation: Citation) -> Option<&Arc<Statement>> {
        self.statements.get(&citation)
    }

    /// The form of a theorem in which every run is of a term.
    pub fn of_terms(&self, theorem: usize) -> Citation {
        let form = Citation::Theorem(theorem, Form::OfTerms);
        if self.statements.contains_key(&form) {
            form
        } else {
            Citation::Theorem(theorem, Form::Stated)
        }
    }

    /// The forms of a theorem that speak of the kinds of code that a goal does.
    pub fn fitting_forms(&self, theorem: usize, goal: Citation) -> impl Iterator<Item = Citation> {
        let runs = self.statement(goal).map(|goal| runs(goal)).unwrap_or_default();
        let terms = runs.iter().filter(|run| run.term.as_term().is_some()).count();
        let forms = [
            (terms < runs.len() || runs.is_empty())
                .then_some(Citation::Theorem(theorem, Form::Stated)),
            (terms > 0).then(|| self.of_terms(theorem)),
        ];
        forms.into_iter().flatten().collect::<BTreeSet<_>>().into_iter()
    }

    fn origin(&self, citation: Citation) -> Option<(Origin, FileId)> {
        Some(self.origins[citation.theorem()?])
    }
}

impl<'a> Available<'a> {
    /// The statement of a theorem that may be cited.
    pub fn statement(&self, theorem: Citation) -> Option<Arc<Statement>> {
        (self.citable)(theorem).and(self.index.statement(theorem).cloned())
    }

    /// The theorems about some code, and then those about its inverse, which are marked.
    pub fn about(&self, code: &Code) -> Vec<(Citation, bool)> {
        let way = |backwards: bool| {
            let theorems = self.choose(self.index.by_code.get(&code.inverted_if(backwards)));
            theorems.into_iter().map(move |theorem| (theorem, backwards))
        };
        way(false).chain(way(true)).collect()
    }

    /// Whether a compiler stated it. It then says all that there is to know of its term.
    pub fn is_exhaustive(&self, theorem: Citation) -> bool {
        matches!(self.index.origin(theorem), Some((Origin::Compiler, _)))
    }

    pub fn has_neighbours(&self) -> bool {
        let Citation::Theorem(before, _) = self.before else { return false };
        let mut earlier = (self.index.library..before).rev();
        earlier.any(|number| self.is_neighbour(Citation::Theorem(number, Form::Stated)))
    }

    fn is_neighbour(&self, theorem: Citation) -> bool {
        match (self.index.origin(theorem), self.index.origin(self.before)) {
            _ if self.hinted.contains(&theorem) => false,
            (Some((Origin::Import, file)), Some((_, own))) => file == own,
            (origin, _) => matches!(origin, Some((Origin::File, _))),
        }
    }

    pub fn mentioning(&self, operator: &Operator) -> Vec<Citation> {
        self.choose(self.index.by_operator.get(operator))
    }

    pub fn chains_from(&self, first: &Term) -> &'a [Term] {
        self.index.chains.get(first).map_or(&[], |chains| &chains[..chains.len().min(MAX_SEEN)])
    }

    /// The hinted ones, the library's, and then the user's newest.
    fn choose(&self, theorems: Option<&Vec<Citation>>) -> Vec<Citation> {
        let theorems = theorems.map_or(&[][..], Vec::as_slice);
        let earlier = &theorems[..theorems.partition_point(|&theorem| theorem < self.before)];
        let first_own = Citation::Theorem(self.index.library, Form::Stated);
        let (library, own) = earlier.split_at(earlier.partition_point(|&n| n < first_own));
        let hinted = self.hinted.iter().filter(|theorem| earlier.binary_search(theorem).is_ok());
        // A compiler's lemmas are made to fit each other, whatever the user has proved between them.
        let fits = |&&n: &&Citation| self.is_exhaustive(n) || !self.is_exhaustive(self.before);
        let offered = |&&n: &&Citation| !(self.alone && self.is_neighbour(n));
        let seen = own.iter().rev().filter(fits).filter(offered).take(MAX_SEEN);
        let proved = seen.filter(|&&n| (self.citable)(n).is_some()).take(MAX_TRIED);
        let proved =
            proved.inspect(|&&n| self.saw_neighbour.update(|saw| saw || self.is_neighbour(n)));
        let others = library.iter().chain(proved);
        hinted.chain(others.filter(|theorem| !self.hinted.contains(theorem))).copied().collect()
    }
}

/// Every run of a statement.
pub fn runs<T>(statement: &program::Statement<T>) -> Vec<&program::Run<T>> {
    let mut runs = Vec::new();
    for claim in statement.claims() {
        claim.walk(&mut |part| {
            if let program::Claim::Run(run) = part {
                runs.push(run);
            }
        });
    }
    runs
}

/// The runs that a statement concludes, under conditions or not.
pub fn concluded_runs(statement: &Statement) -> Vec<&Run> {
    let (mut runs, mut pending) = (Vec::new(), vec![&statement.claim]);
    while let Some(claim) = pending.pop() {
        match claim {
            Claim::Run(run) => runs.push(run),
            Claim::Exists(_, inner) | Claim::Implies(_, inner) => pending.push(inner),
            Claim::And(a, b) | Claim::Or(a, b) => pending.extend([&**b, a]),
            _ => {}
        }
    }
    runs
}

/// Calls `visit` on every expression of a statement, and on every one inside it.
fn each_expression<T>(statement: &program::Statement<T>, visit: &mut dyn FnMut(&Expr)) {
    for claim in statement.claims() {
        claim.each_expression(visit);
    }
}

/// The uses of operators that arithmetic does not see through, with `%` as the `/` in it.
pub fn applications(statement: &Statement) -> Vec<(Operator, Vec<Expr>)> {
    const MAX_APPLICATIONS: usize = 16;
    let mut found = Vec::new();
    each_expression(statement, &mut |expr| {
        let application = match expr {
            _ if found.len() == MAX_APPLICATIONS => return,
            Expr::Apply(Operator::Abs | Operator::Min | Operator::Max | Operator::Monus, _) => {
                return;
            }
            Expr::Apply(Operator::Mod, arguments) => (Operator::Div, arguments.clone()),
            Expr::Apply(operator, arguments) => (operator.clone(), arguments.clone()),
            _ => return,
        };
        if !found.contains(&application) {
            found.push(application);
        }
    });
    found
}

/// The numbers in a statement, but for the smallest.
pub fn constants<T>(statement: &program::Statement<T>) -> BTreeSet<Int> {
    let mut found = BTreeSet::new();
    each_expression(statement, &mut |expr| {
        let mut is_closed = matches!(expr, Expr::Const(_) | Expr::Pow(..));
        if is_closed {
            expr.walk(&mut |inner| is_closed &= !matches!(inner, Expr::Var(_)));
        }
        if is_closed {
            found.extend(expr.eval(&[], &mut Meter::default().with_budget(10_000)));
        }
    });
    found.retain(|constant| integer::bits(constant) > 1);
    found
}
