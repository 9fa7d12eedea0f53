//! Fitting the console to a terminal that comes back to it, and saying what of its command has no effect.

use std::path::Path;

use super::description::absolute;
use crate::acquisition::{Action, Command, RecordTo};
use crate::console::link::Visit;
use crate::console::state::State;
use crate::settings::{Key, Layer, Scope, Settings, notes_on};
use crate::snapshot::{Notice, RunStatus};

fn of_the_console(layer: &Layer) -> impl Iterator<Item = (String, String)> {
    let is_valid = |name: &str, value: &str| Settings::default().set(name, value).is_ok();
    let is_taken = move |(name, value): &(String, String)| {
        Key::named(name).is_ok_and(|key| key.scope == Scope::Screen) && is_valid(name, value)
    };
    layer.clone().into_iter().filter(is_taken)
}

/// Takes the console's own settings from `visit`. The run keeps all the others.
pub fn welcome_back(state: &mut State, visit: &Visit, run: Option<&RunStatus>) {
    state.call_off_question();
    state.layers.config.extend(of_the_console(&visit.layers.config));
    state.layers.chosen.extend(of_the_console(&visit.layers.chosen));
    state.send(Command::Layers(state.layers.clone()));

    let in_force = state.settings();
    let asked_for = visit.layers.resolve().unwrap_or_default();
    let differs = |key: &Key| asked_for.get(key.name) != in_force.get(key.name);
    let unused = notes_on(&visit.layers.chosen, |key| differs(key).then_some("the run keeps its own settings"));
    let mut troubles: Vec<String> = unused.iter().map(|note| note.text().to_string()).collect();
    let is_new_in_file = |(name, value): (&String, &String)| state.layers.config.get(name) != Some(value);
    if visit.layers.config.iter().any(is_new_in_file) {
        troubles.push("--config has no effect outside [console]: the run keeps its own settings".into());
    }
    troubles.extend(record_as_asked(state, visit, run));

    let is_of_record = run.is_some_and(|run| run.schedule.is_some());
    let mut remarks = vec![
        if is_of_record {
            "attached to record; q leaves it running"
        } else {
            "attached; L leaves it running, q ends it"
        }
        .to_string(),
    ];
    let own_folder = absolute(Path::new("."));
    if own_folder != visit.folder {
        remarks.push(format!("Its files go to {own_folder}"));
    }
    let is_trouble = !troubles.is_empty();
    state.notice = Some(Notice { text: [remarks, troubles].concat().join(". "), is_trouble });
}

/// Obeys `-o` if the run has no recording. Otherwise gives the words for it, unless it names that recording.
fn record_as_asked(state: &mut State, visit: &Visit, run: Option<&RunStatus>) -> Option<String> {
    let output = Path::new(visit.output.as_ref()?);
    let Some(file) = &run?.storage.file else {
        state.send(Command::Source(Action::RecordTo(RecordTo { path: output.into(), force: visit.force })));
        return None;
    };
    (output.canonicalize().ok() != file.canonicalize().ok())
        .then(|| format!("-o has no effect: the run records to {}", file.display()))
}
