//! Keeps the settings in step with the client's, in whichever of LSP's three ways it offers them.
//!
//! Each request to the client has a task of its own: a client may never answer, and tower-lsp panics at the answer to
//! a request whose future was dropped.

use std::sync::{Arc, Mutex};

use serde_json::{Value, json};
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{DidChangeConfiguration, Notification};
use tower_lsp::lsp_types::{ConfigurationItem, MessageType, Registration};

use super::abilities::Abilities;
use super::settings::{self, SECTION, Settings};
use super::workers::lock;

#[derive(Clone)]
pub(super) struct Configuration {
    client: Client,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    abilities: Abilities,
    /// From `initializationOptions`. A setting that the configuration leaves out has this value.
    initial: Settings,
    current: Settings,
    /// Counts pushes and pulls, so that a late answer cannot undo a newer change.
    generation: u64,
    /// Those last reported. A client may send the same section twice, and the user need hear of it only once.
    faults: Vec<String>,
}

impl Configuration {
    pub(super) fn new(client: Client) -> Self {
        Self { client, state: Arc::default() }
    }

    pub(super) fn settings(&self) -> Settings {
        lock(&self.state).current
    }

    pub(super) fn initialize(&self, abilities: Abilities, options: &Value) {
        let (initial, faults) = Settings::default().with(settings::section(options).unwrap_or(options));
        let mut state = lock(&self.state);
        state.abilities = abilities;
        (state.initial, state.current) = (initial, initial);
        self.report(&mut state, faults);
    }

    /// For when the client has said `initialized`, before which it may be asked nothing.
    pub(super) fn start(&self) {
        let mut state = lock(&self.state);
        if state.abilities.registers_configuration {
            let client = self.client.clone();
            let registration = Registration {
                id: "settings".to_owned(),
                method: DidChangeConfiguration::METHOD.to_owned(),
                register_options: Some(json!({"section": SECTION})),
            };
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
        if state.abilities.answers_configuration {
            self.pull(&mut state);
        }
    }

    /// `sent` holds the new settings, or is only a sign that they should be asked for.
    pub(super) fn change(&self, sent: &Value) {
        let mut state = lock(&self.state);
        match settings::section(sent) {
            Some(section) => self.apply(&mut state, section),
            None if state.abilities.answers_configuration => self.pull(&mut state),
            None if sent.is_null() => {}
            None if sent.is_object() => self.apply(&mut state, &Value::Null),
            None => self.apply(&mut state, sent),
        }
    }

    fn pull(&self, state: &mut State) {
        state.generation += 1;
        let (this, generation) = (self.clone(), state.generation);
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.to_owned()) };
            let Ok(sections) = this.client.configuration(vec![item]).await else { return };
            let mut state = lock(&this.state);
            if let Some(section) = sections.first().filter(|_| state.generation == generation) {
                this.apply(&mut state, section);
            }
        });
    }

    fn apply(&self, state: &mut State, section: &Value) {
        state.generation += 1;
        let (settings, faults) = state.initial.with(section);
        self.report(state, faults);
        if std::mem::replace(&mut state.current, settings) == settings {
            return;
        }
        if state.abilities.refreshes_hints {
            let client = self.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
        if state.abilities.refreshes_lenses {
            let client = self.client.clone();
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
    }

    fn report(&self, state: &mut State, faults: Vec<String>) {
        if !faults.is_empty() && faults != state.faults {
            let client = self.client.clone();
            let message = format!("Cutaway ignores these settings: {}.", faults.join("; "));
            tokio::spawn(async move { client.show_message(MessageType::WARNING, message).await });
        }
        state.faults = faults;
    }
}
