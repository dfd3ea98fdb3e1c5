//! The editor's settings. `docs/protocol.md` lists them.

use std::time::Duration;

use serde_json::Value;

use crate::ide::hand_over::Tool;
use crate::project::Limits;

pub const SECTION: &str = "mgtp";

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EditorSettings {
    pub live_verdict: bool,
    pub live_time: Duration,
    pub time: Option<Duration>,
    pub memory_mib: u64,
    pub call_hints: bool,
    pub instance_hints: bool,
    threads: usize,
    /// Whether the editor can start each of [`Tool::ALL`].
    tools: [bool; Tool::ALL.len()],
}

impl Default for EditorSettings {
    fn default() -> Self {
        let live_time = Duration::from_secs(1);
        Self {
            live_verdict: true,
            live_time,
            time: None,
            memory_mib: 1024,
            call_hints: true,
            instance_hints: true,
            threads: 1,
            tools: Default::default(),
        }
    }
}

impl EditorSettings {
    /// Takes the settings that `given` has, and returns a complaint for each that is wrong.
    pub fn update(&mut self, given: &Value) -> Vec<String> {
        let given = given.get(SECTION).unwrap_or(given).as_object().into_iter().flatten();
        let mut complaints = Vec::new();
        for (name, value) in given.filter(|(_, value)| !value.is_null()) {
            let (seconds, switch) = (value.as_f64().filter(|&it| it >= 0.0), "true or false");
            let (taken, wanted) = match &**name {
                "liveVerdict" => (value.as_bool().map(|it| self.live_verdict = it), switch),
                "callHints" => (value.as_bool().map(|it| self.call_hints = it), switch),
                "instanceHints" => (value.as_bool().map(|it| self.instance_hints = it), switch),
                "liveTimeLimit" => (
                    seconds.and_then(Limits::duration).map(|it| self.live_time = it),
                    "seconds above 0",
                ),
                "timeLimit" => {
                    (seconds.map(|it| self.time = Limits::duration(it)), "seconds, or 0")
                }
                "memoryLimit" => (
                    value.as_u64().filter(|&it| it > 0).map(|it| self.memory_mib = it),
                    "MiB above 0",
                ),
                "threads" => (
                    value.as_u64().filter(|&it| it > 0).map(|it| self.threads = it as usize),
                    "a whole number above 0",
                ),
                "installedTools" => {
                    let listed = |ids: &Vec<_>| Tool::ALL.map(|it| ids.contains(&it.id().into()));
                    (value.as_array().map(|ids| self.tools = listed(ids)), "a list")
                }
                // A plugin keeps its own settings in the same section.
                _ => continue,
            };
            if taken.is_none() {
                complaints
                    .push(format!("The setting {SECTION}.{name} must be {wanted}, not {value}."));
            }
        }
        complaints
    }

    pub fn has_tool(&self, tool: Tool) -> bool {
        self.tools[tool as usize]
    }

    /// For a command. One core is left free for typing.
    pub fn threads(&self) -> usize {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        self.threads.min(cores - 1).max(1)
    }

    /// `chosen`, with these settings for what it leaves open.
    pub fn budget(&self, chosen: Limits) -> mgtp_engine::budget::Budget {
        Limits { time: chosen.time.or(self.time), ..chosen }.budget(self.memory_mib)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_core_is_left_free() {
        let mut settings = EditorSettings::default();
        settings.update(&json!({"threads": 10_000}));
        let cores = std::thread::available_parallelism().unwrap().get();
        assert_eq!(settings.threads(), (cores - 1).max(1));
    }

    #[test]
    fn a_wrong_setting_is_named_and_the_others_are_taken() {
        let mut settings = EditorSettings::default();
        let complaints = settings
            .update(&json!({"mgtp": {"liveVerdict": false, "memoryLimit": "1G", "path": 1}}));
        assert_eq!(complaints, [r#"The setting mgtp.memoryLimit must be MiB above 0, not "1G"."#]);
        assert_eq!(settings, EditorSettings { live_verdict: false, ..EditorSettings::default() });
    }
}
