//! Each theorem with its name, its place, its statement and what proves it.

use super::definitions::{Definitions, Key};
use super::dialect::Word;
use super::names;
use super::phrase::Phrase;
use super::statements::Proposition;
use crate::prove::conditions::Script;
use crate::prove::contracts::Mentions;
use crate::prove::kernel::{Citation, Form, Statement};
use crate::prove::programs::Table;
use crate::prove::verify::Subject;
use crate::prove::{Evidence, Proofs, Stated, lemmas, reading};
use crate::source::Span;
use crate::term::Term;

pub struct Theorem<'a> {
    pub heading: Heading,
    pub reason: Reason<'a>,
}

pub struct Heading {
    /// Which of the program's theorems it belongs to.
    pub theorem: usize,
    pub name: String,
    /// It has nothing that could end a comment.
    pub place: String,
    pub proposition: Proposition,
}

pub enum Reason<'a> {
    /// A lemma of the replay of the kernel's proofs.
    Lemma(String),
    Table(Statement, &'a Table),
    /// The goal that has the theorem's number.
    Conditions {
        statement: Statement,
        script: Script,
        is_contract: bool,
    },
}

/// The lemma that proves a form of a theorem.
pub fn lemma_name(theorem: usize, form: Form) -> String {
    format!("valid_{}", suffix(theorem, form))
}

pub fn suffix(theorem: usize, form: Form) -> String {
    format!("{theorem}{}", if form == Form::OfTerms { "_of_terms" } else { "" })
}

/// Each comes after the agreement of the procedures that it is the first to mention.
pub fn of_kernel<'a>(definitions: &mut Definitions, proofs: &Proofs) -> Vec<Theorem<'a>> {
    let program = definitions.program;
    let (mut all, mut mentions) = (Vec::new(), Mentions::new(program));
    for (&citation, proved) in proofs {
        let Citation::Theorem(index, form) = citation else { continue };
        all.extend(mentions.new_in(index).iter().map(|term| definitions.agreement(index, term)));
        let mut heading = definitions.heading(index, proved.statement);
        if definitions.dialect.signs().names_theorems_first {
            if form == Form::OfTerms {
                heading.name = definitions.unused(&format!("{}_of_term", heading.name));
            }
        } else if lemmas::runs(proved.statement).iter().any(|run| run.term.as_term().is_none()) {
            // A contract has the name of its procedure, which the term has taken.
            let is_contract = proved.statement.contract.is_some();
            let stem = if is_contract { &program.theorems[index].name } else { &heading.name };
            heading.name = definitions.unused(&format!("{stem}_exec"));
        }
        all.push(Theorem { heading, reason: Reason::Lemma(lemma_name(index, form)) });
    }
    all
}

/// Those that are proved, and those that are open.
pub fn beyond_the_kernel<'a>(
    definitions: &mut Definitions,
    stated: &Stated<'a>,
) -> (Vec<Theorem<'a>>, Vec<Heading>) {
    let shown = || {
        stated.iter().filter_map(|(&index, it)| Some((index, it.statement.as_ref()?, &it.evidence)))
    };
    // A name that one statement defines may hide a word in another.
    for (_, written, _) in shown() {
        definitions.statement(&reading::of_terms(written, false));
    }
    let (mut proved, mut open) = (Vec::new(), Vec::new());
    for (index, written, evidence) in shown() {
        let statement = reading::of_terms(written, false);
        let heading = definitions.heading(index, &statement);
        let reason = match evidence {
            Evidence::Open => {
                open.push(heading);
                continue;
            }
            Evidence::Table(table) => Reason::Table(statement, table),
            Evidence::Conditions(verified) => {
                let procedures = &definitions.program.procedures;
                let script = Script::of(written, procedures).expect("it has a goal");
                let is_contract = matches!(verified.subject, Subject::Contract(_));
                Reason::Conditions { statement, script, is_contract }
            }
        };
        proved.push(Theorem { heading, reason });
    }
    (proved, open)
}

impl Definitions<'_> {
    fn heading(&mut self, theorem: usize, statement: &Statement) -> Heading {
        let (source, proposition) = (&self.program.theorems[theorem], self.statement(statement));
        let name = self.identifier(Key::Theorem(theorem), &source.name);
        Heading { theorem, name, place: self.place(source.span), proposition }
    }

    /// That a procedure agrees with its term.
    fn agreement<'a>(&mut self, theorem: usize, term: &Term) -> Theorem<'a> {
        let source = term.procedure().expect("the term is a procedure's");
        let both = [Phrase::atom(self.procedure(source.declared)), self.term(term)];
        let claim = Phrase::apply(&self.word(Word::Agrees, &[]), both);
        let heading = Heading {
            theorem,
            name: self.unused(&format!("{}_agrees", source.text)),
            place: self.place(source.declared),
            proposition: Proposition { quantifier: String::new(), claim },
        };
        Theorem { heading, reason: Reason::Lemma(self.agreed("", source.declared)) }
    }

    /// The lemma that the procedure agrees with its term, or with a prefix another form of it.
    pub fn agreed(&mut self, prefix: &str, declared: Span) -> String {
        let name = format!("{prefix}agreed_{}", self.procedure(declared));
        names::Names::new(self.dialect).claim(&name, &[])
    }

    fn place(&self, span: Span) -> String {
        names::harmless(&self.program.sources.place(span))
    }
}
