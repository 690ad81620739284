//! What `rpp show` says of a name or a term.

use std::fmt;

use serde_json::{Value, json};

use super::{Declaration, DeclarationKind, Error, ErrorKind, Int, Job, Program};
use super::{ProveOptions, Term, Verdict};
use crate::limits::MAX_PRINTED_BYTES;
use crate::program::{self, Claim, Run, Statement};
use crate::simplify::{simplify, simplify_briefly};
use crate::syntax::print::{self, Style};
use crate::term::Note;
use crate::{syntax, term};

/// What [`Program::describe`] shows.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ShowOptions {
    /// The inverse.
    pub inverse: bool,
    /// No names: only the constructors of the paper's Figure 1, and rewirings.
    pub expand: bool,
    /// A smaller term with the same meaning.
    pub simplify: bool,
    /// ASCII alone, and so no doc comment.
    pub ascii: bool,
}

/// A term, a scheme, a function or a theorem. It displays as text that reads back as the same
/// thing, with all else in comments.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Description {
    /// Its doc comment.
    pub doc: Option<String>,
    /// Its declaration, unless it is a plain term.
    pub source: Option<String>,
    /// If it is a term.
    pub definition: Option<Definition>,
    /// If it is a theorem.
    pub verdict: Option<Verdict>,
}

/// What a [`Description`] says of a term.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    /// The term with its outermost name unfolded.
    pub text: String,
    /// How many wires it acts on.
    pub arity: usize,
    /// How many constructors it has when it is expanded.
    pub size: Int,
    /// The Coq names of the laws that simplified it.
    pub laws: Vec<&'static str>,
    /// The claims about it.
    pub theorems: Vec<Listed>,
}

/// A claim in a [`Definition`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listed {
    /// Its name.
    pub name: String,
    /// Its parameters and what it claims.
    pub statement: String,
    /// Whether it holds.
    pub verdict: Verdict,
}

impl Program {
    /// Describes any term, or the scheme, the function or the theorem of this name. The claims that
    /// it lists are decided, within the job.
    pub fn describe(
        &self,
        text: &str,
        options: ShowOptions,
        job: &Job,
    ) -> Result<Description, Error> {
        let name = text.trim();
        let wants_term =
            options.inverse || options.expand || options.simplify || syntax::is_built_in(name);
        self.host.enter(|| match self.declaration(name) {
            Some(known) if !wants_term && known.kind != DeclarationKind::Term => {
                self.describe_declaration(known, options, job)
            }
            _ if options.inverse => self.term(text)?.inverse().describe(options, job),
            _ => self.term(text)?.describe(options, job),
        })
    }

    fn describe_declaration(
        &self,
        known: Declaration,
        options: ShowOptions,
        job: &Job,
    ) -> Result<Description, Error> {
        let decide =
            || self.prover(ProveOptions::default(), job).verdict(&self.theorem(&known.name)?);
        let (written, style) = (known.place.text(), Style { ascii: true, expand: false });
        let respelt = (options.ascii && !written.is_ascii())
            .then(|| print::declaration(&self.checked, &known.name, style));
        Ok(Description {
            verdict: (known.kind == DeclarationKind::Theorem).then(decide).transpose()?,
            source: Some(respelt.flatten().unwrap_or_else(|| written.to_owned())),
            doc: known.doc.filter(|_| !options.ascii),
            definition: None,
        })
    }
}

impl Term {
    fn describe(&self, options: ShowOptions, job: &Job) -> Result<Description, Error> {
        let (program, term) = (&*self.program.checked, &self.term);
        let style = Style { ascii: options.ascii, expand: options.expand };
        let (name, body) = match term.note() {
            Some((Note::Name(name), body)) => (Some(name), body),
            _ => (None, term.clone()),
        };
        let (body, laws) =
            if options.simplify { simplified(program, &body, style) } else { (body, Vec::new()) };
        let text = print::term(program, &body, style).ok_or_else(|| {
            let limit =
                format!("this term is past the printing limit of {MAX_PRINTED_BYTES} bytes");
            let size = term.size();
            Error::new(ErrorKind::Limit, limit)
                .help(format!("expanded, its size is {size}; --expand is what unfolds names"))
        })?;
        let declaration = name.and_then(|name| program.definition(name));
        let declaration = declaration.filter(|_| !term.is_inverted());
        let procedure = program.procedures.of(term);
        let source = procedure.filter(|_| !options.expand && !options.simplify).and_then(|known| {
            if term.is_inverted() {
                return Some(print::inverse_procedure(program, &known.source, style));
            }
            let written = program.sources.text(declaration?.span);
            Some(match options.ascii && !written.is_ascii() {
                true => print::procedure(program, &known.source, style),
                false => written.to_string(),
            })
        });
        let theorems = self.claims(Style { expand: false, ..style }, job)?;
        let (arity, size) = (body.arity(), body.size().clone());
        Ok(Description {
            doc: declaration.and_then(|known| known.doc.clone()).filter(|_| !options.ascii),
            source,
            definition: Some(Definition { text, arity, size, laws, theorems }),
            verdict: None,
        })
    }

