//! `rpp show`

use std::io::Write;

use clap::Args;
use serde_json::{Value, json};

use super::failure::{Failure, Outcome};
use super::input::{self, Files};
use super::output;
use super::prove::Standings;
use super::watch::Limits;
use crate::limits::{MAX_PRINTED_BYTES, Meter};
use crate::program::{Claim, Meaning, Origin, Program, Run, Statement};
use crate::simplify::{simplify, simplify_briefly};
use crate::source::Span;
use crate::syntax;
use crate::syntax::print::{self, Style};
use crate::term::{Note, Term};

const EXAMPLES: &str = "\
Examples:
  rpp show sqrt                     its definition and theorems
  rpp show mul --inverse --expand   in the constructors of Figure 1
  rpp show --simplify 'cp ;; cu'    a smaller term with the same meaning";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Any term, or the name of a scheme, a primrec function or a theorem
    term: String,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Args, Clone, Copy, Default)]
#[group(id = "show options")]
pub struct Options {
    /// Show the inverse
    #[arg(long)]
    pub inverse: bool,
    /// Replace every name, leaving only the constructors of Figure 1 and rewirings
    #[arg(long)]
    pub expand: bool,
    /// Show a smaller term with the same meaning
    #[arg(long)]
    pub simplify: bool,
    /// Write in ASCII
    #[arg(long)]
    pub ascii: bool,
    /// Print a JSON object
    #[arg(long)]
    pub json: bool,
}

pub fn main(arguments: Arguments) -> Outcome {
    let mut program = arguments.files.load()?;
    let meter = arguments.limits.enforced();
    output::with_stdout(|out| show(&mut program, &arguments.term, arguments.options, meter, out))
}

pub fn show(
    program: &mut Program,
    text: &str,
    options: Options,
    meter: Meter,
    out: &mut impl Write,
) -> Outcome {
    let plain = !(options.inverse
        || options.expand
        || options.simplify
        || syntax::is_built_in(text.trim()));
    if let Some((doc, span)) = declaration_that_is_no_term(program, text.trim()).filter(|_| plain) {
        let source = program.sources.text(span);
        let theorem = program.scope.theorems.get(text.trim());
        let theorem = theorem.filter(|&&theorem| program.theorems[theorem].span == span);
        let verdict = theorem.map(|&theorem| Standings::new(program, meter).word(theorem));
        let verdict = verdict.transpose()?;
        if options.json {
            let mut object = json!({ "doc": doc, "source": source });
            verdict.into_iter().for_each(|verdict| object["verdict"] = verdict.into());
            writeln!(out, "{object}")?;
        } else {
            write_doc(doc.as_deref().filter(|_| !options.ascii), out)?;
            writeln!(out, "{source}")?;
            if let Some(verdict) = verdict.filter(|&verdict| verdict != "proved") {
                writeln!(out, "-- {verdict}: `rpp prove` says why")?;
            }
        }
        return Ok(());
    }
    let term = input::term(program, text)?.inverted_if(options.inverse);
    let description = Description::of(program, &term, options, meter)?;
    if options.json { description.write_json(out) } else { description.write_text(out) }
}

/// The doc comment and the place of a scheme, a function or a theorem.
fn declaration_that_is_no_term(program: &Program, name: &str) -> Option<(Option<String>, Span)> {
    match program.scope.terms.get(name) {
        Some(known) if matches!(known.meaning, Meaning::Term(_)) => None,
        Some(scheme) => Some((scheme.doc.clone(), scheme.span)),
        None if let Some(known) = program.scope.functions.get(name) => {
            Some((known.doc.clone(), known.span))
        }
        None => {
            let theorem = &program.theorems[*program.scope.theorems.get(name)?];
            Some((theorem.doc.clone(), theorem.span))
        }
    }
}

