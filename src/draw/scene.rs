//! What a layout hands to the renderers: marks at their final places, with `y` growing downwards.

/// The width in pixels of one character of code.
pub const CODE_ADVANCE: f64 = 7.9;

/// A strip of a picture. A diagram that wraps has one for each row.
#[derive(Debug, Default)]
pub struct Panel {
    pub width: f64,
    pub height: f64,
    /// Later marks cover earlier ones.
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

#[derive(Debug)]
pub enum Mark {
    /// A level stretch of one segment of a wire.
    Wire {
        from: Point,
        to_x: f64,
        segment: usize,
        gauge: Gauge,
    },
    Block {
        rect: Rect,
        part: usize,
        tip: String,
    },
    /// The border of an open part. A side at which the row ends is left open.
    Frame {
        rect: Rect,
        part: usize,
        controlled: bool,
        cut_left: bool,
        cut_right: bool,
    },
    Dot {
        at: Point,
        kind: Dot,
    },
    /// `at` is level with the middle of the letters.
    Text {
        at: Point,
        anchor: Anchor,
        face: Face,
        text: String,
        segment: Option<usize>,
    },
    Rule {
        from: Point,
        to: Point,
        axis: bool,
    },
    /// A quadratic curve if it has a `bend`, which is its control point.
    Arrow {
        from: Point,
        bend: Option<Point>,
        to: Point,
    },
}

/// What a stretch of wire carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gauge {
    Number,
    /// An array or a stack.
    List,
    /// Nothing, since its variable does not exist here.
    Idle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dot {
    /// Where a loop or a choice reads its first wire.
    Control,
    Lattice,
    Visited,
    Start,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    /// Terms and names, in a fixed-width font.
    Code,
    /// Numbers and formulas.
    Math,
}

/// The sizes of one output format, in its own unit.
#[derive(Clone, Copy)]
pub struct Metrics {
    /// The width of a text, or a little more.
    pub measure: fn(&str, Face) -> f64,
    /// The width of one character of code.
    pub character: f64,
    pub line: f64,
    /// The least distance between two wires.
    pub pitch: f64,
    /// How far a block reaches above its first wire and below its last.
    pub overhang: f64,
    /// The least vertical distance between two borders.
    pub clearance: f64,
    /// How far the middle of a label lies above its wire, and how far its top does.
    pub label_lift: f64,
    pub label_top: f64,
    /// The room that a frame's caption adds above, and how far below the border its middle lies.
    pub caption_height: f64,
    pub caption_drop: f64,
    /// The room that the words at a frame's end add below. They lie as far above the border.
    pub foot_height: f64,
    /// The least length of wire between two columns.
    pub gap: f64,
    /// How much longer than its label a stretch of wire is.
    pub label_room: f64,
    /// The room on each side of a caption.
    pub padding: f64,
    pub margin: f64,
}

impl Point {
    pub fn distance(self, other: Point) -> f64 {
        ((other.x - self.x).powi(2) + (other.y - self.y).powi(2)).sqrt()
    }

    /// The point that lies `length` along the way to another, which must differ from this one.
    pub fn towards(self, other: Point, length: f64) -> Point {
        let share = length / self.distance(other);
        Point { x: self.x + (other.x - self.x) * share, y: self.y + (other.y - self.y) * share }
    }

    /// The point that lies `length` to the right of one who stands here and looks at another.
    pub fn beside(self, other: Point, length: f64) -> Point {
        let ahead = self.towards(other, length);
        Point { x: self.x - (ahead.y - self.y), y: self.y + (ahead.x - self.x) }
    }
}

impl Mark {
    pub fn text(at: Point, anchor: Anchor, face: Face, text: impl Into<String>) -> Mark {
        Mark::Text { at, anchor, face, text: text.into(), segment: None }
    }
}

impl Dot {
    /// In pixels.
    pub fn radius(self) -> f64 {
        match self {
            Dot::Control | Dot::Start => 3.5,
            Dot::Lattice => 1.8,
            Dot::Visited => 2.2,
        }
    }
}

impl Metrics {
    /// Pixels, for code at 13 and formulas at 15.
    pub const fn pixels(measure: fn(&str, Face) -> f64) -> Metrics {
        Metrics {
            measure,
            character: CODE_ADVANCE,
            line: 15.0,
            pitch: 32.0,
            overhang: 12.0,
            clearance: 6.0,
            label_lift: 10.0,
            label_top: 18.0,
            caption_height: 18.0,
            caption_drop: 10.0,
            foot_height: 16.0,
            gap: 14.0,
            label_room: 16.0,
            padding: 7.0,
            margin: 6.0,
        }
    }
}

/// A coordinate with at most one decimal.
pub fn decimal(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}
