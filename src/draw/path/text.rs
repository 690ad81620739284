//! A walk in the terminal: each point shows when it was first reached and which way it was left.

use unicode_width::UnicodeWidthStr;

use super::axis::Axis;
use super::{Position, Walk};
use crate::draw::wrap::wrap_words;
use crate::trace::{Numerals, Tint};

const WIDTH: usize = 72;
/// A longer walk is not also listed point by point.
const LONGEST_LIST: usize = 100;

pub fn render(walk: &Walk, colour: bool) -> String {
    let numbered_width = (walk.positions.len() - 1).to_string().len() + 3;
    let mut axes = [Axis::new(walk, 0, WIDTH / numbered_width - 1, 8), Axis::new(walk, 1, 30, 8)];
    // Cells to an interval. Past a lattice that fits, cells are small and hold only an arrow.
    let (mut cells, mut cell_width) = ([1, 1], numbered_width);
    if !axes.iter().all(Axis::is_lattice) {
        axes = [0, 1].map(|coordinate| Axis::new(walk, coordinate, 8, 8));
        (cells, cell_width) = ([6, 3], 1);
    }
    let [columns, rows] = [0, 1].map(|side| axes[side].intervals * cells[side] + 1);
    let mut grid = vec![vec![None; columns]; rows];
    for (index, position) in walk.positions.iter().enumerate() {
        let [column, row] = [0, 1]
            .map(|side| (axes[side].place(&position[side]) * cells[side] as f64).round() as usize);
        let heading = walk.positions.get(index + 1).map_or('■', |next| arrow(position, next));
        let number = if cell_width > 1 { index.to_string() } else { String::new() };
        grid[row][column].get_or_insert(format!("{number}{heading}"));
    }
    let labels = axes[1].labels();
    let margin = labels.iter().map(|label| label.width()).max().unwrap_or(0);
    let mut lines = vec![walk.names[1].clone()];
    for (row, points) in grid.iter().enumerate().rev() {
        let (label, edge) =
            if row % cells[1] == 0 { (&*labels[row / cells[1]], '┤') } else { ("", '│') };
        let mut line = format!("{label:>margin$} {edge}");
        for (column, point) in points.iter().enumerate() {
            let is_tick = row % cells[1] == 0 && column % cells[0] == 0;
            line += &match point {
                Some(text) => Tint::Value.paint(&format!("{text:>cell_width$}"), colour),
                None if is_tick => Tint::Faint.paint(&format!("{:>cell_width$}", '·'), colour),
                None => " ".repeat(cell_width),
            };
        }
        lines.push(line.trim_end().to_owned());
    }
    lines.extend(bottom_axis(walk, &axes[0], margin, cell_width, cells[0] * cell_width));
    lines.extend(list(walk));
    lines.join("\n") + "\n"
}

fn arrow(from: &Position, to: &Position) -> char {
    const ARROWS: [[char; 3]; 3] = [['↙', '←', '↖'], ['↓', '↻', '↑'], ['↘', '→', '↗']];
    let [across, up] = [0, 1].map(|side| (to[side].cmp(&from[side]) as i8 + 1) as usize);
    ARROWS[across][up]
}

/// The first tick is `first` characters from the corner, and ticks are `apart` characters apart.
fn bottom_axis(walk: &Walk, axis: &Axis, margin: usize, first: usize, apart: usize) -> [String; 2] {
    let ticks = format!("{:─>first$}{}", '┬', format!("{:─>apart$}", '┬').repeat(axis.intervals));
    let labels = axis.labels();
    let spacing = (labels.iter().map(|label| label.width()).max().unwrap_or(0) + 1).div_ceil(apart);
    let mut line = String::new();
    for (index, label) in
        labels.iter().enumerate().filter(|(index, _)| axis.is_labelled(*index, spacing))
    {
        let start = (margin + 1 + first + index * apart).saturating_sub(label.width() / 2);
        let blanks = start.saturating_sub(line.width()).max(usize::from(!line.is_empty()));
        line += &(" ".repeat(blanks) + label);
    }
    [format!("{:margin$} └{ticks}─ {}", "", walk.names[0]), line]
}

/// An arrow in a cell gives only a direction, so short walks are also spelt out.
fn list(walk: &Walk) -> Vec<String> {
    let mut numerals = Numerals::default();
    let mut write = |[x, y]: &Position| format!("({}, {})", numerals.write(x), numerals.write(y));
    let points = match &walk.positions[..] {
        [first, .., last] if walk.positions.len() > LONGEST_LIST + 1 => {
            vec![write(first), "…".to_owned(), write(last)]
        }
        all => all.iter().map(write).collect(),
    };
    let words: Vec<String> = points
        .iter()
        .enumerate()
        .map(|(index, point)| if index == 0 { point.clone() } else { format!("→ {point}") })
        .collect();
    let lines = wrap_words(words.iter().map(String::as_str), |line| line.width() <= WIDTH);
    [String::new()].into_iter().chain(lines).collect()
}
