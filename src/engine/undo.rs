//! Free uncomputation: in `f ;; g ;; f⁻¹`, restores what `f` was given and does not run `f⁻¹`.
//!
//! A costly run is remembered by its values before and after. A later run of the same routine in
//! either direction is skipped if it would read the same values, so nothing need be known of `g`.
//! Runs are kept on a stack, and those inside a finished round or a remembered run are dropped.

use super::arithmetic::{saturate, total_words};
use super::form::{ExpressionId, Op, RegisterForm, RoutineId, Usage};
use crate::algebra::Int;

const MAX_RUNS: usize = 4096;

/// The runs may take this many words, or this many times the size of the newest if that is more.
const MAX_WORDS: u64 = 1 << 21;
const MAX_WORDS_IN_RUNS: u64 = 8;

/// How many runs of one routine a look-up compares.
const MAX_COMPARED: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    Once(RoutineId),
    /// The count follows the body's registers in the frame.
    Loop(RoutineId),
    /// The frame is a zero that takes the value, and then the operands.
    Value(ExpressionId),
}

pub struct Undo {
    runs: Vec<Remembered>,
    words: u64,
    /// One for each task and its inverse. Those of the expressions come first.
    pairs: Vec<Pair>,
    expressions: usize,
}

#[derive(Clone, Copy, Default)]
struct Pair {
    /// The term holds both directions.
    paired: bool,
    /// The last run cost little more than saving its values would.
    cheap: bool,
    latest: Option<usize>,
}

struct Remembered {
    task: Task,
    before: Vec<Int>,
    after: Vec<Int>,
    words: u64,
    /// The run of the same pair below this one.
    previous: Option<usize>,
}

impl Undo {
    pub fn new(form: &RegisterForm) -> Undo {
        let (expressions, reachable) = (form.expressions.len(), form.reachable());
        let mut signs = vec![[false; 2]; expressions];
        for op in reachable.iter().flat_map(|&id| &form[id].ops).chain(&form.main) {
            if let Op::Update { subtract, value, .. } = op {
                signs[value.0][usize::from(*subtract)] = true;
            }
        }
        let pair = |signs| Pair { paired: signs == [true; 2], ..Pair::default() };
        let mut pairs: Vec<Pair> = signs.into_iter().map(pair).collect();
        pairs.resize(expressions + form.routines.len(), Pair::default());
        for ids in reachable.windows(2).filter(|ids| ids[0].inverse() == ids[1]) {
            ids.iter().for_each(|id| pairs[expressions + id.0].paired = true);
        }
        Undo { runs: Vec::new(), words: 0, pairs, expressions }
    }

    fn pair(&self, task: Task) -> usize {
        match task {
            Task::Value(id) => id.0,
            Task::Once(id) => self.expressions + id.forwards().0,
            Task::Loop(id) => self.expressions + id.forwards().0 + 1,
        }
    }

    pub fn watches(&self, task: Task) -> bool {
        self.pairs[self.pair(task)].paired
    }

    /// Does the task's work on the frame from a remembered run, if there is one that fits.
    pub fn replay(&self, task: Task, usage: &[Usage], frame: &mut [Int]) -> bool {
        let is_read = |reg: usize| usage.get(reg).is_none_or(|usage| usage.read);
        let latest = self.pairs[self.pair(task)].latest;
        for index in
            std::iter::successors(latest, |&run| self.runs[run].previous).take(MAX_COMPARED)
        {
            let run = &self.runs[index];
            let forwards = run.task == task;
            let (from, to) =
                if forwards { (&run.before, &run.after) } else { (&run.after, &run.before) };
            if (0..frame.len()).all(|reg| !is_read(reg) || frame[reg] == from[reg]) {
                for reg in (0..usage.len()).filter(|&reg| usage[reg].written) {
                    frame[reg] += &to[reg] - &from[reg];
                }
                return true;
            }
        }
        false
    }

    /// A copy of the frame, if the coming run is likely to be worth remembering.
    pub fn save(&self, task: Task, frame: &[Int]) -> Option<Vec<Int>> {
        let is_long = || {
            matches!(task, Task::Loop(_)) && frame.last().is_some_and(|count| saturate(count) > 16)
        };
        (!self.pairs[self.pair(task)].cheap || is_long()).then(|| frame.to_vec())
    }

    /// Notes a run that cost `work` and began when the stack was `height` high.
    pub fn record(
        &mut self,
        task: Task,
        before: Option<Vec<Int>>,
        after: &[Int],
        work: u64,
        height: usize,
    ) {
        let words = total_words(after) + 4 * after.len() as u64;
        let cheap = work < 4 * words + 64;
        let pair = self.pair(task);
        self.pairs[pair].cheap = cheap;
        let Some(before) = before.filter(|_| !cheap) else { return };
        self.truncate(height);
        let words = words + total_words(&before);
        if self.runs.len() == MAX_RUNS || self.words > MAX_WORDS.max(MAX_WORDS_IN_RUNS * words) {
            self.truncate(0);
        }
        let previous = self.pairs[pair].latest.replace(self.runs.len());
        self.runs.push(Remembered { task, before, after: after.to_vec(), words, previous });
        self.words += words;
    }

    pub fn height(&self) -> usize {
        self.runs.len()
    }

    #[inline]
    pub fn truncate(&mut self, height: usize) {
        while self.runs.len() > height
            && let Some(run) = self.runs.pop()
        {
            let pair = self.pair(run.task);
            self.pairs[pair].latest = run.previous;
            self.words -= run.words;
        }
    }
}
