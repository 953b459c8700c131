//! `squaring FILE K` prints the least entry of the 2^K-th min-plus power of a CSV matrix, and the
//! seconds that the K squarings took.

use std::error::Error;
use std::time::Instant;
use tropical_gemm::{TropicalMinPlus, tropical_matmul};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, file, squarings] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: squaring FILE K".into());
    };
    let text = std::fs::read_to_string(file)?;
    let order = text.lines().count();
    let mut matrix: Vec<i64> = text.lines().flat_map(|row| row.split(',')).map(str::parse).collect::<Result<_, _>>()?;
    let start = Instant::now();
    for _ in 0..squarings.parse()? {
        matrix = tropical_matmul::<TropicalMinPlus<i64>>(&matrix, order, order, &matrix, order)
            .into_iter()
            .map(|entry| entry.0)
            .collect();
    }
    println!("{} {}", matrix.iter().min().ok_or("the matrix is empty")?, start.elapsed().as_secs_f64());
    Ok(())
}
