//! Times commands.

use std::process::Command;
use std::time::Instant;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_cutaway");

/// The least of three runs, in seconds, and what the command printed.
pub(crate) fn time(command: &mut Command) -> (f64, Vec<u8>) {
    let run = |_| {
        let start = Instant::now();
        let output = command.output().unwrap_or_else(|error| panic!("{command:?} does not start: {error}"));
        assert!(output.status.success(), "{command:?} fails: {}", String::from_utf8_lossy(&output.stderr));
        (start.elapsed().as_secs_f64(), output.stdout)
    };
    (0..3).map(run).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

pub(crate) fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
