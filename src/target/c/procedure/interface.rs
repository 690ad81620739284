//! The functions that a caller sees. They check the arguments, and own the run's memory.

use super::kind::Kind;
use super::library::Callee;
use super::lines::Lines;
use super::scope::{Namer, result_kinds};
use crate::engine::flow::{Function, Size};
use crate::program::{CheckedProcedure, Shape, Type};

pub const TYPES: &str = "\
#ifndef RPP_TYPES
#define RPP_TYPES
enum { RPP_BAD_ARGUMENT = 3, RPP_OUT_OF_MEMORY, RPP_TOO_DEEP };

/* From the bottom. `cells` is NULL or comes from malloc. A run may move it, and the caller frees it. */
typedef struct { int64_t *cells; size_t length, capacity; } rpp_stack_t;

typedef struct { const char *file; long line; const char *cause; } rpp_promise_t;
#endif";

pub const MANUAL: &str = "\
/* Each runs in place. An array's cells lie row by row, and no two arguments may overlap.
   RPP_BAD_ARGUMENT changes nothing. After any other error the numbers are as they were, the cells
   mean nothing and the stacks that could change are empty.
   With RPP_BROKEN_PROMISE, `*broken` says which, unless `broken` is NULL. */";

pub struct Parameter<'a> {
    pub name: String,
    pub holds: &'a Type,
    pub changes: bool,
    /// The names of an array's lengths. A stack has one too, for the function's own use.
    lengths: Vec<String>,
}

pub fn parameters(procedure: &CheckedProcedure) -> Vec<Parameter<'_>> {
    let (source, mut namer) = (&procedure.source, Namer::default());
    let names: Vec<String> =
        source.variables[..source.parameters].iter().map(|name| namer.variable(name)).collect();
    let parameter = |((name, holds), &changes): ((String, _), _)| {
        let count = Type::dimensions(holds);
        let lengths = (0..count).map(|dimension| namer.length(&name, dimension, count)).collect();
        Parameter { name, holds, changes, lengths }
    };
    names.into_iter().zip(&source.types).zip(&procedure.changes).map(parameter).collect()
}

pub fn signature(name: &str, parameters: &[Parameter<'_>]) -> String {
    let declared: String = parameters.iter().map(|parameter| parameter.declared() + ", ").collect();
    format!("int {name}({declared}rpp_promise_t *broken)")
}

pub fn definition(
    name: &str,
    parameters: &[Parameter<'_>],
    entry: &Callee<'_>,
    has_promises: bool,
) -> String {
    let mut lines = Lines::new();
    parameters.iter().for_each(|parameter| parameter.check(&mut lines));
    // The flow form chooses for itself which numbers of 64 bits it reads with a sign.
    let Function { parameters: values, results, variables, .. } = entry.function;
    let (mut arguments, mut after) = (Vec::new(), Vec::new());
    for (parameter, value) in parameters.iter().zip(values) {
        let given = value.operands().iter().enumerate().filter_map(|(at, operand)| {
            Some(parameter.number(at, Kind::of(&variables[operand.var()?.0])))
        });
        arguments.extend(parameter.memory().into_iter().chain(given));
    }
    for (&(at, _), kind) in results.iter().zip(result_kinds(entry.function)) {
        let Parameter { name, holds, lengths, .. } = &parameters[at];
        if holds.shape == Shape::Stack {
            lines.push(format!("{kind} {} = 0;", lengths[0]));
            arguments.push(format!("&{}", lengths[0]));
            after.push(format!("{name}->length = (size_t){};", lengths[0]));
        } else if kind == parameters[at].kind() {
            arguments.push(name.clone());
        } else {
            arguments.push(format!("({kind} *){name}"));
        }
    }
    if entry.takes_rooms {
        lines.push("memory_room rooms = {{NULL, 0, 0}, NULL, NULL};");
        arguments.push("&rooms".to_owned());
    }
    lines.push(format!("const int status = {}({});", entry.name, arguments.join(", ")));
    lines.extend(entry.takes_rooms.then(|| "free_rooms(rooms.next);".to_owned()));
    lines.extend(after);
    if has_promises {
        lines.push("if (status < 0 && broken) *broken = promises[BROKEN(status)];");
        lines.push("return status < 0 ? (int)RPP_BROKEN_PROMISE : status;");
    } else {
        lines.extend(["(void)broken;", "return status;"].map(String::from));
    }
    format!("{} {{\n{}}}", signature(name, parameters), lines.text())
}

impl Parameter<'_> {
    pub fn kind(&self) -> Kind {
        Kind::holding(self.holds.width)
    }

    fn declared(&self) -> String {
        let (name, kind) = (&self.name, self.kind());
        match self.holds.shape {
            Shape::Number => format!("{kind} *{name}"),
            Shape::Stack => format!("rpp_stack_t *{name}"),
            Shape::Array(_) => {
                let lengths: String =
                    self.lengths.iter().map(|length| format!(", size_t {length}")).collect();
                format!("{}{kind} *{name}{lengths}", if self.changes { "" } else { "const " })
            }
        }
    }

    fn memory(&self) -> Option<String> {
        match self.holds.shape {
            Shape::Number => None,
            Shape::Array(_) if !self.changes => Some(format!("({} *){}", self.kind(), self.name)),
            _ => Some(self.name.clone()),
        }
    }

    /// Its value, or one of its lengths.
    fn number(&self, dimension: usize, kind: Kind) -> String {
        match self.holds.shape {
            Shape::Number if kind == self.kind() => format!("*{}", self.name),
            Shape::Number => format!("({kind})*{}", self.name),
            Shape::Stack => format!("({kind}){}->length", self.name),
            Shape::Array(_) => format!("({kind}){}", self.lengths[dimension]),
        }
    }

    fn check(&self, lines: &mut Lines) {
        let refusal = |test: String| format!("if ({test}) return RPP_BAD_ARGUMENT;");
        let name = &self.name;
        let spare_bits = self.holds.width.filter(|&width| width < Size::of(Some(width)).bits());
        match self.holds.shape {
            Shape::Number => {
                lines.extend(spare_bits.map(|width| refusal(format!("*{name} >> {width}"))))
            }
            Shape::Stack => {
                lines.push(refusal(format!("{name}->length > {name}->capacity")));
                lines.push(refusal(format!("cells_in(1, {name}->capacity) > LONGEST")));
            }
            Shape::Array(_) => {
                for (dimension, length) in self.lengths.iter().enumerate() {
                    // A length after a 0 belongs to no row.
                    let has_rows: String = self.lengths[..dimension]
                        .iter()
                        .map(|outer| format!("{outer} && "))
                        .collect();
                    let stated = self.holds.stated_length(dimension);
                    lines.extend(
                        stated.map(|stated| refusal(format!("{has_rows}{length} != {stated}u"))),
                    );
                }
                let cells = self
                    .lengths
                    .iter()
                    .fold("1".to_owned(), |rows, length| format!("cells_in({rows}, {length})"));
                lines.push(refusal(format!("{cells} > LONGEST")));
                if let Some(width) = spare_bits {
                    lines.open(&format!(
                        "for (size_t at_ = 0; at_ < {}; at_++)",
                        self.lengths.join(" * ")
                    ));
                    lines.push(refusal(format!("{name}[at_] >> {width}")));
                    lines.close();
                }
            }
        }
    }
}
