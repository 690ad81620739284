//! The plain terms of a procedure that has words, arrays, stacks, `from` loops or recursion.

use std::ops::Range;

use super::{Error, Int, Job, Sizes, Term, Value};
use crate::algebra;
use crate::circuit::stack;
use crate::procedure::{self, Refusal, Unfolded};
use crate::program::{Procedure, Shape};

/// A parameter of a procedure that [takes values](Term::takes_values).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// Its type, such as `int`, `u16`, `int[]`, `u8[2][3]` or `stack`.
    pub holds: String,
    /// Its wires in the procedure's term, if there is one.
    pub wires: Option<Range<usize>>,
}

impl Term {
    /// The term on wires that a procedure has for these sizes. It agrees with each run that keeps
    /// its promises and needs no more fuel. The parameters come first, an array row by row, and then
    /// ancillae. Any term that does not [take values](Term::takes_values) is its own.
    ///
    /// ```
    /// use rpp::{Host, Int, Job, Limits, Program, Sizes};
    ///
    /// let mut program = Program::new();
    /// program.load_str("sums.rpp", "proc sums(a[]) { for i in 1..len a { a[i] += a[i - 1] } }")?;
    /// let mut sizes = Sizes::default();
    /// sizes.lengths.push(("a".into(), vec![3]));
    /// let term = program.term("sums")?.unfold(&sizes, &Job::new(&Host::default(), Limits::default()))?;
    ///
    /// let mut wires = [1, 2, 3].map(Int::from);
    /// term.ev(&mut wires);
    /// assert_eq!(wires, [1, 3, 6].map(Int::from));
    /// # Ok::<(), rpp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a length or the fuel is missing, a length does not fit, or the term is past a limit.
    pub fn unfold(&self, sizes: &Sizes, job: &Job) -> Result<Term, Error> {
        Ok(Term { term: self.unfolded(sizes, job)?.term, program: self.program.clone() })
    }

    /// As [`unfold`](Term::unfold) for the lengths of these values, which are
    /// [filled](Term::filled) first. It also gives the wires that stand for them.
    ///
    /// # Errors
    /// As those two, or if the number for a stack is past the job's limit on digits.
    pub fn unfold_for(
        &self,
        values: &[Value],
        fuel: Option<u64>,
        job: &Job,
    ) -> Result<(Term, Vec<Int>), Error> {
        let (mut sizes, mut wires) = (Sizes { fuel, ..Sizes::default() }, Vec::new());
        for (at, Value(value)) in self.filled(values.to_vec())?.into_iter().enumerate() {
            match (value, self.typed()) {
                (algebra::Value::List(list), Some(own)) if own.types[at].shape != Shape::Stack => {
                    sizes.lengths.push((own.variables[at].clone(), list.lengths.to_vec()));
                    wires.extend(list.cells.iter());
                }
                (algebra::Value::List(list), _) => {
                    wires.push(
                        stack::code(list.cells.iter(), &mut job.meter()).map_err(Error::limit)?,
                    );
                }
                (algebra::Value::Number(number), _) => wires.push(number),
            }
        }
        Ok((self.unfold(&sizes, job)?, wires))
    }

    /// Whether it has wires as it stands, which [`arity`](Term::arity) and [`ev`](Term::ev) need.
    ///
    /// # Errors
    /// If it is a procedure that has a term for each choice of [`Sizes`], or none within the limits.
    pub fn require_term(&self) -> Result<(), Error> {
        self.enter(|program| match self.term.procedure().zip(self.term.lack()) {
            None => Ok(()),
            Some((name, lack)) => {
                Err(Error::diagnosed(&program.sources, vec![procedure::explain(&name.text, lack)]))
            }
        })
    }

    pub(super) fn unfolded(&self, sizes: &Sizes, job: &Job) -> Result<Unfolded, Error> {
        self.enter(|program| {
            procedure::unfold(program, &self.term, sizes, &mut job.meter()).map_err(|why| match why
            {
                Refusal::Diagnosed(error) => Error::diagnosed(&program.sources, vec![error]),
                Refusal::Limit(limit) => Error::limit(limit),
            })
        })
    }
}

/// With the lengths of each, if a term has been made for those.
pub(super) fn parameters(procedure: &Procedure, lengths: Option<&[Vec<usize>]>) -> Vec<Parameter> {
    let layout = lengths.map(procedure::layout);
    let parameter = |at: usize| {
        let ty = &procedure.types[at];
        let mut holds = match (&ty.shape, ty.width) {
            (Shape::Stack, _) => "stack".to_owned(),
            (_, Some(width)) => format!("u{width}"),
            (_, None) => "int".to_owned(),
        };
        for dimension in (0..ty.dimensions()).filter(|_| ty.shape != Shape::Stack) {
            let length = lengths.map(|all| all[at][dimension]).or(ty.stated_length(dimension));
            holds += &format!("[{}]", length.map(|length| length.to_string()).unwrap_or_default());
        }
        let wires = layout.as_ref().map(|layout| layout[at].clone());
        Parameter { name: procedure.variables[at].clone(), holds, wires }
    };
    (0..procedure.parameters).map(parameter).collect()
}
