//! Draws panels as SVG, one below the other.

use super::Heading;
use super::scene::{Anchor, Dot, Face, Gauge, Mark, Metrics, Panel, Point, Rect, decimal};
use super::typeset::{self, Token};

pub const METRICS: Metrics = Metrics::pixels(typeset::measure);

const STYLE: &str = include_str!("assets/picture.css");
/// From the middle of a line of text to its baseline. Not every viewer has `dominant-baseline`.
const BASELINE: f64 = 4.6;
const CORNER: f64 = 5.0;
/// Between two rows of a diagram.
const ROW_GAP: f64 = 16.0;

pub fn render(panels: &[Panel], heading: &Heading) -> String {
    let (mut body, mut width, mut height) = (String::new(), 0.0_f64, 0.0);
    for (index, panel) in panels.iter().enumerate() {
        height += if index > 0 && panel.marks.len() > 1 { ROW_GAP } else { 0.0 };
        body += &format!("<g transform=\"translate(0 {})\">\n", decimal(height));
        panel.marks.iter().for_each(|mark| body += &(element(mark) + "\n"));
        body += "</g>\n";
        width = width.max(panel.width.ceil());
        height += panel.height;
    }
    let (height, title) = (height.ceil(), escape(&heading.title));
    let description = heading.doc.iter().map(|doc| format!("<desc>{}</desc>\n", escape(doc)));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"rpp\" role=\"img\" width=\"{width}\" \
         height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n<title>{title}</title>\n{}\
         <style>\n{STYLE}</style>\n<rect class=\"paper\" width=\"{width}\" height=\"{height}\"/>\n\
         {body}</svg>\n",
        description.collect::<String>()
    )
}

fn element(mark: &Mark) -> String {
    match mark {
        Mark::Wire { from, to_x, segment, gauge } => {
            let style = match gauge {
                Gauge::Number => r#"class="wire""#,
                Gauge::List => r#"class="wire list" stroke-width="3""#,
                Gauge::Idle => r#"class="wire" stroke-dasharray="1 4""#,
            };
            let path = format!("M{}H{}", pair(*from), decimal(*to_x));
            format!(r#"<path {style} data-segment="{segment}" d="{path}"/>"#)
        }
        Mark::Block { rect, part, tip } => {
            let (path, tip) = (border(rect, false, false), escape(tip));
            format!(
                r#"<path class="block" data-part="{part}" d="{path}"><title>{tip}</title></path>"#
            )
        }
        Mark::Frame { rect, part, controlled, cut_left, cut_right } => {
            let class = if *controlled { "frame" } else { "frame named" };
            let path = border(rect, *cut_left, *cut_right);
            format!(r#"<path class="{class}" data-part="{part}" d="{path}"/>"#)
        }
        Mark::Dot { at, kind } => {
            let class = match kind {
                Dot::Control => "control",
                Dot::Lattice => "lattice",
                Dot::Visited | Dot::Start => "visited",
            };
            let (x, y, radius) = (decimal(at.x), decimal(at.y), kind.radius());
            format!(r#"<circle class="{class}" cx="{x}" cy="{y}" r="{radius}"/>"#)
        }
        Mark::Text { at, anchor, face, text, segment } => {
            let (class, content) = match face {
                Face::Code => ("code", escape(text)),
                Face::Math => ("math", math(text)),
            };
            let anchor = match anchor {
                Anchor::Start => "",
                Anchor::Middle => r#" text-anchor="middle""#,
                Anchor::End => r#" text-anchor="end""#,
            };
            let segment = segment.map_or(String::new(), |id| format!(r#" data-segment="{id}""#));
            let (x, y) = (decimal(at.x), decimal(at.y + BASELINE));
            format!(r#"<text class="{class}"{segment} x="{x}" y="{y}"{anchor}>{content}</text>"#)
        }
        Mark::Rule { from, to, axis } => {
            let class = if *axis { "axis" } else { "rule" };
            format!(r#"<path class="{class}" d="M{}L{}"/>"#, pair(*from), pair(*to))
        }
        Mark::Arrow { from, bend, to } => arrow(*from, *bend, *to),
    }
}

/// A rounded rectangle, less the sides that are cut.
fn border(rect: &Rect, cut_left: bool, cut_right: bool) -> String {
    let [left, top, right, bottom] = [rect.left, rect.top, rect.right, rect.bottom].map(decimal);
    let (upper, lower) = (decimal(top + CORNER), decimal(bottom - CORNER));
    let inset = |x: f64, by: f64, cut: bool| if cut { x } else { decimal(x + by) };
    let (start, end) = (inset(left, CORNER, cut_left), inset(right, -CORNER, cut_right));
    let right_side = match cut_right {
        true => format!("M{end} {bottom}"),
        false => format!("Q{right} {top} {right} {upper}V{lower}Q{right} {bottom} {end} {bottom}"),
    };
    let left_side = match cut_left {
        true => String::new(),
        false => format!("Q{left} {bottom} {left} {lower}V{upper}Q{left} {top} {start} {top}"),
    };
    format!("M{start} {top}H{end}{right_side}H{start}{left_side}")
}

/// The head is drawn as a shape: a marker would need an id, and ids clash between pasted pictures.
fn arrow(from: Point, bend: Option<Point>, to: Point) -> String {
    let behind = bend.unwrap_or(from);
    let size = (behind.distance(to) / 2.0).min(7.0);
    let (neck, base) = (to.towards(behind, 0.7 * size), to.towards(behind, size));
    let [left, right] = [0.4, -0.4].map(|side| base.beside(to, side * size));
    let curve = bend.map_or("L".to_owned(), |bend| format!("Q{} ", pair(bend)));
    let [from, neck, to, left, right] = [from, neck, to, left, right].map(pair);
    format!(
        r#"<path class="arrow" d="M{from}{curve}{neck}"/><path class="head" d="M{to}L{left}L{neck}L{right}Z"/>"#
    )
}

fn pair(point: Point) -> String {
    format!("{} {}", decimal(point.x), decimal(point.y))
}

/// A label as the content of a `<text>`.
pub fn math(text: &str) -> String {
    let pieces = typeset::tokens(text).into_iter().map(|token| match token {
        Token::Variable(name) => format!(r#"<tspan class="variable">{}</tspan>"#, escape(name)),
        Token::Word(word) => escape(word),
        Token::Symbol(symbol) => escape(symbol.encode_utf8(&mut [0; 4])),
    });
    pieces.collect()
}

/// Text as XML or HTML content, or as the value of an attribute in double quotes.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            // XML has no way to write most of these.
            '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ if letter.is_control() && letter != '\n' => escaped.push(' '),
            _ => escaped.push(letter),
        }
    }
    escaped
}
