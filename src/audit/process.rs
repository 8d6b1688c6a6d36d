//! A child process that is spoken to line by line, and leaves nothing behind.

use crate::budget::checkpoint;
use crate::error::{Error, Result, excerpt};
use crate::limits;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// How often the budget and the child are looked at while waiting.
const POLL: Duration = Duration::from_millis(50);
/// How long a child may take to end by itself.
const GRACE: Duration = Duration::from_millis(300);

pub(super) enum Reply {
    Line(String),
    Silence,
    Ended,
}

/// A shell command in a process group of its own.
pub(super) struct Process {
    child: Child,
    /// Kills that group as soon as its input closes, which also happens if qref itself is killed.
    watchdog: Child,
    requests: Option<Sender<String>>,
    lines: Receiver<String>,
    /// Gives the last line of the standard error.
    complaint: Option<JoinHandle<String>>,
}

/// The lines that are not blank. One past the limit comes in pieces.
fn lines_of(source: impl Read) -> impl Iterator<Item = String> {
    let mut reader = BufReader::new(source);
    let next = move || {
        let mut line = Vec::new();
        let length = (&mut reader).take(limits::LINE as u64).read_until(b'\n', &mut line).ok()?;
        (length > 0).then(|| String::from_utf8_lossy(&line).trim().trim_start_matches('\u{feff}').to_owned())
    };
    std::iter::from_fn(next).filter(|line| !line.is_empty())
}

fn shell(script: &str, output: fn() -> Stdio) -> Result<Child> {
    let mut command = Command::new("sh");
    command.args(["-c", script]).process_group(0).stdin(Stdio::piped()).stdout(output()).stderr(output());
    command.spawn().map_err(|cause| Error::Io(format!("cannot start a shell: {cause}")))
}

impl Process {
    pub fn start(command: &str) -> Result<Self> {
        let mut watchdog = shell("read group && { read rest; kill -s KILL -- \"-$group\"; }", Stdio::null)?;
        let mut child = shell(command, Stdio::piped)?;
        watchdog.stdin.iter_mut().try_for_each(|input| writeln!(input, "{}", child.id())).map_err(Error::output)?;
        let ((requests, pending), (sender, lines)) = (channel::<String>(), sync_channel(1));
        // Each pipe has a thread, so that a child that neither reads nor writes blocks nothing.
        if let (Some(mut input), Some(output)) = (child.stdin.take(), child.stdout.take()) {
            thread::spawn(move || pending.iter().try_for_each(|line| input.write_all(line.as_bytes())));
            thread::spawn(move || lines_of(output).try_for_each(|line| sender.send(line)));
        }
        let complaint =
            child.stderr.take().map(|errors| thread::spawn(move || lines_of(errors).last().unwrap_or_default()));
        Ok(Self { child, watchdog, requests: Some(requests), lines, complaint })
    }

    /// True if it has written a line that nobody asked for.
    pub fn spoke_out_of_turn(&self) -> bool {
        self.lines.try_recv().is_ok()
    }

    pub fn exchange(&mut self, request: &str, timeout: Duration) -> Result<Reply> {
        // If the child has stopped reading, the wait below tells why.
        self.requests.iter().for_each(|requests| drop(requests.send(format!("{request}\n"))));
        let started = Instant::now();
        loop {
            match self.lines.recv_timeout(POLL.min(timeout)) {
                Ok(line) => return Ok(Reply::Line(line)),
                Err(RecvTimeoutError::Disconnected) => return Ok(Reply::Ended),
                Err(RecvTimeoutError::Timeout) if started.elapsed() >= timeout => return Ok(Reply::Silence),
                Err(RecvTimeoutError::Timeout) => checkpoint()?,
            }
        }
    }

    /// Closes its input, and gives it a moment to end by itself.
    pub fn let_end(&mut self) {
        self.requests = None;
        let started = Instant::now();
        while self.lines.recv_timeout(POLL) != Err(RecvTimeoutError::Disconnected) && started.elapsed() < GRACE {}
    }

    /// Kills all that is left of it. The child is reaped last, so its group's number is still its own.
    fn kill(&mut self) -> Option<ExitStatus> {
        self.watchdog.wait().ok();
        self.child.kill().ok();
        self.child.wait().ok()
    }

    /// For one that has ended: how, and its last words.
    pub fn post_mortem(mut self) -> (Option<i32>, String) {
        let (complaint, started) = (self.complaint.take(), Instant::now());
        while complaint.as_ref().is_some_and(|thread| !thread.is_finished()) && started.elapsed() < GRACE {
            thread::sleep(Duration::from_millis(1));
        }
        let words = complaint.filter(JoinHandle::is_finished).and_then(|thread| thread.join().ok()).unwrap_or_default();
        let status = self.kill();
        let how = status.map_or("it ended".into(), |status| status.to_string());
        (
            status.and_then(|status| status.code()),
            if words.is_empty() { how } else { format!("{how}: {}", excerpt(&words)) },
        )
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}
