//! Reading and writing files.
//!
//! Bytes become text in one place (`decode`), and cells become numbers in one place (`context`),
//! so the readers take the same encodings and spellings. A reader refuses what it cannot be sure
//! of. A writer checks everything before its first byte, and keeps f or refuses.
//!
//! A format is a module with a `Descriptor`, and a line in `registry`. The formats use the shared
//! parts; `recognise`, `read` and `write` use the formats through the registry.

mod shared;

// The formats, by who has them.
mod automata;
mod graphs;
mod problems;
mod systems;
mod table;

// The ways in and out.
mod file;
mod foreign;
mod input;
mod picture;
mod read;
mod recognise;
mod registry;
mod snapshot;
mod start;
mod write;

pub use file::replace_file;
pub use input::{Input, Subject};
pub use picture::Picture;
pub use read::ReadOptions;
pub use registry::Format;
pub use shared::{Columns, DecimalMark, Labels, Start};
pub use start::Plan;
pub(crate) use table::{Rows, marked};
pub use write::WriteOptions;
