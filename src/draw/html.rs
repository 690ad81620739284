//! One self-contained page: the SVG diagram, the run as data, and a script that steps through it.

use serde_json::{Value, json};

use super::diagram::Moment;
use super::scene::Panel;
use super::{Heading, svg};

pub fn render(panels: &[Panel], heading: &Heading, moments: &[Moment]) -> String {
    let run = Value::from_iter(moments.iter().map(moment)).to_string().replace('<', "\\u003c");
    let (title, picture) = (svg::escape(&heading.title), svg::render(panels, heading));
    // Between backticks a doc comment holds code.
    let doc = svg::escape(heading.doc.as_deref().unwrap_or_default());
    let doc = doc.split('`').enumerate().map(|(index, piece)| match index % 2 {
        0 => piece.to_owned(),
        _ => format!("<code>{piece}</code>"),
    });
    format!(
        include_str!("assets/stepper.html"),
        title = title,
        doc = doc.collect::<String>(),
        picture = picture,
        run = run,
        style = include_str!("assets/stepper.css"),
        script = include_str!("assets/stepper.js"),
    )
}

/// As `Moment` in `stepper.js`.
fn moment(moment: &Moment) -> Value {
    let labels = moment.labels.iter();
    let labels =
        labels.map(|label| json!([label.segment, label.text.replace('-', "−"), label.changed]));
    json!({
        "part": moment.part,
        "text": moment.text,
        "cleared": [moment.cleared.start, moment.cleared.end],
        "labels": labels.collect::<Value>(),
    })
}
