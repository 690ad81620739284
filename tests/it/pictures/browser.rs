//! The HTML page and the SVG pictures, in Chromium.

use serde_json::{Value, json};

use super::chromium::Tab;
use super::programs::program;
use super::{AWKWARD, draw, gallery, path};
use crate::harness::{Folder, ROOT};

const LEFT: (&str, u32) = ("ArrowLeft", 37);
const RIGHT: (&str, u32) = ("ArrowRight", 39);

fn texts(tab: &mut Tab, selector: &str) -> Value {
    tab.evaluate(&format!(
        "[...document.querySelectorAll('{selector}')]
            .filter((element) => getComputedStyle(element).visibility === 'visible')
            .map((element) => element.textContent.split('\\n')[0])"
    ))
}

/// The slider, the active block, and the labels that have just changed.
fn state(tab: &mut Tab) -> Value {
    let slider = tab.evaluate("document.getElementById('slider').valueAsNumber");
    json!([slider, texts(tab, ".block.active"), texts(tab, "text.changed")])
}

fn page(folder: &Folder, name: &str, arguments: &[&str]) -> String {
    folder.file(name, draw(&[arguments, &["--format", "html"]].concat()))
}

#[test]
#[ignore = "needs chromium"]
fn the_page_steps_both_ways_by_button_key_and_slider() {
    let (folder, mut tab) = (Folder::new(), Tab::new());
    tab.open(&page(&folder, "square.html", &["square", "5", "1"]));
    assert_eq!(texts(&mut tab, ".math"), json!(["5", "1", "0"]));
    tab.click("#forward");
    assert_eq!(state(&mut tab), json!([1, ["Sw"], ["0", "1"]]));
    for (key, code) in [RIGHT, RIGHT, RIGHT, LEFT] {
        tab.press(key, code);
    }
    assert_eq!(state(&mut tab), json!([3, ["mul"], ["26"]]));
    tab.click("#back");
    assert_eq!(state(&mut tab), json!([2, ["inc"], ["5"]]));
    tab.click("#last");
    tab.press(RIGHT.0, RIGHT.1);
    assert_eq!(state(&mut tab), json!([5, ["Sw"], ["26", "0"]]));
    tab.click("#slider");
    let middle = state(&mut tab)[0].as_u64().unwrap();
    assert!((2..=3).contains(&middle));
    // The slider has the focus now, and must not take the key a second time.
    tab.press(LEFT.0, LEFT.1);
    assert_eq!(state(&mut tab)[0], middle - 1);
    tab.press("Home", 36);
    assert_eq!(texts(&mut tab, ".math"), json!(["5", "1", "0"]));

    let happened =
        |method: &str| tab.events.iter().filter(|event| event["method"] == method).count();
    assert_eq!(happened("Runtime.exceptionThrown"), 0);
    assert_eq!(happened("Network.requestWillBeSent"), 1, "the page asks for more than itself");
}

#[test]
#[ignore = "needs chromium"]
fn a_link_opens_the_page_in_a_round_of_a_loop() {
    let (folder, mut tab) = (Folder::new(), Tab::new());
    tab.open(&(page(&folder, "inc.html", &["inc", "1000", "-2", "--rounds", "1"]) + "#step=2"));
    assert_eq!(state(&mut tab), json!([2, ["Su"], ["−1"]]));
    tab.click("#forward");
    assert_eq!(texts(&mut tab, "#status"), json!(["Step 3 of 6: rounds 2 to 999 have run"]));
    assert_eq!(texts(&mut tab, ".math"), json!(["1000", "1000", "−2", "997"]));
    assert_eq!(tab.evaluate("location.hash"), "#step=3");
}

