//! Draws panels with TikZ, in one file that compiles alone and can be pasted into a paper.

mod letters;

use super::Heading;
use super::scene::{Anchor, Dot, Face, Gauge, Mark, Metrics, Panel, Point, Rect, decimal};

pub const METRICS: Metrics = Metrics::pixels(letters::measure);

/// At this scale the layout's two font sizes both come to 9 pt.
const POINTS_PER_PIXEL: f64 = 0.6;
/// In points. TeX has no length above 16,383 pt, so a taller picture takes several pages.
const TALLEST_PAGE: f64 = 2000.0;
const MARGIN: f64 = 2.0;
const ROW_GAP: f64 = 6.0;

/// Each panel is a picture of its own, so that a page can break between them.
pub fn render(panels: &[Panel], heading: &Heading) -> String {
    let mut out = String::new();
    for text in [&heading.title].into_iter().chain(&heading.doc) {
        text.split(char::is_control).for_each(|line| out += &format!("% {line}\n"));
    }
    let heights = panels.iter().map(|panel| panel.height * POINTS_PER_PIXEL + ROW_GAP);
    let height = heights.clone().sum::<f64>().min(heights.fold(TALLEST_PAGE, f64::max));
    let width = panels.iter().map(|panel| panel.width * POINTS_PER_PIXEL).fold(0.0, f64::max);
    let [width, height] = [width, height].map(|size| (size + 2.0 * MARGIN + 1.0).ceil());
    let pictures: String = panels.iter().map(picture).collect();
    out + &include_str!("../assets/picture.tex")
        .replace(
            "@PAGE@",
            &format!("paperwidth={width}pt,paperheight={height}pt,margin={MARGIN}pt"),
        )
        .replace("@SCALE@", &POINTS_PER_PIXEL.to_string())
        .replace("@GAP@", &ROW_GAP.to_string())
        .replace("@PICTURES@\n", &pictures)
}

fn picture(panel: &Panel) -> String {
    let corner = pair(Point { x: panel.width, y: panel.height });
    let commands: String = panel.marks.iter().map(|mark| command(mark) + "\n").collect();
    format!(
        "\\noindent\\begin{{tikzpicture}}[rpp]\n\\useasboundingbox (0,0) rectangle {corner};\n\
         {commands}\\end{{tikzpicture}}\\par\n"
    )
}

fn command(mark: &Mark) -> String {
    match mark {
        Mark::Wire { from, to_x, gauge, .. } => {
            let style = match gauge {
                Gauge::Number => "wire",
                Gauge::List => "wire,line width=1.6pt",
                Gauge::Idle => "wire,dotted",
            };
            format!(r"\draw[{style}] {} -- {};", pair(*from), pair(Point { x: *to_x, ..*from }))
        }
        Mark::Block { rect, .. } => format!(r"\draw[block] {};", border(rect, false, false)),
        Mark::Frame { rect, controlled, cut_left, cut_right, .. } => {
            let style = if *controlled { "frame" } else { "frame,dashed" };
            format!(r"\draw[{style}] {};", border(rect, *cut_left, *cut_right))
        }
        Mark::Dot { at, kind } => {
            let colour = match kind {
                Dot::Control => "rppedge",
                Dot::Lattice => "black!30",
                Dot::Visited | Dot::Start => "black",
            };
            let radius = decimal(kind.radius() * POINTS_PER_PIXEL);
            format!(r"\fill[{colour}] {} circle ({radius}pt);", pair(*at))
        }
        Mark::Text { at, anchor, face, text, .. } => {
            let anchor = match anchor {
                Anchor::Start => "mid west",
                Anchor::Middle => "mid",
                Anchor::End => "mid east",
            };
            let text = match face {
                Face::Code => format!(r"\texttt{{{}}}", letters::code(text)),
                Face::Math => format!("${}$", letters::math(text)),
            };
            format!(
                r"\node[anchor={anchor}] at {} {{{text}}};",
                pair(Point { y: at.y + 1.0, ..*at })
            )
        }
        Mark::Rule { from, to, axis } => {
            let style = if *axis { "black!45" } else { "black!20,densely dashed" };
            format!(r"\draw[{style}] {} -- {};", pair(*from), pair(*to))
        }
        Mark::Arrow { from, bend: None, to } => {
            format!(r"\draw[step arrow] {} -- {};", pair(*from), pair(*to))
        }
        Mark::Arrow { from, bend: Some(bend), to } => {
            // The cubic curve that equals the quadratic one.
            let [near, far] =
                [from, to].map(|end| pair(end.towards(*bend, end.distance(*bend) * 2.0 / 3.0)));
            format!(
                r"\draw[step arrow] {} .. controls {near} and {far} .. {};",
                pair(*from),
                pair(*to)
            )
        }
    }
}

fn border(&Rect { left, top, right, bottom }: &Rect, cut_left: bool, cut_right: bool) -> String {
    let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
    let [a, b, c, d] = corners.map(|(x, y)| pair(Point { x, y }));
    match (cut_left, cut_right) {
        (false, false) => format!("{a} rectangle {c}"),
        (true, false) => format!("{a} -- {b} -- {c} -- {d}"),
        (false, true) => format!("{b} -- {a} -- {d} -- {c}"),
        (true, true) => format!("{a} -- {b} {c} -- {d}"),
    }
}

fn pair(point: Point) -> String {
    format!("({},{})", decimal(point.x), decimal(point.y))
}
