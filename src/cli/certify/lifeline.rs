//! Ends child processes when this one ends, however it does.

use std::io;
use std::process::{Child, Command};

/// On Unix, a shell that leads a process group and waits on a pipe from this process. The pipe
/// closes even after SIGKILL, which no handler sees, and the shell then kills its whole group.
pub struct Lifeline(Option<Child>);

#[cfg(unix)]
impl Lifeline {
    pub fn new() -> io::Result<Lifeline> {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "trap '' HUP INT QUIT TERM; read -r line; kill -s KILL 0"]);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Lifeline(Some(shell.process_group(0).spawn()?)))
    }

    /// The command, and all that it starts, will not outlive this value or this process.
    pub fn tie(&self, command: &mut Command) {
        if let Some(shell) = &self.0 {
            std::os::unix::process::CommandExt::process_group(command, shell.id() as i32);
        }
    }
}

/// Elsewhere the console's own events reach the children.
#[cfg(not(unix))]
impl Lifeline {
    pub fn new() -> io::Result<Lifeline> {
        Ok(Lifeline(None))
    }

    pub fn tie(&self, _: &mut Command) {}
}

impl Drop for Lifeline {
    fn drop(&mut self) {
        // Waiting closes the pipe first.
        let _ = self.0.as_mut().map(Child::wait);
    }
}
