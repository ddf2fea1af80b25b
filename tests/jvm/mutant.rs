//! Small random changes to the methods of a listing.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

const PLAIN: &str = "nop iconst_2 aconst_null iadd irem iushr ineg i2b pop pop2 dup dup_x1 dup_x2 dup2 dup2_x1 dup2_x2 \
                     swap ireturn areturn return";
const JUMPS: &str = "goto ifeq iflt if_icmpge ifnull ifnonnull if_acmpeq if_acmpne";
/// Each with how many values it leaves of four.
const SHUFFLES: &[(&str, usize)] =
    &[("pop2", 2), ("swap", 4), ("dup_x1", 5), ("dup_x2", 5), ("dup2", 6), ("dup2_x1", 6), ("dup2_x2", 6)];

#[derive(Clone)]
pub(super) struct Code {
    header: String,
    /// Each instruction on one line, after its label.
    instructions: Vec<(String, String)>,
}

/// The generated methods in the output of `javap -c`, all renamed to `m`.
pub(super) fn methods_of(listing: &str) -> Vec<Code> {
    let method = |text: &str| {
        let mut lines = text.lines().map(str::trim);
        let (before, after) = lines.next()?.split_once("int m")?;
        let header = format!("{before}int m{}", after.trim_start_matches(|it: char| it.is_ascii_digit()));
        let mut instructions = Vec::new();
        while let Some(line) = lines.next() {
            let Some((label, text)) = line.split_once(": ") else { continue };
            let text = text.split_once('{').map_or(text.to_owned(), |(switch, _)| {
                format!(
                    "{switch}{{ {} }}",
                    lines.by_ref().take_while(|line| *line != "}").collect::<Vec<_>>().join(", ")
                )
            });
            instructions.push((label.to_owned(), text));
        }
        Some(Code { header, instructions })
    };
    listing.split("\n\n").filter_map(method).collect()
}

impl Code {
    pub(super) fn text(&self, separator: &str) -> String {
        let lines = self.instructions.iter().map(|(label, text)| format!("{separator}{label}: {text}"));
        self.header.clone() + &lines.collect::<String>()
    }

    /// Whether every jump goes forward, so that any run ends.
    pub(super) fn has_no_loop(&self) -> bool {
        self.instructions.iter().enumerate().all(|(index, (_, text))| {
            let is_jump = text.starts_with("if") || text.starts_with("goto") || text.contains("switch");
            let is_behind = |word: &str| self.instructions[..=index].iter().any(|(label, _)| label == word);
            !is_jump || !text.split([' ', ',']).any(is_behind)
        })
    }

    pub(super) fn mutate(&mut self, random: &mut ChaCha8Rng) {
        let at = random.random_range(0..self.instructions.len());
        let like = |text: &str, part: &str| text.split(' ').next().unwrap().contains(part);
        let mut next_with = |part: &str| self.instructions[at..].iter().position(|(_, text)| like(text, part));
        match (random.random_range(0..8), ["if", "load", "store", "ireturn"].map(&mut next_with)) {
            (0, [Some(ahead), ..]) => {
                let mnemonic = self.instructions[at + ahead].1.split(' ').next().unwrap();
                self.instructions[at + ahead].1 = format!("{mnemonic} {}", self.label(random));
            }
            (1, [_, Some(ahead), ..]) | (2, [_, _, Some(ahead), _]) => {
                let mnemonic = self.instructions[at + ahead].1.split([' ', '_']).next().unwrap();
                self.instructions[at + ahead].1 = format!("{mnemonic} {}", random.random_range(0..7));
            }
            (3, [.., Some(ahead)]) => {
                let (shuffle, left) = *SHUFFLES.choose(random).unwrap();
                let digest = ["bipush 31", "imul", "iadd"].repeat(left - 1);
                let added = ["bipush 3", "bipush 50", "sipush 700", shuffle].into_iter().chain(digest);
                added.rev().for_each(|text| self.insert(at + ahead, text.to_owned()));
            }
            (4, _) => self.instructions[at].1 = "nop".to_owned(),
            (5, _) => self.instructions[at].1 = self.instruction(random),
            _ => self.insert(at, self.instruction(random)),
        }
    }

    fn insert(&mut self, at: usize, text: String) {
        self.instructions.insert(at, (format!("added{}", self.instructions.len()), text));
    }

    fn label(&self, random: &mut ChaCha8Rng) -> &str {
        &self.instructions.choose(random).unwrap().0
    }

    fn instruction(&self, random: &mut ChaCha8Rng) -> String {
        let word = |words: &'static str, random: &mut ChaCha8Rng| {
            *words.split_whitespace().collect::<Vec<_>>().choose(random).unwrap()
        };
        match random.random_range(0..6) {
            0 => format!("{} {}", word(JUMPS, random), self.label(random)),
            1 => format!("{} {}", word("iload aload istore astore", random), random.random_range(0..7)),
            2 => format!("iinc {}, 1", random.random_range(0..7)),
            _ => word(PLAIN, random).to_owned(),
        }
    }
}
