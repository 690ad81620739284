//! Deciding theorems one at a time.

use super::host::Deep;
use super::{
    Assistant, Certificates, Decision, Diagnostic, Error, Job, Origin, Program, Theorem, Verdict,
    findings,
};
use crate::explain;
use crate::limits::{DEFAULT_BUDGET, Limit};
use crate::prove::{self, Unknown};

/// How a [`Prover`] works.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ProveOptions {
    /// The work that one theorem may take. It is counted, so it is the same on every machine.
    pub budget: u64,
    /// Cite a theorem of the library only after proving it.
    pub from_nothing: bool,
    /// Keep the proofs, for [`Prover::certificates`]. This also proves from nothing.
    pub certify: bool,
}

impl Default for ProveOptions {
    fn default() -> ProveOptions {
        ProveOptions { budget: DEFAULT_BUDGET, from_nothing: false, certify: false }
    }
}

/// Decides each theorem of a program at most once, when it is asked for or wanted as a lemma.
///
/// ```
/// use rpp::{Assistant, Job, Limits, Program, ProveOptions, Verdict};
///
/// let mut program = Program::new();
/// program.load_str("a.rpp", "theorem up (x : ℤ) : ‹Su› [x] = [x + 1]")?;
/// let mut options = ProveOptions::default();
/// options.certify = true;
/// let mut prover = program.prover(options, &Job::new(program.host(), Limits::default()));
///
/// let decision = prover.decide(&program.theorem("up")?)?;
/// assert_eq!(decision.verdict(), Verdict::Proved);
/// let files = prover.certificates(Assistant::Coq, &[decision])?.files();
/// assert!(files.iter().any(|(_, text)| text.contains("Theorem up")));
/// # Ok::<(), rpp::Error>(())
/// ```
pub struct Prover<'a> {
    program: &'a Program,
    prover: Deep<prove::Prover<'a>>,
    certify: bool,
    /// One for all its life, since a verdict that a limit has cut short is remembered too.
    job: Job,
}

impl Program {
    /// A prover, all of whose work belongs to this job.
    pub fn prover(&self, options: ProveOptions, job: &Job) -> Prover<'_> {
        let ProveOptions { budget, from_nothing, certify } = options;
        let options =
            prove::Options { budget, from_nothing: from_nothing || certify, keep_proofs: certify };
        let prover = Deep::new(&self.host, || prove::Prover::new(&self.checked, options));
        Prover { program: self, prover, certify, job: job.clone() }
    }
}

impl Prover<'_> {
    /// A theorem that meets a limit is [`Unknown`](Verdict::Unknown), and its decision
    /// [says which](Decision::limit).
    ///
    /// # Errors
    /// If the job is cancelled, or the theorem is of another program.
    pub fn decide(&mut self, theorem: &Theorem) -> Result<Decision, Error> {
        let (program, index, meter) = (&*self.program.checked, theorem.index, self.job.meter());
        if program.theorems.get(index).is_none_or(|own| !std::ptr::eq(&**own, theorem.stated())) {
            return Err(Error::input(format!("`{}` is of another program", theorem.name())));
        }
        self.prover.with(|prover| match prover.decide(index, &meter) {
            prove::Verdict::Unknown(Unknown::Stopped(Limit::Interrupt)) => {
                Err(Error::limit(Limit::Interrupt))
            }
            found => {
                let inside = prover.broken_inside_a_term(index, &meter);
                let warning =
                    inside.map(|run| explain::broken_inside_a_term(program, theorem.stated(), run));
                let mut decision = Decision::new(program, index, found);
                let is_refuted = decision.verdict() == Verdict::Refuted;
                let hint = (!is_refuted).then(|| prover.wrong_hint(index, &meter)).flatten();
                let fields = hint.iter().map(|it| findings::of_hint(program, theorem.stated(), it));
                decision.findings.extend(fields.flatten());
                let place = hint.as_ref().map(|hint| program.sources.place(hint.span));
                let hint = hint.map(|hint| explain::wrong_hint(theorem.stated(), &hint));
                if let (Some(place), Some(hint), Verdict::Unknown) =
                    (place, &hint, decision.verdict())
                {
                    decision.details.push(format!("at {place}, {}", hint.message));
                }
                let warnings = warning.into_iter().chain(hint);
                decision.warnings.extend(warnings.map(|it| Diagnostic::of(&program.sources, it)));
                Ok(decision)
            }
        })
    }

    /// The verdict alone, for a list. The library's theorems are taken as proved.
    ///
    /// # Errors
    /// As [`decide`](Prover::decide), and if the job's time is up.
    pub fn verdict(&mut self, theorem: &Theorem) -> Result<Verdict, Error> {
        if theorem.origin() == Origin::Library {
            return Ok(Verdict::Proved);
        }
        let decision = self.decide(theorem)?;
        decision.limit().map_or(Ok(()), |_| self.job.check()).map(|()| decision.verdict())
    }

    /// A project for those of its decisions that are proofs, and the lemmas that they cite.
    ///
    /// # Errors
    /// Unless it was made with [`ProveOptions::certify`].
    pub fn certificates(
        &mut self,
        assistant: Assistant,
        decisions: &[Decision],
    ) -> Result<Certificates<'_>, Error> {
        if !self.certify {
            return Err(Error::input("certificates need a prover with the option `certify`"));
        }
        let (program, meter) = (self.program, self.job.meter());
        let mut wanted: Vec<usize> = decisions.iter().map(|decision| decision.index).collect();
        wanted.retain(|&theorem| theorem < program.checked.theorems.len());
        Ok(self.prover.with(|prover| {
            Certificates::new(
                assistant,
                program,
                prover.proofs(&wanted, &meter),
                prover.stated(&wanted, &meter),
            )
        }))
    }
}
