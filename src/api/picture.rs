//! Block diagrams and path plots.

use super::{Error, Format, Int, Job, Term};
use crate::draw::{self, Assumptions, path};
use crate::program::counted;

/// How [`Term::draw`] draws.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DrawOptions {
    /// Plain text by default.
    pub format: Format,
    /// What is written on the wires.
    pub labels: Labels,
    /// How many levels of names, loops and choices are opened.
    pub depth: usize,
    /// Where rows wrap, in characters. The default suits the format.
    pub width: Option<usize>,
    /// How many rounds an HTML page steps through at each end of an open loop.
    pub rounds: usize,
}

/// What a diagram writes on its wires.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Labels {
    /// Formulas, over the inputs of the term's first theorem if it has one.
    #[default]
    Formulas,
    /// Formulas over the inputs of the theorem of this name.
    Theorem(String),
    /// The values of a run on these inputs. Missing ones are 0.
    Values(Vec<Int>),
    /// Nothing.
    None,
}

/// How [`Term::plot_path`] plots.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PathOptions {
    /// Plain text by default. A path has no HTML form.
    pub format: Format,
    /// How many times the term is repeated.
    pub steps: usize,
    /// The wire that goes across and the one that goes up, counted from 0.
    pub wires: [usize; 2],
}

impl Default for DrawOptions {
    fn default() -> DrawOptions {
        let (format, labels) = Default::default();
        DrawOptions { format, labels, depth: 0, width: None, rounds: 10 }
    }
}

impl Default for PathOptions {
    fn default() -> PathOptions {
        PathOptions { format: Format::default(), steps: 20, wires: [0, 1] }
    }
}

impl Term {
    /// Its block diagram.
    ///
    /// # Errors
    /// If it is too large to read, its run stops, or the theorem of the labels does not run it.
    pub fn draw(&self, options: &DrawOptions, job: &Job) -> Result<String, Error> {
        let &DrawOptions { format, depth, rounds, .. } = options;
        let width = options.width.unwrap_or(format.usual_width());
        self.enter(|program| {
            let labels = match &options.labels {
                Labels::Formulas => {
                    draw::Labels::Formulas(Assumptions::of_term(program, &self.term))
                }
                Labels::Theorem(name) => draw::Labels::Formulas(self.assumptions(name)?),
                Labels::Values(values) => draw::Labels::Values(values.clone()),
                Labels::None => draw::Labels::None,
            };
            let options = draw::Options { format, labels, depth, width, rounds };
            draw::draw(program, &self.term, &options, job.meter())
                .map_err(|error| Error::traced(&program.sources, error))
        })
    }

    /// The walk of two wires as the term is repeated from these values.
    ///
    /// # Errors
    /// If there is no single term or no such wire, the steps are too many, or a run stops.
    pub fn plot_path(
        &self,
        mut values: Vec<Int>,
        options: &PathOptions,
        job: &Job,
    ) -> Result<String, Error> {
        let &PathOptions { format, steps, wires } = options;
        let Term { term, .. } = self.on_wires()?;
        values.resize(values.len().max(term.arity()).max(2), Int::ZERO);
        if let Some(wire) = wires.iter().find(|&&wire| wire >= values.len()) {
            let count = counted(values.len(), "wire");
            let error = Error::input(format!("there is no wire {wire}: this run has {count}"));
            return Err(error.help("--wires counts from 0"));
        }
        if format == Format::Html {
            let error = Error::input("a path has no HTML form");
            return Err(error.help("write it to a .svg file, which a page can show"));
        }
        let options = path::Options { format, steps, wires };
        self.enter(|program| {
            path::draw(program, &term, values, &options, job.meter())
                .map_err(|error| Error::traced(&program.sources, error))
        })
    }

    fn assumptions(&self, name: &str) -> Result<Assumptions, Error> {
        Assumptions::of_theorem(self.program.theorem(name)?.stated(), &self.term).ok_or_else(|| {
            Error::input(format!("`{name}` states no run of this term"))
                .help("`rpp show TERM` lists the theorems about a term")
        })
    }
}
