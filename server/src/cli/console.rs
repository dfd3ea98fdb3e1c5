//! Standard output and standard error. Whatever the user wrote reaches them as text.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Stdout, Write};
use std::thread::{self, ThreadId};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};
use mgtp_engine::budget::Progress;
use mgtp_engine::task::Statistics;
use parking_lot::Mutex;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::project::json;

pub struct Console {
    pub is_json: bool,
    /// Some if they were asked for: the counts of the search, once there are any.
    statistics: Option<Mutex<Option<Statistics>>>,
    pub started: Instant,
    out: Mutex<Out>,
    progress: Mutex<Option<ProgressBar>>,
}

struct Out {
    writer: BufWriter<Stdout>,
    /// After an error, nothing more is written.
    error: Option<io::Error>,
    has_begun: bool,
    /// Whether a JSON object waits for the end of its list and for its other keys.
    is_in_list: bool,
    /// Some while the JSON object waits for its last keys: whether it has any so far.
    open_object: Option<bool>,
    /// The one thread that may still write, if the others have been abandoned.
    owner: Option<ThreadId>,
}

impl Console {
    pub fn new(is_json: bool, wants_statistics: bool) -> Self {
        Self {
            is_json,
            statistics: wants_statistics.then(Mutex::default),
            started: Instant::now(),
            out: Mutex::new(Out {
                writer: BufWriter::with_capacity(1 << 16, io::stdout()),
                error: None,
                has_begun: false,
                is_in_list: false,
                open_object: None,
                owner: None,
            }),
            progress: Mutex::default(),
        }
    }

    /// Writes to standard output as it is. False once nobody reads it.
    pub fn raw(&self, bytes: &[u8]) -> bool {
        let mut out = self.out.lock();
        if out.owner.is_some_and(|owner| owner != thread::current().id()) {
            return false;
        }
        out.has_begun = true;
        if out.error.is_none() {
            if out.writer.buffer().is_empty() && io::stdout().is_terminal() {
                self.hide_progress();
            }
            out.error = out.writer.write_all(bytes).err();
        }
        out.error.is_none()
    }

    pub fn text(&self, text: &str) -> bool {
        self.raw(inert(text).as_bytes())
    }

    pub fn line(&self, line: impl Display) -> bool {
        self.text(&format!("{line}\n"))
    }

    /// Writes `report` as the JSON object of the run, or else has `print` write it as text.
    pub fn result<T: Serialize>(&self, report: &T, print: impl FnOnce(&Console, &T)) {
        if self.is_json { self.json(report) } else { print(self, report) }
    }

    /// Writes a text that is the whole result, in JSON under the key `text`.
    pub fn document(&self, text: &str) {
        if self.is_json {
            self.json(&serde_json::json!({ "text": text }));
        } else {
            self.text(text);
        }
    }

    /// Begins the JSON object with a list under `key`, or adds to that list.
    pub fn json_item(&self, key: &str, item: &impl Serialize) -> bool {
        let is_first = !std::mem::replace(&mut self.out.lock().is_in_list, true);
        let before = if is_first { format!("{{\"{key}\":[") } else { ",".into() };
        self.text(&(before + &serialised(item)))
    }

    /// Writes the one JSON object of the run, or the rest of it, up to its closing brace.
    pub fn json(&self, object: &impl Serialize) {
        let mut text = serialised(object);
        text.pop();
        let has_keys = text != "{";
        if self.is_in_list() {
            text.replace_range(..1, "],");
        }
        if self.text(&text) {
            self.out.lock().open_object = Some(has_keys);
        }
    }

    /// Closes the JSON object, if there is one, after the keys that every command shares.
    pub fn end_json(&self, keys: Map<String, Value>) {
        let Some(has_keys) = self.out.lock().open_object.take() else { return };
        let comma = if has_keys && !keys.is_empty() { "," } else { "" };
        self.text(&format!("{comma}{}\n", &serialised(&keys)[1..]));
    }