#[test]
#[ignore = "needs chromium"]
fn the_page_steps_through_an_array_and_shows_the_cells_that_change() {
    let (folder, mut tab) = (Folder::new(), Tab::new());
    let cells = format!("{:?}", Vec::from_iter(0..100));
    let call = ["-f", &program("arrays"), "reverse", &cells, "--rounds", "1"];
    tab.open(&page(&folder, "reverse.html", &call));
    assert_eq!(texts(&mut tab, ".math"), json!(["[0,1,2,3,…,99:99]"]));
    for _ in 0..5 {
        tab.press(RIGHT.0, RIGHT.1);
        assert_eq!(tab.evaluate(include_str!("overlaps.js")), json!([]));
    }
    let swap = "swap a[i], a[len a - 1 - i]";
    assert_eq!(state(&mut tab), json!([5, [swap], ["[99,98,97,…,49:50,49,…,99:0]"]]));
    let width = "parseFloat(getComputedStyle(document.querySelector('.wire.changed')).strokeWidth)";
    assert!(tab.evaluate(width).as_f64().unwrap() > 3.0);
    tab.click("#back");
    assert_eq!(texts(&mut tab, "#status"), json!(["Step 4 of 6: round 50 of 50"]));
    assert!(tab.events.iter().all(|event| event["method"] != "Runtime.exceptionThrown"));
}

#[test]
#[ignore = "needs chromium"]
fn the_page_follows_light_and_dark_and_keeps_comments_as_text() {
    let (folder, mut tab) = (Folder::new(), Tab::new());
    tab.open(&page(&folder, "awkward.html", &["-f", &folder.file("a.rpp", AWKWARD), "é_λ₁'"]));
    assert_eq!(tab.evaluate("document.title"), "é_λ₁'");
    assert!(texts(&mut tab, "#doc")[0].as_str().unwrap().starts_with("</title></script><script>"));
    let red = "const red = (selector) => parseInt(getComputedStyle(document.querySelector(selector)).fill.slice(4));";
    for (scheme, sign) in [("light", 1), ("dark", -1)] {
        let features = json!([{ "name": "prefers-color-scheme", "value": scheme }]);
        tab.call("Emulation.setEmulatedMedia", json!({ "features": features }));
        let contrast = tab.evaluate(&format!("{{ {red} red('.paper') - red('.math') }}"));
        assert!(sign * contrast.as_i64().unwrap() > 180, "{scheme}: {contrast}");
    }
}

#[test]
#[ignore = "needs chromium"]
fn no_text_overlaps_or_is_cut_off() {
    let (folder, mut tab) = (Folder::new(), Tab::new());
    let (file, long) = (folder.file("a.rpp", AWKWARD), "9".repeat(30));
    let others = [
        draw(&["mkpair", "3", &long, "--depth", "4", "--format", "svg"]),
        draw(&["-f", &file, "compare", "--format", "svg"]),
        draw(&["-f", &file, "awkward", "--depth", "1", "--format", "svg"]),
        draw(&["-f", &file, "lists", &format!("[{long},-1,2,3,4]"), "--format", "svg"]),
        draw(&["-f", &program("ciphers"), "speck", "1", "2", "--depth", "1", "--format", "svg"]),
        draw(&["-f", &program("ciphers"), "xtea", "[1,2]", "--inverse", "--format", "svg"]),
        draw(&["-f", &program("stacks"), "run_length", "[1,1,2]", "--format", "svg"]),
        path(&["Sw ;; Ne", &long, "-7", "--format", "svg"]),
        path(&["Pr ‖ Su", "-1000", "-12", "--steps", "28", "--format", "svg"]),
    ];
    let others = others
        .iter()
        .enumerate()
        .map(|(index, picture)| folder.file(&format!("{index}.svg"), picture));
    let gallery = gallery::commands().into_iter().map(|(_, file)| format!("{ROOT}/{file}"));
    for picture in gallery.filter(|file| file.ends_with(".svg")).chain(others) {
        tab.open(&picture);
        assert_eq!(tab.evaluate(include_str!("overlaps.js")), json!([]), "{picture}");
    }
}
