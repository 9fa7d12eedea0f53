//! Selecting a setting, giving it a value, undoing that, and saving the changes.

use crate::acquisition::Command;
use crate::console::setting_list::{names_in_panel, why_inapplicable};
use crate::console::state::State;
use crate::formats::{output, read_text};
use crate::model::text::counted;
use crate::model::{Error, Result};
use crate::settings::{Key, Layer, Scope, Settings, to_toml, user_file};

/// Older changes are forgotten.
const UNDO_DEPTH: usize = 1000;

/// Whether a setting is worth saving: one that describes a single file is not.
fn suits_configuration(name: &str) -> bool {
    name != "zpd" && Key::named(name).is_ok_and(|key| key.scope != Scope::Input)
}

impl State {
    /// Selects the setting so many rows down the panel, and says what it does, or why it does not apply.
    pub(super) fn move_selection(&mut self, rows: isize) {
        let names = names_in_panel();
        let old_row = names.iter().position(|name| *name == self.selected_setting).unwrap_or(0);
        let new_row = old_row.saturating_add_signed(rows).min(names.len() - 1);
        self.selected_setting = names[new_row];
        self.is_full_screen = false;
        self.tell(Key::named(self.selected_setting).map_or("", |key| key.help));
        self.tell_if_inapplicable(self.selected_setting);
    }

    fn tell_if_inapplicable(&mut self, name: &str) {
        if let Some(reason) = why_inapplicable(name, &self.settings(), &self.latest) {
            self.tell(format!("{name} does not apply: {reason}"));
        }
    }

    /// Gives a setting the user's value. Fails, and changes nothing, if the setting cannot have it.
    pub(super) fn change_setting(&mut self, name: &'static str, value: String) -> Result<()> {
        Settings::default().set(name, &value)?;
        let choices_before = self.layers.chosen.clone();
        self.layers.chosen.insert(name.into(), value);
        self.finish_change(name, choices_before);
        Ok(())
    }

    /// Drops the user's value of a setting, so that the data's, the configuration's or the default holds.
    pub(super) fn reset_setting(&mut self, name: &'static str) {
        let choices_before = self.layers.chosen.clone();
        self.layers.chosen.remove(name);
        self.finish_change(name, choices_before);
    }

    fn finish_change(&mut self, name: &'static str, choices_before: Layer) {
        self.selected_setting = name;
        if self.layers.chosen != choices_before {
            let too_old = self.undo_history.len().saturating_sub(UNDO_DEPTH);
            self.undo_history.drain(..too_old);
            self.undo_history.push(choices_before);
            self.send_settings();
        }
        self.tell_if_inapplicable(name);
    }

    pub(super) fn undo(&mut self) {
        let Some(choices_before) = self.undo_history.pop() else { return self.tell("there is nothing to undo") };
        self.layers.chosen = choices_before;
        self.send_settings();
    }

    fn send_settings(&mut self) {
        self.is_frozen = false;
        self.send(Command::Layers(self.layers.clone()));
    }

    /// Writes what was changed here or by a flag into the configuration file, whose other lines stay.
    pub(super) fn save_settings(&mut self) -> Result<()> {
        let Some(path) = self.config_file.clone().or_else(user_file) else {
            return Err(Error::File("there is no home folder; name a file with --config".into()));
        };
        let mut changes = self.layers.chosen.clone();
        changes.retain(|name, _| suits_configuration(name));
        let old_text = if path.exists() { read_text(&path)? } else { String::new() };
        let new_text = to_toml(&old_text, &changes)?;

        let folder = output::folder_of(&path);
        std::fs::create_dir_all(folder).map_err(|cause| Error::io("make the folder", folder, &cause))?;
        let may_replace = true;
        output::to_file(&path, may_replace, |file| file.write_all(new_text.as_bytes()))?;
        self.tell(format!("saved {} to {}", counted(changes.len(), "setting"), path.display()));
        Ok(())
    }
}
