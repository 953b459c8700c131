//! Running another program, without a shell and within the limits.

use crate::error::Result;
use crate::limits::Limits;
use std::fs::File;
use std::io::{Read, Seek};
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

const LONGEST_NAP: Duration = Duration::from_millis(20);

pub(crate) struct Ended {
    pub status: ExitStatus,
    /// Its standard output, from the start.
    pub output: File,
    /// The beginning of its standard error.
    pub complaint: String,
}

/// Ends the child when the caller gives up on it.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        drop((self.0.kill(), self.0.wait()));
    }
}

/// Files stand in for pipes, so that neither side can block the other.
pub(crate) fn run(command: &mut Command, mut input: File, limits: &Limits) -> Result<Ended> {
    let (mut output, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    input.rewind()?;
    let mut child = Running(command.stdin(input).stdout(output.try_clone()?).stderr(errors.try_clone()?).spawn()?);
    let mut nap = Duration::from_micros(200);
    let status = loop {
        limits.poll()?;
        match child.0.try_wait()? {
            Some(status) => break status,
            None => std::thread::sleep(nap),
        }
        nap = (nap * 5 / 4).min(LONGEST_NAP);
    };
    let mut complaint = Vec::new();
    errors.rewind().and(output.rewind()).and_then(|()| errors.take(300).read_to_end(&mut complaint))?;
    Ok(Ended { status, output, complaint: String::from_utf8_lossy(&complaint).trim().replace('\n', " ") })
}