    pub fn is_in_list(&self) -> bool {
        self.out.lock().is_in_list
    }

    /// Keeps standard output for this thread, unless another has begun to write its result.
    pub fn take_over(&self) -> bool {
        let mut out = self.out.lock();
        out.owner = (!out.has_begun).then(|| thread::current().id());
        out.owner.is_some()
    }

    /// False once nobody reads standard output.
    pub fn flush(&self) -> bool {
        let mut out = self.out.lock();
        if out.error.is_none() {
            out.error = out.writer.flush().err();
        }
        out.error.is_none()
    }

    /// Why output was lost, unless its reader simply went away.
    pub fn failure(&self) -> Option<io::Error> {
        self.out.lock().error.take().filter(|error| error.kind() != ErrorKind::BrokenPipe)
    }

    /// Writes to standard error as it is.
    pub fn raw_message(&self, text: &str) {
        self.flush();
        self.hide_progress();
        // There is nowhere to say that a message could not be printed.
        let _ = io::stderr().write_all(text.as_bytes());
    }

    pub fn message(&self, line: impl Display) {
        self.raw_message(&inert(&format!("{line}\n")));
    }

    /// Shows a line on a terminal, until something else is written there.
    pub fn show_progress(&self, message: String) {
        let Some(out) = self.out.try_lock() else { return };
        let shares_terminal =
            io::stdout().is_terminal() && (!out.writer.buffer().is_empty() || out.is_in_list);
        if io::stderr().is_terminal() && !shares_terminal {
            let mut progress = self.progress.lock();
            let spinner = || ProgressBar::no_length().with_style(ProgressStyle::default_spinner());
            let bar = progress.get_or_insert_with(spinner);
            bar.set_message(message);
            bar.tick();
        }
    }

    pub fn hide_progress(&self) {
        if let Some(bar) = self.progress.lock().take() {
            bar.finish_and_clear();
        }
    }

    pub fn record(&self, statistics: &Statistics) {
        if let Some(slot) = &self.statistics {
            *slot.lock() = Some(statistics.clone());
        }
    }

    /// The figures of `--stats`, so far.
    pub fn statistics(&self, progress: Progress) -> Option<Map<String, Value>> {
        let of_search = serde_json::to_value(&*self.statistics.as_ref()?.lock()).ok();
        let mut figures = of_search.and_then(|all| all.as_object().cloned()).unwrap_or_default();
        if !figures.is_empty() {
            figures.insert("conflicts".into(), progress.conflicts.into());
            figures.insert("decisions".into(), progress.decisions.into());
        }
        if let Some((atoms, rules)) = progress.ground_size {
            figures.insert("ground_atoms".into(), atoms.into());
            figures.insert("ground_rules".into(), rules.into());
        }
        figures.insert("seconds".into(), (self.started.elapsed().as_micros() as f64 / 1e6).into());
        figures.extend(peak_memory_mib().map(|peak| ("peak_memory_mib".into(), peak.into())));
        Some(figures)
    }
}

fn serialised(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_else(|error| json::error(&error.to_string()).to_string())
}

/// The most memory that the process has held, where the system tells.
pub fn peak_memory_mib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? >> 10)
}

/// Whether a terminal would act on the character rather than show it.
pub fn is_active(character: char) -> bool {
    let reorders_text = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    reorders_text || character.is_control() && !matches!(character, '\n' | '\t')
}

/// Spells out each active character, as JSON does.
pub fn inert(text: &str) -> Cow<'_, str> {
    if !text.contains(is_active) {
        return text.into();
    }
    let mut spelled = String::with_capacity(text.len());
    for character in text.chars() {
        if is_active(character) {
            spelled += &format!("\\u{:04x}", u32::from(character));
        } else {
            spelled.push(character);
        }
    }
    spelled.into()
}

/// "1 model", "2 models".
pub fn counted(count: impl TryInto<u64> + Display + Copy, one: &str, many: &str) -> String {
    format!("{count} {}", if count.try_into().is_ok_and(|count| count == 1) { one } else { many })
}
