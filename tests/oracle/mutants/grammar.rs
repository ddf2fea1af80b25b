//! Makes a program from rules in which `<name>` stands for one of that rule's alternatives.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

/// How deep rules may nest before each takes its usual alternative.
const DEPTH: usize = 6;

pub(super) struct Rule {
    pub name: &'static str,
    /// These mostly keep a program right. The first must not lead back to its own rule.
    pub usual: &'static [&'static str],
    /// These mostly break it, or else try what a checker may get wrong.
    pub mutations: &'static [&'static str],
}

pub(super) struct Grammar {
    /// Definitions that every program starts with, so that each name in the rules is bound wherever it stands.
    pub prelude: &'static str,
    pub program: &'static str,
    pub rules: &'static [Rule],
    /// The chance of a mutation at each rule that has any.
    pub mutation_rate: f64,
}

impl Grammar {
    pub(super) fn generate(&self, random: &mut ChaCha8Rng) -> String {
        let mut text = self.prelude.to_owned();
        self.expand(self.program, 0, random, &mut text);
        text
    }

    fn expand(&self, mut template: &str, depth: usize, random: &mut ChaCha8Rng, text: &mut String) {
        while let Some((before, rest)) = template.split_once('<') {
            let (name, after) = rest.split_once('>').expect("a rule's name is closed");
            let rule = self.rules.iter().find(|rule| rule.name == name).unwrap_or_else(|| panic!("no rule `{name}`"));
            let alternatives = if depth >= DEPTH {
                &rule.usual[..1]
            } else if !rule.mutations.is_empty() && random.random_bool(self.mutation_rate) {
                rule.mutations
            } else {
                rule.usual
            };
            text.push_str(before);
            self.expand(alternatives[random.random_range(0..alternatives.len())], depth + 1, random, text);
            template = after;
        }
        text.push_str(template);
    }
}
