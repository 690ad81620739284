//! Block diagrams and path plots.

use super::{Error, Format, Int, Job, Term, Value};
use crate::algebra;
use crate::draw::{self, Assumptions, path};
use crate::program::{Shape, counted};
use crate::trace::Subject;

/// How [`Term::draw`] draws.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DrawOptions {
    /// Plain text by default.
    pub format: Format,
    /// What is written on the wires.
    pub labels: Labels,
    /// How many levels of names, loops and choices are opened. For a procedure that
    /// [takes values](Term::takes_values), how many levels of calls.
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
    /// Formulas, over the inputs of the term's first theorem if it has one. A procedure that
    /// [takes values](Term::takes_values) has none.
    #[default]
    Formulas,
    /// Formulas over the inputs of the theorem of this name.
    Theorem(String),
    /// The values of a run on these inputs. Missing ones are 0.
    Values(Vec<Int>),
    /// The same, for inputs that may be lists. They are [filled](Term::filled) first.
    Arguments(Vec<Value>),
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
    /// The wire that goes across and the one that goes up, counted from 0. Each cell of an array
    /// is a wire.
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
                Labels::Formulas if self.takes_values() => draw::Labels::None,
                Labels::Formulas => {
                    draw::Labels::Formulas(Assumptions::of_term(program, &self.term))
                }
                Labels::Theorem(name) => draw::Labels::Formulas(self.assumptions(name)?),
                Labels::Values(values) => {
                    draw::Labels::Values(self.inputs(values.iter().cloned().map(Value::from))?)
                }
                Labels::Arguments(values) => draw::Labels::Values(self.inputs(values.clone())?),
                Labels::None => draw::Labels::None,
            };
            let options = draw::Options { format, labels, depth, width, rounds };
            draw::draw(program, &self.term, options, job.meter())
                .map_err(|error| Error::traced(&program.sources, error))
        })
    }

    /// The walk of two wires as the term is repeated from these values.
    ///
    /// # Errors
    /// If there is no such wire, the steps are too many, or a run stops.
    pub fn plot_path(
        &self,
        values: Vec<Int>,
        options: &PathOptions,
        job: &Job,
    ) -> Result<String, Error> {
        self.plot_path_values(values.into_iter().map(Value::from).collect(), options, job)
    }

    /// As [`plot_path`](Term::plot_path), from values that may be lists. They are
    /// [filled](Term::filled) first.
    pub fn plot_path_values(
        &self,
        values: Vec<Value>,
        options: &PathOptions,
        job: &Job,
    ) -> Result<String, Error> {
        let &PathOptions { format, steps, wires: [across, up] } = options;
        let mut values = self.inputs(values)?;
        if !self.takes_values() {
            values.resize(values.len().max(self.arity()).max(2), algebra::Value::ZERO);
        }
        let wires = [self.plotted(&values, across)?, self.plotted(&values, up)?];
        if format == Format::Html {
            let error = Error::input("a path has no HTML form");
            return Err(error.help("write it to a .svg file, which a page can show"));
        }
        let options = path::Options { format, steps, wires };
        self.enter(|program| {
            let subject = match self.takes_values() {
                true => Subject::by_statement(program, &self.term, values.len(), false),
                false => Subject::by_stage(&self.term),
            };
            path::draw(program, &subject, values, &options, job.meter())
                .map_err(|error| Error::traced(&program.sources, error))
        })
    }

    fn inputs(
        &self,
        values: impl IntoIterator<Item = Value>,
    ) -> Result<Vec<algebra::Value>, Error> {
        Ok(self.filled(values.into_iter().collect())?.into_iter().map(|value| value.0).collect())
    }

    /// Wires are counted as in a procedure's term, where an array has one for each cell.
    fn plotted(&self, values: &[algebra::Value], wire: usize) -> Result<path::Wire, Error> {
        let mut first = 0;
        for (at, value) in values.iter().enumerate() {
            let stack = self.typed().filter(|procedure| procedure.types[at].shape == Shape::Stack);
            let count = match (value, stack) {
                (_, Some(procedure)) if first == wire => {
                    let name = &procedure.variables[at];
                    return Err(Error::input(format!("wire {wire} is the stack `{name}`"))
                        .help("choose two numbers or cells with --wires"));
                }
                (algebra::Value::List(list), None) => list.cells.len(),
                _ => 1,
            };
            if wire - first < count {
                return Ok(path::Wire { value: at, offset: wire - first });
            }
            first += count;
        }
        let message = format!("there is no wire {wire}: this run has {}", counted(first, "wire"));
        Err(Error::input(message).help("--wires counts from 0"))
    }

    fn assumptions(&self, name: &str) -> Result<Assumptions, Error> {
        if self.takes_values() {
            return Err(Error::input("the diagram of this procedure has no formulas")
                .help("give its arguments, to label the wires with the values of a run"));
        }
        Assumptions::of_theorem(self.program.theorem(name)?.stated(), &self.term).ok_or_else(|| {
            Error::input(format!("`{name}` states no run of this term"))
                .help("`rpp show TERM` lists the theorems about a term")
        })
    }
}
