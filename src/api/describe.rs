//! What `rpp show` says of a name or a term.

use super::{Declaration, DeclarationKind, Error, ErrorKind, Job, Program};
use super::{Definition, Description, Listed, ProveOptions, Signature, Sizes, Term, unfold};
use crate::limits::MAX_PRINTED_BYTES;
use crate::procedure::Unfolded;
use crate::program::{self, Claim, Run, Statement};
use crate::simplify::{simplify, simplify_briefly};
use crate::syntax::print::{self, Style};
use crate::term::{Lack, Note};
use crate::{procedure, syntax, term};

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

impl Program {
    /// Describes any term, or the scheme, the function or the theorem of this name. The claims that
    /// it lists are decided, within the job.
    pub fn describe(
        &self,
        text: &str,
        options: ShowOptions,
        job: &Job,
    ) -> Result<Description, Error> {
        self.describe_sized(text, options, &Sizes::default(), job)
    }

    /// As [`describe`](Program::describe), where a procedure has the term that it
    /// [unfolds](Term::unfold) to. If the sizes choose one, it is shown in place of the source.
    pub fn describe_sized(
        &self,
        text: &str,
        options: ShowOptions,
        sizes: &Sizes,
        job: &Job,
    ) -> Result<Description, Error> {
        let name = text.trim();
        let wants_term = options.inverse || options.expand || options.simplify;
        let wants_term = wants_term || !sizes.lengths.is_empty() || syntax::is_built_in(name);
        self.host.enter(|| match self.declaration(name) {
            Some(known) if !wants_term && known.kind != DeclarationKind::Term => {
                self.describe_declaration(known, options, job)
            }
            _ if options.inverse => self.term(text)?.inverse().describe(options, sizes, job),
            _ => self.term(text)?.describe(options, sizes, job),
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
            ..Description::default()
        })
    }
}

impl Term {
    fn describe(
        &self,
        options: ShowOptions,
        sizes: &Sizes,
        job: &Job,
    ) -> Result<Description, Error> {
        let (program, term) = (&*self.program.checked, &self.term);
        let style = Style { ascii: options.ascii, expand: options.expand };
        let needs_fuel = matches!(term.known_lack(), Some(Lack::Choice { unbounded: Some(_), .. }));
        let is_chosen = !sizes.lengths.is_empty() || needs_fuel && sizes.fuel.is_some();
        let wants_term = options.expand || options.simplify || is_chosen;
        let definition = self.unfolded(sizes, job).and_then(|Unfolded { term, lengths }| {
            let advise = |error: Error| match is_chosen {
                true => error.help("shorter arrays or less fuel give a smaller term"),
                false => error,
            };
            Ok((definition(program, &term, options.simplify, style).map_err(advise)?, lengths))
        });
        // The source of a procedure can be shown without a term.
        let (mut definition, lengths, no_term) = match definition {
            Ok((definition, lengths)) => (Some(definition), Some(lengths), None),
            Err(error) if wants_term || !self.takes_values() => return Err(error),
            Err(error) => (None, None, Some(self.no_term(&error))),
        };
        let mut theorems = self.claims(Style { expand: false, ..style }, job)?;
        definition.iter_mut().for_each(|own| own.theorems = std::mem::take(&mut theorems));
        let parameters = self.typed().map(|own| unfold::parameters(own, lengths.as_deref()));
        let declaration = self.name().and_then(|name| program.definition(name));
        let declaration = declaration.filter(|_| !term.is_inverted());
        let source = program.procedures.of(term).filter(|_| !wants_term).map(|known| {
            let written = declaration.map(|declared| program.sources.text(declared.span));
            if let Some(janus) = self
                .name()
                .and_then(|name| print::janus(program, name.declared, term.is_inverted()))
            {
                return Some(janus);
            }
            match written.filter(|written| !options.ascii || written.is_ascii()) {
                Some(written) => Some(written.to_string()),
                None if term.is_inverted() => {
                    Some(print::inverse_procedure(program, &known.source, style))
                }
                None => (written.is_some() || !known.is_plain)
                    .then(|| print::procedure(program, &known.source, style)),
            }
        });
        Ok(Description {
            doc: declaration.and_then(|known| known.doc.clone()).filter(|_| !options.ascii),
            source: source.flatten(),
            definition,
            verdict: None,
            signature: parameters.map(|parameters| Signature { parameters, no_term, theorems }),
        })
    }

    fn name(&self) -> Option<&term::Name> {
        self.term.procedure().or_else(|| match self.term.note()? {
            (Note::Name(name), _) => Some(name),
            _ => None,
        })
    }

    fn no_term(&self, error: &Error) -> String {
        match self.term.known_lack() {
            Some(lack @ Lack::Choice { .. }) => {
                let (reason, flags) = (procedure::reason(lack), procedure::flags(lack));
                format!("no single term, since {reason}: `--expand {flags}` prints one")
            }
            _ => error.diagnostics()[0].message().to_owned(),
        }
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

/// With no claims yet.
fn definition(
    program: &program::Program,
    term: &term::Term,
    simplifies: bool,
    style: Style,
) -> Result<Definition, Error> {
    let body = match term.note() {
        Some((Note::Name(_), body)) => body,
        _ => term.clone(),
    };
    let (body, laws) = if simplifies { simplified(program, &body, style) } else { (body, vec![]) };
    let text = print::term(program, &body, style).ok_or_else(|| {
        let limit = format!("this term is past the printing limit of {MAX_PRINTED_BYTES} bytes");
        let size = term.size();
        Error::new(ErrorKind::Limit, limit)
            .help(format!("expanded, its size is {size}; --expand is what unfolds names"))
    })?;
    Ok(Definition { text, arity: body.arity(), size: body.size().clone(), laws, theorems: vec![] })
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
