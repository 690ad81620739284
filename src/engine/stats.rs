//! What became of each loop, for `--stats`.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::form::RegisterForm;
use crate::program::counted;
use crate::source::{Sources, Span};

pub struct Stats {
    /// By site.
    pub loops: Vec<Tally>,
    /// For each routine, the shortcut that it last took.
    pub shortcuts: Vec<Option<usize>>,
    /// Runs that free uncomputation skipped.
    pub restored: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Times that many rounds were skipped at once.
    pub jumps: u64,
    /// The rounds in those jumps, or `u64::MAX`.
    pub skipped: u64,
    /// Rounds run as native code.
    pub compiled: u64,
    /// Likewise, by an estimate, where the code does not count them.
    pub uncounted: u64,
    /// About how many statements that code ran.
    pub work: u64,
    /// Times that native code handed a run of statements back to `exec` unfinished.
    pub exits: u64,
    /// Whether some of its native code does several rounds in one instruction.
    pub has_vectors: bool,
    /// Native rounds of an outer loop, whose code holds this one.
    pub enclosed: u64,
    /// Rounds run one by one on big integers.
    pub iterated: u64,
}

impl Stats {
    pub fn new(form: &RegisterForm) -> Stats {
        let loops = vec![Tally::default(); form.sites.len()];
        Stats { loops, shortcuts: vec![None; form.routines.len()], restored: 0 }
    }
}

/// Where a loop is, and the definition around it.
type Place = (Option<Span>, Option<Arc<str>>);

/// The lines of `--stats`, gathered from every part of the engine that ran.
#[derive(Default)]
pub struct Report {
    /// With whether it was closed when it was lowered.
    loops: BTreeMap<Place, (Tally, bool)>,
    theorems: BTreeMap<Span, String>,
    restored: u64,
}

impl Report {
    pub fn add_form(&mut self, form: &RegisterForm, stats: &Stats) {
        // Beside a user's loops, those inside the library's `inc` or `add` are only noise.
        let has_own_loops = form.sites.iter().any(|site| !site.in_library);
        for (site, tally) in form.sites.iter().zip(&stats.loops) {
            if !site.in_library || *tally != Tally::default() || (site.closed && !has_own_loops) {
                let (total, closed) = self.loops.entry((site.span, site.name.clone())).or_default();
                (*total, *closed) = (total.plus(*tally), *closed || site.closed);
            }
        }
        let taken = form.routines.iter().zip(&stats.shortcuts);
        let taken = taken.filter_map(|(routine, index)| routine.shortcuts.get((*index)?));
        self.theorems.extend(taken.map(|shortcut| (shortcut.span, shortcut.theorem.to_string())));
        self.restored += stats.restored;
    }

    pub fn add(&mut self, place: Span, procedure: &str, tally: Tally) {
        let (total, _) = self.loops.entry((Some(place), Some(procedure.into()))).or_default();
        *total = total.plus(tally);
    }

    pub fn lines(&self, sources: &Sources) -> Vec<String> {
        let mut lines = Vec::new();
        for ((span, name), &(tally, closed)) in &self.loops {
            let place = span.map_or("a loop".to_owned(), |span| sources.place(span));
            let name = name.as_ref().map_or(String::new(), |name| format!(" ({name})"));
            let verdict = if closed || tally != Tally::default() {
                Tally { enclosed: if closed { 0 } else { tally.enclosed }, ..tally }.describe()
            } else {
                "no round run".to_owned()
            };
            lines.push(format!("{place}{name}: {verdict}"));
        }
        for (&span, name) in &self.theorems {
            lines.push(format!("{} ({name}): closed by this theorem", sources.place(span)));
        }
        if self.restored > 0 {
            let skipped = counted(self.restored as usize, "uncomputation");
            lines.push(format!("{skipped} restored from saved wires"));
        }
        lines
    }
}

impl Tally {
    pub fn plus(self, other: Tally) -> Tally {
        Tally {
            jumps: self.jumps + other.jumps,
            skipped: self.skipped.saturating_add(other.skipped),
            compiled: self.compiled + other.compiled,
            uncounted: self.uncounted + other.uncounted,
            work: self.work + other.work,
            has_vectors: self.has_vectors || other.has_vectors,
            exits: self.exits + other.exits,
            enclosed: self.enclosed.max(other.enclosed),
            iterated: self.iterated + other.iterated,
        }
    }

    pub fn jump(&mut self, rounds: u64) {
        self.jumps += 1;
        self.skipped = self.skipped.saturating_add(rounds);
    }

    /// The first word is how most of the rounds were run.
    fn describe(self) -> String {
        let compiled = self.compiled + self.uncounted;
        let vectors = if self.has_vectors { ", with vectors" } else { "" };
        let verdict = match self.skipped.max(compiled).max(self.iterated) {
            most if most < self.enclosed => {
                return format!("compiled into the loop around it{vectors}");
            }
            most if most == self.skipped => "closed",
            most if most == compiled => "compiled",
            _ => "iterated",
        };
        let counts = [
            (self.jumps, "jump"),
            (self.compiled, "native round"),
            (self.iterated, "single round"),
            (self.exits, "exit"),
        ];
        let details = counts.iter().filter(|(count, _)| *count > 0);
        let details = details.map(|&(count, noun)| counted(count as usize, noun));
        std::iter::once(verdict.to_owned()).chain(details).collect::<Vec<_>>().join(", ") + vectors
    }
}
