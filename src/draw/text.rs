//! Draws panels with box-drawing characters, for the terminal.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::scene::{Anchor, Face, Gauge, Mark, Metrics, Panel, Point, Rect};
use crate::trace::Tint;

/// In cells.
pub const METRICS: Metrics = Metrics {
    measure: |text, _| text.width() as f64,
    character: 1.0,
    line: 1.0,
    pitch: 2.0,
    overhang: 1.0,
    clearance: 1.0,
    label_lift: 0.0,
    label_top: 0.0,
    caption_height: 1.0,
    caption_drop: 0.0,
    foot_height: 0.0,
    gap: 3.0,
    label_room: 5.0,
    padding: 1.5,
    margin: 0.0,
};

pub fn render(panels: &[Panel], colour: bool) -> String {
    let mut out = String::new();
    let mut after_row = false;
    for panel in panels {
        if after_row {
            out.push('\n');
        }
        after_row = panel.marks.iter().any(|mark| matches!(mark, Mark::Wire { .. }));
        let blank = Cell { text: " ".to_owned(), tint: Tint::Plain };
        let line = vec![blank; panel.width as usize + 2];
        let mut canvas = Canvas { lines: vec![line; panel.height as usize + 1] };
        panel.marks.iter().for_each(|mark| canvas.draw(mark));
        canvas.print(&mut out, colour);
    }
    out
}

#[derive(Clone)]
struct Cell {
    /// Empty under the right half of a wide letter.
    text: String,
    tint: Tint,
}

struct Canvas {
    lines: Vec<Vec<Cell>>,
}

impl Canvas {
    fn draw(&mut self, mark: &Mark) {
        match mark {
            Mark::Wire { from, to_x, gauge, .. } => {
                let (letter, tint) = match gauge {
                    Gauge::Number => ('─', Tint::Plain),
                    Gauge::List => ('━', Tint::Plain),
                    Gauge::Idle => ('┈', Tint::Faint),
                };
                (from.x as usize..=*to_x as usize)
                    .for_each(|x| self.put(x, from.y as usize, letter, tint));
            }
            Mark::Block { rect, .. } => self.block(rect),
            Mark::Frame { rect, cut_left, cut_right, .. } => {
                self.frame(rect, [*cut_left, *cut_right])
            }
            Mark::Dot { at, .. } => self.put(at.x as usize, at.y as usize, '●', Tint::Plain),
            Mark::Text { at, anchor, face, text, .. } => self.write(*at, *anchor, *face, text),
            Mark::Rule { .. } | Mark::Arrow { .. } => {
                unreachable!("paths have their own text form")
            }
        }
    }

    fn block(&mut self, rect: &Rect) {
        let [left, top, right, bottom] = cells(rect);
        for y in top..=bottom {
            let [start, fill, end] = match y {
                _ if y == top => ['┌', '─', '┐'],
                _ if y == bottom => ['└', '─', '┘'],
                _ if self.lines[y][left].text == "─" => ['┤', ' ', '├'],
                _ if self.lines[y][left].text == "━" => ['┥', ' ', '┝'],
                _ => ['│', ' ', '│'],
            };
            (left..right).for_each(|x| self.put(x, y, fill, Tint::Block));
            self.put(left, y, start, Tint::Block);
            self.put(right, y, end, Tint::Block);
        }
    }

    fn frame(&mut self, rect: &Rect, cut: [bool; 2]) {
        let [left, top, right, bottom] = cells(rect);
        for x in left..=right {
            self.put(x, top, '╌', Tint::Faint);
            self.put(x, bottom, '╌', Tint::Faint);
        }
        for (cut, x, corners) in [(cut[0], left, ['╭', '╰']), (cut[1], right, ['╮', '╯'])] {
            if cut {
                continue;
            }
            self.put(x, top, corners[0], Tint::Faint);
            self.put(x, bottom, corners[1], Tint::Faint);
            for y in top + 1..bottom {
                if [" ", "┈"].contains(&&*self.lines[y][x].text) {
                    self.put(x, y, '╎', Tint::Faint);
                }
            }
        }
    }

    /// Writes a text with a blank on each side, which cuts the line that it lies on.
    fn write(&mut self, at: Point, anchor: Anchor, face: Face, text: &str) {
        let (y, width) = (at.y as usize, text.width() as f64);
        let start = match anchor {
            Anchor::Start => at.x.ceil(),
            Anchor::Middle => (at.x - (width - 1.0) / 2.0).floor(),
            Anchor::End => at.x - width,
        };
        let tint = if face == Face::Code { Tint::Name } else { Tint::Value };
        let mut x = start as usize;
        if let Some(before) = x.checked_sub(1) {
            self.put(before, y, ' ', Tint::Plain);
        }
        for letter in text.chars() {
            match letter.width().unwrap_or(0) {
                0 => self.lines[y][x.saturating_sub(1)].text.push(letter),
                width => {
                    self.put(x, y, letter, tint);
                    (x + 1..x + width).for_each(|x| self.lines[y][x].text.clear());
                    x += width;
                }
            }
        }
        self.put(x, y, ' ', Tint::Plain);
    }

    fn put(&mut self, x: usize, y: usize, letter: char, tint: Tint) {
        let cell = &mut self.lines[y][x];
        cell.text.clear();
        cell.text.push(letter);
        cell.tint = tint;
    }

    fn print(&self, out: &mut String, colour: bool) {
        for line in &self.lines {
            let length = line.iter().rposition(|cell| cell.text != " ").map_or(0, |last| last + 1);
            for run in line[..length].chunk_by(|a, b| a.tint == b.tint) {
                let text: String = run.iter().map(|cell| cell.text.as_str()).collect();
                *out += &run[0].tint.paint(&text, colour);
            }
            out.push('\n');
        }
    }
}

fn cells(rect: &Rect) -> [usize; 4] {
    [rect.left, rect.top, rect.right, rect.bottom].map(|coordinate| coordinate as usize)
}
