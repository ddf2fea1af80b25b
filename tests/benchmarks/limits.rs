//! How time and peak memory grow when a program of each shape is made ten times as large. It reads Linux's `/proc`.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::shapes::SHAPES;
use crate::timing::BINARY;

const SIZES: [usize; 2] = [5_000, 50_000];

fn peak_megabytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(kilobytes.trim_end_matches("kB").trim().parse::<f64>().ok()? / 1024.0)
}

/// Seconds and megabytes.
fn measure(command: &mut Command) -> (f64, f64) {
    let (start, mut peak) = (Instant::now(), f64::NAN);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        peak = peak_megabytes(child.id()).unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(1));
    }
    assert!(child.wait().unwrap().success(), "{command:?} fails");
    (start.elapsed().as_secs_f64(), peak)
}

pub(crate) fn growth() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("program");
    println!("From {} parts to {}; the seconds and megabytes are the latter's.", SIZES[0], SIZES[1]);
    println!("{:14} {:9} {:>8} {:>6} {:>8} {:>6}", "", "", "time", "ratio", "memory", "ratio");
    for (shape, command) in SHAPES.iter().flat_map(|shape| ["check", "types", "show asm"].map(|it| (shape, it))) {
        let [small, (time, memory)] = SIZES.map(|size| {
            std::fs::write(&file, (shape.source)(size)).unwrap();
            measure(Command::new(BINARY).args(command.split(' ')).args(["--language", shape.language]).arg(&file))
        });
        let (name, slower, larger) = (shape.name, time / small.0, memory / small.1);
        println!("{name:14} {command:9} {time:7.2}s {slower:6.1} {memory:6.0}MB {larger:6.1}");
    }
}
