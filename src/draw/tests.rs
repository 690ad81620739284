//! Properties of the layout and its labels, on random terms.

use super::scene::{Anchor, Mark, Metrics, Panel, Rect};
use super::*;
use crate::term::{ev, random};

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
fn check_spacing(panel: &Panel, metrics: &Metrics, term: &Term) {
    let borders = panel.marks.iter().filter_map(|mark| match mark {
        Mark::Block { rect, .. } | Mark::Frame { rect, .. } => Some(*rect),
        _ => None,
    });
    let (borders, texts): (Vec<Rect>, _) = (borders.collect(), text_boxes(panel, metrics));
    // In text a frame's caption lies on its border.
    let is_caption = |border: &Rect, text: &Rect| {
        text.top + text.bottom == 2.0 * border.top && text.right < border.right
    };
    for (index, border) in borders.iter().enumerate() {
        for other in &borders[..index] {
            assert!(!meet(border, other) || holds(other, border), "{term:?}");
        }
        for text in &texts {
            assert!(
                !meet(border, text) || holds(border, text) || is_caption(border, text),
                "{term:?}"
            );
        }
    }
    for (index, text) in texts.iter().enumerate() {
        assert!(text.left >= -0.01 && text.right <= panel.width, "{term:?}");
        assert!(!texts[..index].iter().any(|other| meet(text, other)), "{term:?}");
    }
}

#[test]
fn nothing_overlaps_and_the_last_labels_are_those_of_ev() {
    let (mut rng, program) = (fastrand::Rng::with_seed(8), Program::default());
    for _ in 0..300 {
        let term = random::term(&mut rng, 5, 4);
        let mut wires = random::wires(&mut rng, 5, 2);
        let parts = trace::outline(&term, Opening { depth: rng.usize(0..4), ..Opening::default() })
            .unwrap();
        let shapes = shape::of_stages(&program, &parts);
        let drawn = Wires::Run { count: 5, parameters: vec![] };
        let mut diagram = Diagram::new(&program, &parts, &shapes, drawn).unwrap();
        let mut runner = Runner::new(&program, Meter::default());
        diagram.label_with_values(wires.clone(), 0, &mut runner).unwrap();

        ev(&term, &mut wires);
        let outputs =
            diagram.grid.gaps.last().unwrap().iter().map(|&segment| &diagram.labels[segment]);
        assert!(outputs.map(|label| label.parse::<Int>().unwrap()).eq(wires), "{term:?}");

        let width = rng.usize(10..120);
        for metrics in [&text::METRICS, &svg::METRICS, &latex::METRICS] {
            layout::layout(&diagram, metrics, width)
                .iter()
                .for_each(|panel| check_spacing(panel, metrics, &term));
        }
        let picture = text::render(&layout::layout(&diagram, &text::METRICS, width), false);
        assert_eq!(
            picture.matches('┌').count(),
            diagram.grid.columns.iter().map(|column| column.blocks.len()).sum::<usize>()
        );
    }
}
