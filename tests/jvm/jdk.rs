//! Asks the JDK for listings and for the right answers.

use std::process::Command;

use tempfile::TempDir;

use super::generator::Method;

const CLASS_PATH: &str = ".:/usr/share/java/asm.jar";
pub(super) const METHODS_IN_CLASS: usize = 10;

/// A folder with the methods compiled into the classes `C0`, `C1` and so on.
pub(super) struct Compiled {
    folder: TempDir,
    classes: Vec<String>,
}

impl Compiled {
    pub(super) fn new(methods: &[Method]) -> Self {
        let mut compiled = Self { folder: tempfile::tempdir().unwrap(), classes: Vec::new() };
        for (index, methods) in methods.chunks(METHODS_IN_CLASS).enumerate() {
            let members: String = methods.iter().map(|method| method.source.as_str()).collect();
            compiled.write(&format!("C{index}.java"), &format!("public class C{index} {{\n{members}}}\n"));
            compiled.classes.push(format!("C{index}"));
        }
        compiled.write("Oracle.java", include_str!("Oracle.java"));
        let sources = compiled.classes.iter().map(|class| format!("{class}.java"));
        compiled.tool("javac", &["-g", "-nowarn", "-cp", CLASS_PATH, "Oracle.java"], sources);
        compiled
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.folder.path().join(name), text).unwrap();
    }

    fn tool(&self, tool: &str, options: &[&str], files: impl IntoIterator<Item = String>) -> String {
        let output = Command::new(tool).current_dir(&self.folder).args(options).args(files).output();
        let output = output.unwrap_or_else(|error| panic!("this test needs `{tool}`, from a JDK: {error}"));
        assert!(output.status.success(), "{tool} failed:\n{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// What `javap` prints for each class.
    pub(super) fn listings(&self, options: &[&str]) -> Vec<String> {
        let all = self.tool("javap", options, self.classes.iter().map(|class| format!("{class}.class")));
        let start = if options.contains(&"-v") { "Classfile " } else { "Compiled from " };
        let listings: Vec<_> = all.split(start).skip(1).map(|listing| format!("{start}{listing}")).collect();
        assert_eq!(listings.len(), self.classes.len());
        listings
    }

    /// One answer for each request. `Oracle.java` says what can be asked.
    pub(super) fn ask(&self, requests: &[String]) -> Vec<String> {
        self.write("requests", &requests.join("\n"));
        let answers = self.tool("java", &["-cp", CLASS_PATH, "Oracle", "requests"], []);
        assert_eq!(answers.lines().count(), requests.len());
        answers.lines().map(str::to_owned).collect()
    }
}
