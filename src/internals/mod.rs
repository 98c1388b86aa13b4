//! Entry points for this repository's benchmarks and fuzz targets. Not a stable interface.

pub mod bench;
pub mod fuzz;
