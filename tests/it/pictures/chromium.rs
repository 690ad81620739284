//! One tab of headless Chromium, driven through the DevTools protocol on a pipe.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::harness::Folder;

const FLAGS: &str = "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run \
    --disable-background-networking --disable-component-update --disable-sync --window-size=1200,900";

pub struct Tab {
    browser: Child,
    replies: BufReader<ChildStdout>,
    session: Option<String>,
    /// All that the browser has said unasked.
    pub events: Vec<Value>,
    _profile: Folder,
}

impl Tab {
    pub fn new() -> Tab {
        let profile = Folder::new();
        // Chromium refuses to start its sandbox as root.
        let is_root = std::fs::metadata(profile.path("")).unwrap().uid() == 0;
        let mut browser = Command::new("sh")
            .args([
                "-c",
                "exec timeout 300 chromium \"$@\" 3<&0 4>&1 </dev/null >/dev/null 2>&1",
                "sh",
            ])
            .args(FLAGS.split_whitespace().chain(is_root.then_some("--no-sandbox")))
            .arg(format!("--user-data-dir={}", profile.path("")))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(browser.stdout.take().unwrap());
        let mut tab = Tab { browser, replies, session: None, events: vec![], _profile: profile };
        let target =
            tab.call("Target.createTarget", json!({ "url": "about:blank" }))["targetId"].take();
        let attached =
            tab.call("Target.attachToTarget", json!({ "targetId": target, "flatten": true }));
        tab.session = attached["sessionId"].as_str().map(str::to_owned);
        for domain in ["Page", "Runtime", "Network"] {
            tab.call(&format!("{domain}.enable"), json!({}));
        }
        tab
    }

    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        let mut request = json!({ "id": 1, "method": method, "params": parameters });
        if let Some(session) = &self.session {
            request["sessionId"] = json!(session);
        }
        write!(self.browser.stdin.as_ref().unwrap(), "{request}\0").expect("chromium is running");
        let mut reply = self.receive(|message| message["id"] == 1);
        assert!(reply["error"].is_null(), "{method}: {reply}");
        reply["result"].take()
    }

    fn receive(&mut self, is_awaited: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut bytes = vec![];
            self.replies.read_until(0, &mut bytes).unwrap();
            assert_eq!(bytes.pop(), Some(0), "chromium has ended; is it installed?");
            let message = serde_json::from_slice(&bytes).unwrap();
            if is_awaited(&message) {
                return message;
            }
            self.events.push(message);
        }
    }

    pub fn open(&mut self, file: &str) {
        let url = format!("file://{file}");
        self.call("Page.navigate", json!({ "url": url }));
        let is_loaded = "location.href !== 'about:blank' && document.readyState === 'complete'";
        while self.evaluate(is_loaded) != true {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
    }

    pub fn evaluate(&mut self, script: &str) -> Value {
        let mut reply =
            self.call("Runtime.evaluate", json!({ "expression": script, "returnByValue": true }));
        assert!(reply["exceptionDetails"].is_null(), "{script}: {reply}");
        reply["result"]["value"].take()
    }

    pub fn press(&mut self, key: &str, code: u32) {
        for kind in ["rawKeyDown", "keyUp"] {
            self.call(
                "Input.dispatchKeyEvent",
                json!({ "type": kind, "key": key, "windowsVirtualKeyCode": code }),
            );
        }
    }

    /// Clicks the middle of the first element that matches.
    pub fn click(&mut self, selector: &str) {
        let rect = self.evaluate(&format!(
            "document.querySelector('{selector}').getBoundingClientRect().toJSON()"
        ));
        let middle = |start: &str, size: &str| {
            rect[start].as_f64().unwrap() + rect[size].as_f64().unwrap() / 2.0
        };
        let (x, y) = (middle("x", "width"), middle("y", "height"));
        for kind in ["mousePressed", "mouseReleased"] {
            self.call(
                "Input.dispatchMouseEvent",
                json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 }),
            );
        }
    }
}

impl Drop for Tab {
    /// Chromium ends when its pipe closes.
    fn drop(&mut self) {
        drop(self.browser.stdin.take());
        let _ = self.browser.wait();
    }
}