struct Description {
    term: Term,
    /// The term with its outermost name unfolded.
    definition: String,
    /// The simplifier's laws that led to it.
    laws: Vec<&'static str>,
    doc: Option<String>,
    /// A procedure, in its own language.
    source: Option<String>,
    /// Each name with its statement and its verdict.
    theorems: Vec<(String, String, &'static str)>,
}

impl Description {
    fn of(program: &Program, term: &Term, options: Options, meter: Meter) -> Outcome<Description> {
        let style = Style { ascii: options.ascii, expand: options.expand };
        let (name, body) = match term.note() {
            Some((Note::Name(name), body)) => (Some(name), body),
            _ => (None, term.clone()),
        };
        let (body, laws) =
            if options.simplify { simplified(program, &body, style) } else { (body, Vec::new()) };
        let definition = print::term(program, &body, style).ok_or_else(|| {
            Failure::limit(format!(
                "this term is past the printing limit of {MAX_PRINTED_BYTES} bytes"
            ))
            .help(format!("expanded, its size is {}; --expand is what unfolds names", term.size()))
        })?;
        let declaration = name.and_then(|name| program.definition(name));
        let declaration = declaration.filter(|_| !term.is_inverted());
        let procedure = name.and_then(|name| program.procedures.get(&name.declared));
        let source = procedure.filter(|_| !options.expand && !options.simplify).and_then(|known| {
            if term.is_inverted() {
                return Some(print::inverse_procedure(program, &known.source, style));
            }
            declaration.map(|known| program.sources.text(known.span).to_string())
        });
        let mut standings = Standings::new(program, meter);
        let theorems = program.theorems.iter().enumerate();
        let theorems = theorems.filter(|(_, theorem)| theorem.origin != Origin::Compiler);
        let theorems = theorems.filter_map(|(number, theorem)| {
            let statement =
                theorem.statement.as_ref().ok().filter(|known| mentions(known, term))?;
            let style = Style { expand: false, ..style };
            let statement = print::statement(program, statement, style);
            Some(standings.word(number).map(|verdict| (theorem.name.clone(), statement, verdict)))
        });
        Ok(Description {
            term: body,
            laws,
            definition,
            doc: declaration.and_then(|known| known.doc.clone()).filter(|_| !options.ascii),
            source,
            theorems: theorems.collect::<Outcome<_>>()?,
        })
    }

    fn write_text(&self, out: &mut impl Write) -> Outcome {
        write_doc(self.doc.as_deref(), out)?;
        writeln!(out, "{}", self.source.as_ref().unwrap_or(&self.definition))?;
        writeln!(out, "-- arity {}, size {}", self.term.arity(), self.term.size())?;
        if !self.laws.is_empty() {
            writeln!(out, "-- simplified by {}", self.laws.join(", "))?;
        }
        for (name, statement, verdict) in &self.theorems {
            let kind = if *verdict == "proved" { "theorem" } else { verdict };
            writeln!(out, "-- {kind} {name} {statement}")?;
        }
        Ok(())
    }

    fn write_json(&self, out: &mut impl Write) -> Outcome {
        // Past 2⁵³, readers of JSON round numbers.
        let exact = u64::try_from(self.term.size()).ok().filter(|&size| size <= 1 << 53);
        let size = exact.map_or_else(|| self.term.size().to_string().into(), Value::from);
        let theorems = self.theorems.iter();
        let theorems = theorems.map(
            |(name, text, verdict)| json!({ "name": name, "statement": text, "verdict": verdict }),
        );
        let object = json!({
            "arity": self.term.arity(),
            "size": size,
            "term": self.definition,
            "laws": self.laws,
            "doc": self.doc,
            "source": self.source,
            "theorems": theorems.collect::<Vec<_>>(),
        });
        Ok(writeln!(out, "{object}")?)
    }
}

/// A changed definition has no name, so a term with much sharing may grow too long to print.
fn simplified(program: &Program, term: &Term, style: Style) -> (Term, Vec<&'static str>) {
    let mut best = simplify(term);
    if !style.expand && print::term(program, &best.term, style).is_none() {
        best = simplify_briefly(term);
    }
    (best.term, best.laws.iter().map(|law| law.theorem()).collect())
}

fn write_doc(doc: Option<&str>, out: &mut impl Write) -> Outcome {
    for line in doc.unwrap_or_default().lines() {
        writeln!(out, "-- {}", line.trim())?;
    }
    Ok(())
}

fn mentions(statement: &Statement, subject: &Term) -> bool {
    let mut found = false;
    statement.claim.walk(&mut |claim| {
        if let Claim::Run(Run { term, .. }) | Claim::Arity(term, ..) = claim {
            found |= term == subject;
        }
    });
    found
}
