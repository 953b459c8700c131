//! Each folder of `src` uses only those below it.

use std::{fs, path::Path};

const TOP_DOWN: [&str; 8] = ["render", "format", "construct", "analysis", "automaton", "graph", "residue", "number"];

fn sources(folder: &Path) -> Vec<String> {
    let read =
        |path: std::path::PathBuf| if path.is_dir() { sources(&path) } else { vec![fs::read_to_string(path).unwrap()] };
    fs::read_dir(folder).unwrap().flat_map(|entry| read(entry.unwrap().path())).collect()
}

#[test]
fn no_folder_uses_one_above_it() {
    for (level, folder) in TOP_DOWN.iter().enumerate() {
        for source in sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder)) {
            assert!(
                TOP_DOWN[..level].iter().all(|above| !source.contains(&format!("crate::{above}::"))),
                "{folder}: {source}"
            );
        }
    }
}
