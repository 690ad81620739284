//! What is drawn of an outline: a term's stages on its wires, or a procedure's statements on its
//! variables.

use std::ops::Range;

use crate::program::Program;
use crate::source::Span;
use crate::trace::{self, Control, Part};

/// A block, or the frames of an open part.
pub struct Shape<'a> {
    pub part: &'a Part,
    /// The shapes of one slot stand one above the other.
    pub slot: usize,
    /// The drawn wires that it spans: at least one.
    pub wires: Range<usize>,
    /// Those that it gives new labels.
    pub taps: Vec<Tap>,
    /// Empty for a block.
    pub sections: Vec<Section<'a>>,
}

/// A drawn wire, and the wire of the run that holds its value after a shape.
#[derive(Clone, Copy)]
pub struct Tap {
    pub drawn: usize,
    pub run: usize,
}

pub struct Section<'a> {
    /// The number of a part and the index of its section, in the outline.
    pub source: (usize, usize),
    pub control: Control,
    pub caption: String,
    pub shapes: Vec<Shape<'a>>,
}

impl Shape<'_> {
    /// Whether its frames only group what is inside, which always runs once.
    pub fn is_group(&self) -> bool {
        !self.sections.is_empty()
            && self.sections.iter().all(|section| section.control == Control::Always)
    }
}

/// Calls `see` on every shape, each before those inside it.
pub fn visit<'s, 'a>(shapes: &'s [Shape<'a>], see: &mut impl FnMut(&'s Shape<'a>)) {
    for shape in shapes {
        see(shape);
        shape.sections.iter().for_each(|section| visit(&section.shapes, see));
    }
}

/// A shape for each part, on the wires of the run.
pub fn of_stages<'a>(program: &Program, parts: &'a [Part]) -> Vec<Shape<'a>> {
    let shape = |part: &'a Part| {
        let sections = part.sections.iter().enumerate().map(|(index, section)| {
            let name = || trace::caption(program, &part.stage.term);
            Section {
                source: (part.id, index),
                control: section.control,
                caption: section.control.keyword().map_or_else(name, str::to_owned),
                shapes: of_stages(program, &section.parts),
            }
        });
        let wires = part.stage.first..part.stage.first + part.stage.term.arity();
        // The first wire of an open loop or choice runs through its frames.
        let taps = wires.clone().skip(usize::from(!part.sections.is_empty()));
        let taps = taps.map(|wire| Tap { drawn: wire, run: wire }).collect();
        Shape { part, slot: part.stage.slot, wires, taps, sections: sections.collect() }
    };
    parts.iter().map(shape).collect()
}

/// A shape for each statement, with one drawn wire for each variable. Ancillae are not drawn.
/// `variables` starts as the parameters, and the local ones are added.
pub fn of_statements<'a>(
    program: &Program,
    parts: &'a [Part],
    variables: &mut Vec<String>,
) -> Vec<Shape<'a>> {
    let (mut found, parameters) = (vec![], variables.len());
    find_statements(parts, ((0, 0), Control::Always), &mut found);
    let live = (0..parameters).collect();
    Lifter { program, variables, live }.shapes(&found, &mut (0..parameters).collect())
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
        if let Some(step) = part.stage.statement() {
            found.push(Found { part, span: step.span, source, control });
            continue;
        }
        for (index, section) in part.sections.iter().enumerate() {
            find_statements(&section.parts, ((part.id, index), section.control), found);
        }
    }
}

struct Lifter<'p> {
    program: &'p Program,
    variables: &'p mut Vec<String>,
    /// The drawn wires of the variables that exist around the present statement.
    live: Vec<usize>,
}

impl Lifter<'_> {
    /// `scope` holds the drawn wires of the variables that the statement around them mentions. A
    /// variable that is not among those is local to it, even if it has the name of an outer one.
    fn shapes<'a>(&mut self, statements: &[Found<'a>], scope: &mut Vec<usize>) -> Vec<Shape<'a>> {
        statements
            .iter()
            .enumerate()
            .filter_map(|(slot, found)| self.shape(found, slot, scope))
            .collect()
    }

    /// A statement that touches no variable has none.
    fn shape<'a>(
        &mut self,
        &Found { part, span, .. }: &Found<'a>,
        slot: usize,
        scope: &mut Vec<usize>,
    ) -> Option<Shape<'a>> {
        let variables = part.stage.variables()?.into_iter();
        let taps: Vec<Tap> =
            variables.map(|(name, run)| Tap { drawn: self.wire(name, scope), run }).collect();
        let mut inner = vec![];
        for section in &part.sections {
            find_statements(&section.parts, ((part.id, 0), Control::Always), &mut inner);
        }
        let text = self.program.sources.text(span);
        let braces = block_heads(text);
        let block = |found: &Found| {
            let offset = found.span.start.saturating_sub(span.start) as usize;
            braces.partition_point(|head| head.end <= offset).saturating_sub(1)
        };
        let (mut sections, outside) = (vec![], self.live.len());
        let mut own = taps.iter().map(|tap| tap.drawn).collect();
        for run in inner.chunk_by(|a, b| a.source == b.source && block(a) == block(b)) {
            let head = braces.get(block(&run[0])).map_or(text, |head| &text[head.clone()]);
            let (source, control, shapes) =
                (run[0].source, run[0].control, self.shapes(run, &mut own));
            if !shapes.is_empty() {
                sections.push(Section {
                    source,
                    control,
                    caption: trace::one_line(head.trim()),
                    shapes,
                });
            }
        }
        self.live.truncate(outside);
        let inside = sections.iter().flat_map(|section| &section.shapes);
        let ends = inside.flat_map(|shape| [shape.wires.start, shape.wires.end - 1]);
        let ends = ends.chain(taps.iter().map(|tap| tap.drawn));
        let wires = ends.clone().min()?..ends.max()? + 1;
        Some(Shape { part, slot, wires, taps, sections })
    }

    fn wire(&mut self, name: String, scope: &mut Vec<usize>) -> usize {
        if let Some(&wire) = scope.iter().find(|&&wire| self.variables[wire] == name) {
            return wire;
        }
        let is_free = |wire: &usize| self.variables[*wire] == name && !self.live.contains(wire);
        let wire = (0..self.variables.len()).find(is_free).unwrap_or(self.variables.len());
        if wire == self.variables.len() {
            self.variables.push(name);
        }
        scope.push(wire);
        self.live.push(wire);
        wire
    }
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
