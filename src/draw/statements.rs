//! The shapes of a procedure: one for each statement, with one drawn wire for each variable.

use std::ops::Range;

use super::shape::{Section, Shape, Tap};
use crate::program::Program;
use crate::source::Span;
use crate::trace::{self, Brackets, Control, Part, Variable};

/// The wire of one variable, or of several of one name that never exist together.
#[derive(PartialEq, Eq)]
pub struct Wire {
    pub name: String,
    pub is_list: bool,
}

/// The shapes, and the wires: the parameters and then the others. Ancillae are not drawn.
pub fn shapes<'a>(
    program: &Program,
    parts: &'a [Part],
    parameters: Vec<Variable>,
) -> (Vec<Shape<'a>>, Vec<Wire>) {
    let mut found = vec![];
    find_statements(parts, ((0, 0), Control::Always), &mut found);
    let mut lifter = Lifter { program, wires: vec![], live: vec![] };
    let mut scope = Scope::default();
    parameters.iter().for_each(|parameter| _ = lifter.declare(parameter, &mut scope));
    (lifter.shapes(found.iter().map(|found| found.part), &mut scope), lifter.wires)
}

/// The statements between one pair of braces.
struct Block<'a> {
    source: (usize, usize),
    control: Control,
    brackets: Brackets,
    statements: Vec<&'a Part>,
}

/// The variables that a statement mentions. One inside it that is not among them is local to it,
/// even if it has the name of an outer one.
#[derive(Default)]
struct Scope {
    /// What the names of a called procedure's variables start with.
    prefix: String,
    /// A later one hides an earlier one.
    wires: Vec<usize>,
}

struct Lifter<'p> {
    program: &'p Program,
    wires: Vec<Wire>,
    /// Those of the variables that exist around the present statement.
    live: Vec<usize>,
}

impl Lifter<'_> {
    fn shapes<'a>(
        &mut self,
        statements: impl Iterator<Item = &'a Part>,
        scope: &mut Scope,
    ) -> Vec<Shape<'a>> {
        statements.enumerate().filter_map(|(slot, part)| self.shape(part, slot, scope)).collect()
    }

    /// A statement that touches no variable has none.
    fn shape<'a>(&mut self, part: &'a Part, slot: usize, scope: &mut Scope) -> Option<Shape<'a>> {
        let taps: Vec<Tap> =
            part.stage.variables()?.iter().map(|it| self.find(it, scope)).collect();
        let (blocks, outside) = (self.blocks(part)?, self.live.len());
        let mut own = match part.stage.owner() {
            Some(callee) => Scope { prefix: format!("{callee}."), wires: vec![] },
            None => Scope { prefix: scope.prefix.clone(), wires: drawn(&taps).collect() },
        };
        let inner = if blocks.is_empty() { vec![] } else { part.stage.inner_variables() };
        let inner_taps: Vec<Tap> = inner.iter().map(|it| self.declare(it, &mut own)).collect();
        let mut sections = vec![];
        for Block { source, control, brackets, statements } in blocks {
            let shapes = self.shapes(statements.into_iter(), &mut own);
            sections.extend((!shapes.is_empty()).then_some(Section {
                source,
                control,
                brackets,
                shapes,
            }));
        }
        self.live.truncate(outside);
        let inside = sections.iter().flat_map(|section| &section.shapes);
        let ends = inside.flat_map(|shape| [shape.wires.start, shape.wires.end - 1]);
        let ends = ends.chain(drawn(&taps)).chain(drawn(&inner_taps));
        let wires = ends.clone().min()?..ends.max()? + 1;
        Some(Shape { part, slot, wires, taps, inner_taps, sections })
    }

    fn blocks<'a>(&self, part: &'a Part) -> Option<Vec<Block<'a>>> {
        let sources = &self.program.sources;
        let Some(statement) = part.stage.statement() else {
            let span = part.stage.span()?;
            return Some(compiled_blocks(part, span, sources.text(span)));
        };
        let blocks = part.sections.iter().enumerate().map(|(index, section)| Block {
            source: (part.id, index),
            control: section.control,
            brackets: statement.brackets(sources, section.control),
            statements: section.parts.iter().collect(),
        });
        Some(blocks.collect())
    }

    fn find(&mut self, variable: &Variable, scope: &mut Scope) -> Tap {
        let name = format!("{}{}", scope.prefix, variable.name);
        match scope.wires.iter().rfind(|&&wire| self.wires[wire].name == name) {
            Some(&drawn) => Tap { drawn, run: variable.at },
            None => self.declare(variable, scope),
        }
    }

    fn declare(&mut self, variable: &Variable, scope: &mut Scope) -> Tap {
        let name = format!("{}{}", scope.prefix, variable.name);
        let wire = Wire { name, is_list: variable.is_list };
        let is_free = |at: &usize| self.wires[*at] == wire && !self.live.contains(at);
        let drawn = (0..self.wires.len()).find(is_free).unwrap_or(self.wires.len());
        if drawn == self.wires.len() {
            self.wires.push(wire);
        }
        scope.wires.push(drawn);
        self.live.push(drawn);
        Tap { drawn, run: variable.at }
    }
}

fn drawn(taps: &[Tap]) -> impl Iterator<Item = usize> + Clone {
    taps.iter().map(|tap| tap.drawn)
}

/// A statement, and the nearest loop or branch around it within the statement around that.
struct Found<'a> {
    part: &'a Part,
    span: Span,
    source: (usize, usize),
    control: Control,
}

/// Looks through what the compiler put between a statement and those inside it.
fn find_statements<'a>(
    parts: &'a [Part],
    (source, control): ((usize, usize), Control),
    found: &mut Vec<Found<'a>>,
) {
    for part in parts {
        if let Some(span) = part.stage.span() {
            found.push(Found { part, span, source, control });
            continue;
        }
        for (index, section) in part.sections.iter().enumerate() {
            find_statements(&section.parts, ((part.id, index), section.control), found);
        }
    }
}

/// A term keeps no blocks, so the statements within a compiled one are sorted by its braces.
fn compiled_blocks<'a>(part: &'a Part, span: Span, text: &str) -> Vec<Block<'a>> {
    let mut inner = vec![];
    for section in &part.sections {
        find_statements(&section.parts, ((part.id, 0), Control::Always), &mut inner);
    }
    let heads = block_heads(text);
    let block = |found: &Found| {
        let offset = found.span.start.saturating_sub(span.start) as usize;
        heads.partition_point(|head| head.end <= offset).saturating_sub(1)
    };
    let runs = inner.chunk_by(|a, b| a.source == b.source && block(a) == block(b));
    let blocks = runs.map(|run| {
        let head = heads.get(block(&run[0])).map_or(text, |head| &text[head.clone()]);
        Block {
            source: run[0].source,
            control: run[0].control,
            brackets: Brackets { head: trace::one_line(head.trim()), foot: None },
            statements: run.iter().map(|found| found.part).collect(),
        }
    });
    blocks.collect()
}

/// The text before each outermost `{` of a statement, such as `if a > b` and `else`.
fn block_heads(statement: &str) -> Vec<Range<usize>> {
    let (mut heads, mut depth, mut start) = (vec![], 0, 0);
    for (at, letter) in crate::syntax::text::outside_comments(statement).0 {
        match letter {
            '{' if depth == 0 => heads.push(start..at),
            '}' if depth == 1 => start = at + 1,
            _ => {}
        }
        depth += i32::from(letter == '{') - i32::from(letter == '}');
    }
    heads
}
