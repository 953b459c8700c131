//! Calling the engine without the GIL, so that other threads run and Ctrl-C is heard.

use crate::log::Log;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use unitrop::{Error, ErrorKind, Length, Limits, Message, Picture, Selection};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(40);

#[derive(FromPyObject)]
pub struct Bounds {
    pub max_states: Option<u64>,
    pub timeout: Option<f64>,
    pub solver: Option<String>,
}

pub const USUAL: Bounds = Bounds { max_states: None, timeout: None, solver: None };

/// Runs the work on a thread of its own, since only the main thread can look for signals.
pub fn call<T: Send>(
    py: Python,
    bounds: Bounds,
    work: impl FnOnce(&Limits) -> unitrop::Result<T> + Send,
) -> PyResult<T> {
    let interrupt = Arc::new(AtomicBool::new(false));
    let mut limits = Limits::default()
        .with_max_states(bounds.max_states.unwrap_or(Limits::DEFAULT_MAX_STATES))
        .with_interrupt(interrupt.clone());
    let timeout = bounds.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).ok());
    if let Some(deadline) = timeout.and_then(|timeout| Instant::now().checked_add(timeout)) {
        limits = limits.with_deadline(deadline);
    }
    if let Some(command) = &bounds.solver {
        limits = limits.with_solver(command).map_err(|error| exception(py, &error))?;
    }
    let log = Log::new(py)?;
    let (sender, receiver) = mpsc::channel();
    let receiver = Mutex::new(receiver);
    std::thread::scope(|scope| {
        std::thread::Builder::new().spawn_scoped(scope, move || drop(sender.send(work(&limits))))?;
        let mut signal = None;
        loop {
            let outcome = py.detach(|| {
                receiver
                    .lock()
                    .map_or(Err(RecvTimeoutError::Disconnected), |receiver| receiver.recv_timeout(SIGNAL_INTERVAL))
            });
            signal = signal.or(log.pass_on().err());
            match outcome {
                Ok(result) => return signal.map_or_else(|| result.map_err(|error| exception(py, &error)), Err),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("the engine stopped unexpectedly"));
                }
                Err(RecvTimeoutError::Timeout) => {
                    signal = signal.or_else(|| py.check_signals().err());
                    interrupt.store(signal.is_some(), Ordering::Relaxed);
                }
            }
        }
    })
}

/// The message with each hint as the argument or the method that follows it.
pub fn in_python_terms(message: &Message) -> String {
    message.worded(|hint| match (hint.setting(), hint.value()) {
        (setting, Some(value)) if value.starts_with(char::is_numeric) => format!("{setting}={value}"),
        (setting, Some(value)) => format!("{setting}=\"{value}\""),
        ("set", None) => "data".into(),
        ("forget_labels", None) => "forget_labels()".into(),
        (setting, None) => setting.into(),
    })
}

pub fn exception(py: Python, error: &Error) -> PyErr {
    if let ErrorKind::Io(kind) = error.kind() {
        return std::io::Error::new(kind, error.to_string()).into();
    }
    let mut message = in_python_terms(&error.message());
    message.extend(error.snippet().map(|snippet| format!("\n{snippet}")));
    let arguments = (error.kind() == ErrorKind::Limit, message, error.line());
    py.import("unitrop._errors")
        .and_then(|errors| errors.call_method1("from_engine", arguments))
        .map_or_else(|failure| failure, PyErr::from_value)
}

/// The value with this name among the choices.
pub fn choose<T: Copy>(name: &str, choices: &[(&str, T)]) -> unitrop::Result<T> {
    choices.iter().find(|(known, _)| *known == name).map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        Error::new(ErrorKind::Input, format!("{name:?} is not one of {}", names.join(", ")))
    })
}

pub fn parse_all<T: std::str::FromStr<Err = Error>>(texts: &[String]) -> unitrop::Result<Vec<T>> {
    texts.iter().map(|text| text.parse()).collect()
}

/// States by name, each with a finite weight.
pub fn weighted(weights: Vec<(String, String)>) -> unitrop::Result<Selection> {
    let parsed = weights.into_iter().map(|(name, weight)| Ok((name, weight.parse()?)));
    parsed.collect::<Result<_, _>>().map(Selection::Weighted)
}

pub fn fractions(values: impl IntoIterator<Item = Option<unitrop::Number>>) -> Vec<Option<String>> {
    values.into_iter().map(|value| value.map(|value| value.to_fraction())).collect()
}

pub fn range(ends: Option<(String, String)>) -> unitrop::Result<Option<RangeInclusive<Length>>> {
    ends.map(|(first, last)| Ok(first.parse()?..=last.parse()?)).transpose()
}

/// Saves a plot if there is a path, and hands it on.
pub fn plotted(svg: String, path: Option<PathBuf>, limits: &Limits) -> unitrop::Result<String> {
    path.map(|path| save_picture(&Picture::plot(&path)?, &path, svg.as_bytes(), limits)).transpose().map(|_| svg)
}

pub fn save_picture(picture: &Picture, path: &Path, source: &[u8], limits: &Limits) -> unitrop::Result<()> {
    unitrop::replace_file(path, |out| picture.write(out, |out| Ok(out.write_all(source)?), limits))
}

/// What `write` puts out.
pub fn bytes(write: impl FnOnce(&mut Vec<u8>) -> unitrop::Result<()>) -> unitrop::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(&mut bytes).map(|()| bytes)
}