    fn claims(&self, style: Style, job: &Job) -> Result<Vec<Listed>, Error> {
        let make_prover = || self.program.prover(ProveOptions::default(), job);
        let (mut prover, mut listed) = (None, vec![]);
        for theorem in self.program.theorems() {
            if let Ok(statement) = &theorem.stated().statement
                && mentions(statement, &self.term)
            {
                listed.push(Listed {
                    name: theorem.name().to_owned(),
                    statement: print::statement(&self.program.checked, statement, style),
                    verdict: prover.get_or_insert_with(make_prover).verdict(&theorem)?,
                });
            }
        }
        Ok(listed)
    }
}

impl Description {
    /// The object that `rpp show --json` prints.
    pub fn to_json(&self) -> String {
        let Some(Definition { text, arity, size, laws, theorems }) = &self.definition else {
            let mut object = json!({ "doc": self.doc, "source": self.source });
            self.verdict.iter().for_each(|verdict| object["verdict"] = verdict.to_string().into());
            return object.to_string();
        };
        // Past 2⁵³, readers of JSON round numbers.
        let exact = u64::try_from(size).ok().filter(|&size| size <= 1 << 53);
        let theorems = theorems.iter().map(|Listed { name, statement, verdict }| {
            json!({ "name": name, "statement": statement, "verdict": verdict.to_string() })
        });
        let object = json!({
            "arity": arity,
            "size": exact.map_or_else(|| size.to_string().into(), Value::from),
            "term": text,
            "laws": laws,
            "doc": self.doc,
            "source": self.source,
            "theorems": theorems.collect::<Vec<_>>(),
        });
        object.to_string()
    }
}

impl fmt::Display for Description {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for line in self.doc.iter().flat_map(|doc| doc.lines()) {
            writeln!(out, "-- {}", line.trim())?;
        }
        if let Some(text) = self.source.as_ref().or(self.definition.as_ref().map(|own| &own.text)) {
            writeln!(out, "{text}")?;
        }
        if let Some(verdict) = self.verdict.filter(|&verdict| verdict != Verdict::Proved) {
            writeln!(out, "-- {verdict}: `rpp prove` says why")?;
        }
        let Some(Definition { arity, size, laws, theorems, .. }) = &self.definition else {
            return Ok(());
        };
        writeln!(out, "-- arity {arity}, size {size}")?;
        if !laws.is_empty() {
            writeln!(out, "-- simplified by {}", laws.join(", "))?;
        }
        theorems.iter().try_for_each(|Listed { name, statement, verdict }| match verdict {
            Verdict::Proved => writeln!(out, "-- theorem {name} {statement}"),
            _ => writeln!(out, "-- {verdict} {name} {statement}"),
        })
    }
}

/// A changed definition has no name, so a term with much sharing may grow too long to print.
fn simplified(
    program: &program::Program,
    term: &term::Term,
    style: Style,
) -> (term::Term, Vec<&'static str>) {
    let mut best = simplify(term);
    if !style.expand && print::term(program, &best.term, style).is_none() {
        best = simplify_briefly(term);
    }
    (best.term, best.laws.iter().map(|law| law.theorem()).collect())
}

fn mentions(statement: &Statement, subject: &term::Term) -> bool {
    let mut found = false;
    statement.claim.walk(&mut |claim| {
        if let Claim::Run(Run { term, .. }) | Claim::Arity(term, ..) = claim {
            found |= term == subject;
        } else if let Claim::Exec(run) = claim {
            found |= run.term.node_id() == subject.node_id();
        }
    });
    found
}
