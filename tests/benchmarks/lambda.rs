//! The normaliser, on a huge numeral and beside the substituting one.

use std::process::Command;
use std::time::Instant;

use crate::reference::Term;
use crate::timing::{BINARY, time};

/// Each may use those before it.
const DEFINITIONS: [(&str, &str); 9] = [
    ("Y", "\\f. (\\x. f (x x)) (\\x. f (x x))"),
    ("mul", "\\m. \\n. \\s. m (n s)"),
    ("succ", "\\n. \\s. \\z. s (n s z)"),
    ("pred", "\\n. \\s. \\z. n (\\g. \\h. h (g s)) (\\u. z) (\\u. u)"),
    ("one", "\\s. \\z. s z"),
    ("fact", "Y (\\fact. \\n. n (\\u. mul n (fact (pred n))) one)"),
    ("two", "succ one"),
    ("five", "succ (mul two two)"),
    ("ten", "mul two five"),
];

fn closed(term: &str) -> String {
    DEFINITIONS.iter().rfold(term.to_owned(), |body, (name, value)| format!("(\\{name}. {body}) ({value})"))
}

/// The seconds that `run` takes, and the numeral that it prints.
fn normalised(term: &str) -> (f64, usize) {
    let file = tempfile::Builder::new().suffix(".lam").tempfile().unwrap();
    std::fs::write(&file, term).unwrap();
    let (seconds, output) = time(Command::new(BINARY).arg("run").arg(file.path()));
    (seconds, output.iter().filter(|&&byte| byte == b'(').count() + 1)
}

pub(crate) fn normalising() {
    let (seconds, numeral) = normalised(&closed("mul five (succ five ten)"));
    assert_eq!(numeral, 5_000_000);
    println!("the Church numeral 5,000,000, printed: {seconds:.2} s");

    let factorial = closed("fact (succ (succ five))");
    let (seconds, numeral) = normalised(&factorial);
    let substitute = move || {
        let (term, start) = (Term::read(&factorial), Instant::now());
        let normal = term.reduced(false, &mut { usize::MAX }).unwrap();
        (start.elapsed().as_secs_f64(), normal.to_string().matches("(s").count())
    };
    let thread = std::thread::Builder::new().stack_size(1 << 30).spawn(substitute).unwrap();
    let (plain_seconds, plain_numeral) = thread.join().unwrap();
    assert_eq!((numeral, plain_numeral), (5_040, 5_040));
    println!("the factorial of 7, start-up included: {:.0} times faster than substitution", plain_seconds / seconds);
}
