//! Properties of the layout and its labels, on random terms and procedures.

use super::scene::{Anchor, Mark, Metrics, Panel, Rect};
use super::*;
use crate::procedure::cases;
use crate::procedure::random::Scale;
use crate::term::{Int, ev, random};
use crate::trace::State;

/// The boxes that texts take.
fn text_boxes(panel: &Panel, metrics: &Metrics) -> Vec<Rect> {
    let boxes = panel.marks.iter().filter_map(|mark| {
        let Mark::Text { at, anchor, face, text, .. } = mark else { return None };
        let width = (metrics.measure)(text, *face);
        let left = match anchor {
            Anchor::Start => at.x,
            Anchor::Middle => at.x - width / 2.0,
            Anchor::End => at.x - width,
        };
        let half = 0.45 * metrics.line;
        Some(Rect { left, right: left + width, top: at.y - half, bottom: at.y + half })
    });
    boxes.collect()
}

fn meet(a: &Rect, b: &Rect) -> bool {
    a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom
}

fn holds(outer: &Rect, inner: &Rect) -> bool {
    outer.left <= inner.left
        && inner.right <= outer.right
        && outer.top <= inner.top
        && inner.bottom <= outer.bottom
}

/// Any two boxes lie apart, or one is a border that holds the other.
fn check_spacing(panel: &Panel, metrics: &Metrics, name: &str) {
    let borders = panel.marks.iter().filter_map(|mark| match mark {
        Mark::Block { rect, .. } | Mark::Frame { rect, .. } => Some(*rect),
        _ => None,
    });
    let (borders, texts): (Vec<Rect>, _) = (borders.collect(), text_boxes(panel, metrics));
    // In text the words at a frame's two ends lie on its border.
    let is_caption = |border: &Rect, text: &Rect| {
        [border.top, border.bottom].contains(&((text.top + text.bottom) / 2.0))
            && border.left < text.left
            && text.right < border.right
    };
    for (index, border) in borders.iter().enumerate() {
        for other in &borders[..index] {
            assert!(!meet(border, other) || holds(other, border), "{name}");
        }
        for text in &texts {
            assert!(
                !meet(border, text) || holds(border, text) || is_caption(border, text),
                "{name}"
            );
        }
    }
    for (index, text) in texts.iter().enumerate() {
        assert!(text.left >= -0.01 && text.right <= panel.width, "{name}");
        assert!(!texts[..index].iter().any(|other| meet(text, other)), "{text:?}: {name}");
    }
}

/// Lays it out in every format, and gives the labels at its right end.
fn checked_outputs(diagram: &Diagram, width: usize, name: &str) -> Vec<String> {
    for metrics in [&text::METRICS, &svg::METRICS, &latex::METRICS] {
        let panels = layout::layout(diagram, metrics, width);
        panels.iter().for_each(|panel| check_spacing(panel, metrics, name));
    }
    let picture = text::render(&layout::layout(diagram, &text::METRICS, width), false);
    let blocks = diagram.grid.columns.iter().map(|column| column.blocks.len());
    assert_eq!(picture.matches('┌').count(), blocks.sum::<usize>(), "{name}");
    let last = diagram.grid.gaps.last().unwrap().iter();
    last.map(|&segment| diagram.labels[segment].clone()).collect()
}

#[test]
fn nothing_overlaps_and_the_last_labels_are_those_of_ev() {
    let (mut rng, program) = (fastrand::Rng::with_seed(8), Program::default());
    for _ in 0..300 {
        let term = random::term(&mut rng, 5, 4);
        let mut wires = random::wires(&mut rng, 5, 2);
        let subject = Subject::by_stage(&term);
        let opening = Opening { depth: rng.usize(0..4), ..Opening::default() };
        let parts = trace::outline(&program, &subject, opening).unwrap();
        let shapes = shape::of_stages(&program, &parts);
        let drawn = Wires::Run { count: 5, parameters: vec![] };
        let mut diagram = Diagram::new(&program, &subject, &parts, &shapes, drawn).unwrap();
        let mut runner = Runner::new(&program, Meter::default());
        diagram.label_with_values(State::Wires(wires.clone()), 0, &mut runner).unwrap();

        ev(&term, &mut wires);
        let outputs = checked_outputs(&diagram, rng.usize(10..120), &format!("{term:?}"));
        assert!(outputs.iter().map(|label| label.parse::<Int>().unwrap()).eq(wires), "{term:?}");
    }
}

#[test]
fn nor_does_anything_in_a_procedure_and_its_last_labels_are_those_of_exec() {
    let (mut rng, mut compared) = (fastrand::Rng::with_seed(9), 0);
    let seeded = cases::seeded(0..60, Scale::Small, 1).into_iter().flatten();
    for case in seeded.chain(cases::listed().into_iter().step_by(3)) {
        let (program, depth) = (&case.program, rng.usize(0..3));
        let subject = subject(program, &case.term, 0, depth);
        let (Some(_), Ok(results)) = (subject.source(), &case.expected) else { continue };
        let parts = readable_outline(program, &subject, depth, false).unwrap();
        let (shapes, wires) = statements::shapes(program, &parts, subject.parameters());
        let drawn = Wires::Variables { wires, parameters: results.len() };
        let mut diagram = Diagram::new(program, &subject, &parts, &shapes, drawn).unwrap();
        let (state, rounds) = (subject.start(case.arguments.clone()), rng.usize(0..2));
        diagram
            .label_with_values(state, rounds, &mut Runner::new(program, Meter::default()))
            .unwrap();

        let outputs = checked_outputs(&diagram, rng.usize(10..120), &case.name);
        for (label, value) in outputs.iter().zip(results).filter(|(it, _)| !it.contains('…')) {
            assert_eq!(*label, value.to_string(), "{}", case.name);
            compared += 1;
        }
        assert!(outputs[results.len()..].iter().all(String::is_empty), "{}", case.name);
    }
    assert!(compared > 300, "{compared}");
}
