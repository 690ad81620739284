//! The variables of a random program, and how large its numbers get.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scale {
    /// Short programs on numbers that can be counted out in unary.
    Tiny,
    /// Words of at most 32 bits, and integers that mostly stay within those.
    Small,
    /// Words of at most 64 bits, and integers that start within those, some at the very edge.
    Large,
    /// Wider words and larger integers too.
    Huge,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Number,
    Array,
    /// An array of stated length.
    Triple,
    Matrix,
    Stack,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Variable {
    pub name: String,
    pub width: Option<usize>,
    pub kind: Kind,
}

impl Variable {
    pub fn new(name: &str, width: Option<usize>, kind: Kind) -> Variable {
        Variable { name: name.to_string(), width, kind }
    }

    pub fn is_array(&self) -> bool {
        !matches!(self.kind, Kind::Number | Kind::Stack)
    }

    pub fn declaration(&self) -> String {
        let shape = match self.kind {
            Kind::Number => "",
            Kind::Array => "[]",
            Kind::Triple => "[3]",
            Kind::Matrix => "[][]",
            Kind::Stack => " : stack",
        };
        format!("{}{shape}{}", self.name, ascription(self.width))
    }
}

pub fn ascription(width: Option<usize>) -> String {
    width.map(|width| format!(" : u{width}")).unwrap_or_default()
}

pub fn without(variables: &[Variable], gone: &[Variable]) -> Vec<Variable> {
    variables.iter().filter(|variable| !gone.contains(variable)).cloned().collect()
}

pub fn with(variables: &[Variable], more: &Variable) -> Vec<Variable> {
    [variables, std::slice::from_ref(more)].concat()
}
