//! Speed, as ratios measured in one run: `cargo bench`, or `cargo bench -- NAME` for one part. It needs OCaml.

#[allow(dead_code, reason = "shared with the tests, which use more of it")]
#[path = "../support/client.rs"]
mod client;
mod editing;
mod lambda;
mod limits;
mod lowering;
#[allow(dead_code, reason = "shared with the tests, which use more of it")]
#[path = "../lambda/reference.rs"]
mod reference;
mod running;
#[path = "../support/shapes.rs"]
mod shapes;
mod timing;

use self::timing::BINARY;

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let parts: &[(&str, fn())] = &[
        ("editing", editing::latency),
        ("memory", editing::memory),
        ("blame", editing::blame),
        ("native", running::native),
        ("start-up", running::start_up),
        ("machine", running::machine),
        ("lowering", lowering::growth),
        ("lambda", lambda::normalising),
        ("limits", limits::growth),
    ];
    for (name, part) in parts.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|it| it == name)) {
        println!("\n== {name}");
        part();
    }
}
