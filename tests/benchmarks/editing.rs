//! The server beside `ocamlc -i`, on files of several shapes, and its memory over a long session.

use std::process::Command;
use std::time::Instant;

use serde_json::json;

use crate::client::{Client, at, range};
use crate::timing::{BINARY, time};

const URI: &str = "file:///big.ml";
const SHAPES: [&str; 4] = ["chain", "independent", "types", "one state"];

/// Definitions of four lines. The second of each is `  let y = x + 1 in`, which the edits change.
fn source(shape: &str, lines: u32) -> String {
    let definition = |n: u32| {
        let (before, far) = (n.saturating_sub(1), n / 2);
        let rest = match shape {
            _ if n == 0 => "  y\ntype t0 = A0 of int | B0 of string list let total = ref []".to_owned(),
            "chain" => format!("  if y < 10 then f{before} y\n  else y * 2"),
            "independent" => "  List.map (fun z -> (z, string_of_int y)) [x; y]\n  |> List.length".to_owned(),
            "types" => format!(
                "  match A{before} (f{far} y) with A{before} n -> n | B{before} l -> List.length l\n\
                 type t{n} = A{n} of int | B{n} of t{before} list"
            ),
            _ => format!("  total := f{far} y :: !total;\n  List.length !total"),
        };
        format!("let f{n} x =\n  let y = x + 1 in\n{rest}\n")
    };
    (0..lines / 4).map(definition).collect()
}

struct Session {
    client: Client,
    version: u32,
}

impl Session {
    fn open(text: &str) -> Self {
        let mut client = Client::start(json!({}));
        client.open(URI, "ocaml", text);
        assert_eq!(client.diagnostics(URI, Some(1)), json!([]));
        Self { client, version: 1 }
    }

    /// Gives the number of diagnostics.
    fn edit(&mut self, line: u32, start: u32, end: u32, text: &str) -> u32 {
        self.version += 1;
        self.client.edit(URI, self.version, range(line, start, line, end), text);
        self.client.diagnostics(URI, Some(self.version)).as_array().unwrap().len() as u32
    }

    fn median(&mut self, action: impl Fn(&mut Self, u32)) -> f64 {
        let timed = |round| {
            let start = Instant::now();
            action(self, round);
            start.elapsed().as_secs_f64()
        };
        let mut times: Vec<f64> = (0..20).map(timed).collect();
        times.sort_by(f64::total_cmp);
        times[10]
    }

    fn peak_megabytes(&self) -> f64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.client.process.id())).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB"));
        peak.unwrap().parse::<f64>().unwrap() / 1024.0
    }
}

pub(crate) fn latency() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("big.ml");
    println!("times faster than ocamlc -i: check, edit at top, edit at end, new definition, hover");
    for (lines, shape) in [10_000, 100_000].into_iter().flat_map(|lines| SHAPES.map(|shape| (lines, shape))) {
        let text = source(shape, lines);
        std::fs::write(&file, &text).unwrap();
        // OCaml's checker recurses over the file's items.
        let ocamlc = time(Command::new("ocamlc").args(["-w", "-a", "-i"]).arg(&file).env("OCAMLRUNPARAM", "l=1G")).0;
        let check = time(Command::new(BINARY).arg("check").arg(&file)).0;
        let mut session = Session::open(&text);
        let [top, end] = [5, lines - 7].map(|line| {
            session.median(|it, round| assert_eq!(it.edit(line, 14, 15, ["z", "1"][round as usize % 2]), 1 - round % 2))
        });
        let added =
            session.median(|it, round| _ = it.edit(0, 0, round % 2 * 14, ["let extra = 1 ", ""][round as usize % 2]));
        let hover = session.median(|it, round| {
            assert!(it.client.request("textDocument/hover", at(URI, lines / 2 + 4 * round + 1, 10)).is_object());
        });
        let ratios = [check, top, end, added, hover].map(|ours| format!("{:6.1}", ocamlc / ours)).join(" ");
        println!("{lines:7} {shape:12} ocamlc {ocamlc:6.2}s {ratios}   peak {:.0} MB", session.peak_megabytes());
    }
}

pub(crate) fn memory() {
    let (mut session, mut peaks, mut length) = (Session::open(&source("chain", 10_000)), Vec::new(), 2);
    for round in 1..=3000 {
        let name = format!("name{round}");
        session.edit(4, 4, 4 + length, &name);
        length = name.len() as u32;
        peaks.extend([500, 3000].contains(&round).then(|| session.peak_megabytes()));
    }
    println!("peak after 500 renamings {:.0} MB, after 3,000 {:.0} MB: {:.2}", peaks[0], peaks[1], peaks[1] / peaks[0]);
}

/// An edit that brings a type error into a function of 200 lines, beside one that takes it out.
pub(crate) fn blame() {
    type Line = fn(u32) -> String;
    let shapes: [(&str, Line); 3] = [
        ("chain of lets", |n| format!("  let y = y + {n} in\n")),
        ("long lines", |n| format!("  let y = if y < {n} then List.length [y; x; {n}] else max y (x * 2) in\n")),
        ("statements", |_| "  print_int y;\n".to_owned()),
    ];
    for (shape, line) in shapes {
        let (before, after): (String, String) = ((0..99).map(line).collect(), (0..98).map(line).collect());
        let mut session = Session::open(&format!("let f x y =\n{before}  let y = y + 1   in\n{after}  y\n"));
        let mut times = [Vec::new(), Vec::new()];
        for round in 0..100 {
            let start = Instant::now();
            assert_eq!(session.edit(100, 14, 17, ["1.5", "1  "][round % 2]) > 0, round % 2 == 0);
            times[round % 2].push(start.elapsed().as_secs_f64());
        }
        let [with, without] = times.map(|mut times| *times.select_nth_unstable_by(25, f64::total_cmp).1);
        println!(
            "{shape:14} {:.2} ms with an error, {:.2} ms without: {:.1}",
            with * 1e3,
            without * 1e3,
            with / without
        );
    }
}
