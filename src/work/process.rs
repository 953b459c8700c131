//! Running another program, without a shell and within the limits.

use super::limits::Limits;
use crate::diagnostic::Result;
use std::fs::File;
use std::io::{Read, Seek};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

const LONGEST_NAP: Duration = Duration::from_millis(20);
#[cfg(unix)]
const NAPS_OF_GRACE: usize = 25;

pub(crate) struct Ended {
    pub status: ExitStatus,
    /// Its standard output, from the start.
    pub output: File,
    /// The beginning of its standard error.
    pub complaint: String,
}

/// What is ended along with the program.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    /// Nothing. It stays in our process group, and so gets the terminal's Ctrl-C itself.
    Program,
    /// Whatever it started, on Unix. It gets a process group of its own for that.
    Descendants,
}

/// Ends the child when the caller gives up on it.
struct Running {
    child: Child,
    reach: Reach,
}

impl Drop for Running {
    fn drop(&mut self) {
        #[cfg(unix)]
        if self.reach == Reach::Descendants {
            use rustix::process::{Pid, Signal, kill_process_group};
            // A distributed solver gets a moment to end its remote parts.
            let group = Pid::from_child(&self.child);
            if kill_process_group(group, Signal::TERM).is_ok() {
                (0..NAPS_OF_GRACE)
                    .take_while(|_| matches!(self.child.try_wait(), Ok(None)))
                    .for_each(|_| std::thread::sleep(LONGEST_NAP));
                let _already_gone = kill_process_group(group, Signal::KILL);
            }
        }
        drop((self.child.kill(), self.child.wait()));
    }
}

/// Files hold the streams, so that neither side can block the other. The output gets there through a pipe,
/// since a program that opens `/dev/stdout` again, as MiniSat does, would write over a file from its start.
pub(crate) fn run(command: &mut Command, mut input: File, reach: Reach, limits: &Limits) -> Result<Ended> {
    let mut output = tempfile::tempfile()?;
    let mut errors = tempfile::tempfile()?;
    input.rewind()?;
    #[cfg(unix)]
    if reach == Reach::Descendants {
        std::os::unix::process::CommandExt::process_group(command, 0);
    }
    let mut running =
        Running { child: command.stdin(input).stdout(Stdio::piped()).stderr(errors.try_clone()?).spawn()?, reach };
    let mut pipe = running.child.stdout.take().expect("it was asked for");
    let mut copy = output.try_clone()?;
    let copying = std::thread::Builder::new().spawn(move || std::io::copy(&mut pipe, &mut copy))?;
    let status = wait_for(limits, || running.child.try_wait())?;
    // What the program started may still hold the pipe open.
    drop(running);
    wait_for(limits, || Ok(copying.is_finished().then_some(())))?;
    copying.join().expect("copying does not panic")?;
    let mut complaint = Vec::new();
    errors.rewind().and(output.rewind()).and_then(|()| errors.take(300).read_to_end(&mut complaint))?;
    Ok(Ended { status, output, complaint: String::from_utf8_lossy(&complaint).trim().replace('\n', " ") })
}

fn wait_for<T>(limits: &Limits, mut look: impl FnMut() -> std::io::Result<Option<T>>) -> Result<T> {
    let mut nap = Duration::from_micros(200);
    loop {
        limits.poll()?;
        match look()? {
            Some(outcome) => return Ok(outcome),
            None => std::thread::sleep(nap),
        }
        nap = (nap * 5 / 4).min(LONGEST_NAP);
    }
}
