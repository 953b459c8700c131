//! Files that behave as the shell's `>` would have them, and yet appear only when whole.
//!
//! The draft has no name while it is written, so that a killed process leaves nothing behind.

use crate::diagnostic::{Error, ErrorKind, Result};
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

pub(super) const BUFFER: usize = 1 << 16;
/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// Writes a file so that it is either whole or untouched. A name that ends in `.gz` is compressed.
///
/// Links are followed, and a read-only file is refused. A device, a pipe or an open descriptor such
/// as `/dev/stdout` is written to as it is. Where renaming would lose a file's other names or its owner,
/// the whole draft is copied over it, and only a fault or a signal during that copy can leave it mixed.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("a.wfa");
/// let refusal = unitrop::replace_file(&path, |out| {
///     writeln!(out, "initial a")?;
///     "x".parse::<unitrop::Number>().map(drop)
/// });
/// assert!(refusal.is_err() && !path.exists());
/// # Ok::<(), unitrop::Error>(())
/// ```
///
/// # Errors
/// If `fill` or the file system fails.
pub fn replace_file(path: impl AsRef<Path>, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    replace_with(path.as_ref(), Box::new(fill))
}

/// Writes the content of a file.
type Fill<'a> = Box<dyn FnOnce(&mut dyn Write) -> Result<()> + 'a>;

/// Not generic, so that it is compiled once.
fn replace_with(path: &Path, fill: Fill) -> Result<()> {
    let fill = |file: &mut dyn Write| -> Result<()> {
        let mut out = BufWriter::with_capacity(BUFFER, file);
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
            let mut compressed = flate2::write::GzEncoder::new(&mut out, flate2::Compression::default());
            fill(&mut compressed)?;
            compressed.finish()?;
        } else {
            fill(&mut out)?;
        }
        Ok(out.flush()?)
    };
    let write = || match destination(path)? {
        Destination::Descriptor(1) => fill(&mut io::stdout().lock()),
        Destination::Descriptor(2) => fill(&mut io::stderr().lock()),
        Destination::Descriptor(_) | Destination::Stream => fill(&mut File::options().append(true).open(path)?),
        Destination::Regular(target, existing) => replace(&target, existing, fill),
    };
    write().map_err(
        |error: Error| if matches!(error.kind(), ErrorKind::Io(_)) { error.in_file(path.display()) } else { error },
    )
}

enum Destination {
    /// One that this process has open, whose position and mode are not ours to change.
    Descriptor(u32),
    Stream,
    /// Where the links lead, and what is there now.
    Regular(PathBuf, Option<Metadata>),
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn destination(path: &Path) -> io::Result<Destination> {
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = fs::canonicalize(folder_of(&target))?;
        let holds_descriptors = fs::canonicalize("/dev/fd").is_ok_and(|descriptors| descriptors == folder);
        if let Some(number) =
            target.file_name().and_then(|name| name.to_str()?.parse().ok()).filter(|_| holds_descriptors)
        {
            return Ok(Destination::Descriptor(number));
        }
        match fs::symlink_metadata(&target) {
            Ok(found) if found.is_symlink() => target = folder.join(fs::read_link(&target)?),
            Ok(found) if found.is_file() => return Ok(Destination::Regular(target, Some(found))),
            Ok(_) => return Ok(Destination::Stream),
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Destination::Regular(target, None)),
            Err(error) => return Err(error),
        }
    }
    Err(io::Error::other("the links lead round in a circle"))
}

fn replace(target: &Path, existing: Option<Metadata>, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "permission denied: the file is read-only").into());
    }
    let in_place = existing.is_some().then(|| File::options().write(true).open(target)).transpose()?;
    let folder = folder_of(target);
    // The shell can write to a file in a folder that allows no new ones.
    let (mut draft, is_beside) = match unnamed::create(folder) {
        Err(_) if in_place.is_some() => (tempfile::tempfile()?, false),
        draft => (draft?, true),
    };
    fill(&mut draft)?;
    draft.rewind()?;
    if let (Some(mut file), Some(metadata)) = (in_place, &existing)
        && !(is_beside && can_stand_in(&draft, metadata))
    {
        let length = io::copy(&mut draft, &mut file)?;
        return Ok(file.set_len(length)?);
    }
    let named = tempfile::Builder::new().prefix(".unitrop").make_in(folder, |name| unnamed::link(&mut draft, name))?;
    if let Some(metadata) = existing {
        fs::set_permissions(named.path(), metadata.permissions())?;
    }
    named.persist(target).map_err(|failure| failure.error.into())
}

/// Whether renaming the draft over the file would keep its other names and its owner.
#[cfg(unix)]
fn can_stand_in(draft: &File, existing: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    existing.nlink() == 1
        && draft.metadata().is_ok_and(|own| (own.uid(), own.gid()) == (existing.uid(), existing.gid()))
}

#[cfg(not(unix))]
fn can_stand_in(_: &File, _: &Metadata) -> bool {
    true
}

mod unnamed {
    #[cfg(target_os = "linux")]
    use rustix::fs::{AtFlags, CWD, Mode, OFlags};
    use std::{fs::File, io, path::Path};

    pub fn create(folder: &Path) -> io::Result<File> {
        #[cfg(target_os = "linux")]
        if let Ok(file) =
            rustix::fs::open(folder, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::from_raw_mode(0o666))
        {
            return Ok(file.into());
        }
        tempfile::tempfile_in(folder)
    }

    /// Gives the draft a name: at once where the system can, and else by copying it.
    pub fn link(draft: &mut File, name: &Path) -> io::Result<()> {
        #[cfg(target_os = "linux")]
        {
            let own = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(draft));
            if rustix::fs::linkat(CWD, own, CWD, name, AtFlags::SYMLINK_FOLLOW).is_ok() {
                return Ok(());
            }
        }
        let mut copy = File::create_new(name)?;
        io::copy(draft, &mut copy).map(drop).inspect_err(|_| drop(std::fs::remove_file(name)))
    }
}
