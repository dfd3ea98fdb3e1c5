//! `mgtp.instance`: chooses the instance and the constants of an encoding, and remembers them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs, io};

use mgtp_engine::diagnostic::Diagnostic;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{MessageType, Url};

use crate::ide::Snapshot;
use crate::ide::instance::{self, Choice};
use crate::ide::neighbours::relative;
use crate::lsp::convert::{Context, cancelled, failed};
use crate::lsp::session::Session;
use crate::lsp::{background, uri};

pub const INSTANCE: &str = "mgtp.instance";

const MOST_OFFERED: usize = 1000;
/// An editor with no plugin shows each as a button.
const MOST_BUTTONS: usize = 12;
const NO_INSTANCE: &str = "No instance";

#[derive(Deserialize)]
struct Arguments {
    uri: Url,
    instance: Option<Url>,
    constants: Option<BTreeMap<String, Value>>,
    externals: Option<BTreeMap<String, Value>>,
    parts: Option<Vec<String>>,
}

/// With `instance`, `constants`, `externals` or `parts` it sets them. With none it lists what can be chosen, and in
/// an editor with no plugin asks the user.
pub async fn execute(session: &Arc<Session>, given: &Value) -> Result<Value> {
    let Arguments { uri, instance, constants, externals, parts } = Arguments::deserialize(given)
        .map_err(|error| {
            Error::invalid_params(format!("wrong argument for {INSTANCE}: {error}"))
        })?;
    let target = uri.clone();
    let Offer { path, mut choice, instances, json } =
        session.compute(Some(&uri), move |it| offer(it, &target)).await?;
    if given.get("instance").is_some() {
        choice.instance = instance.map(|uri| uri::to_path(&uri));
    } else if constants.is_none() && externals.is_none() && parts.is_none() {
        if session.state().abilities.is_plugin {
            return Ok(json);
        }
        let Some(answer) = ask(session, &path, instances).await else { return Ok(json) };
        choice.instance = answer;
    }
    choice.constants = constants.map_or(choice.constants, as_texts);
    choice.externals = externals.map_or(choice.externals, as_texts);
    choice.parts = parts.unwrap_or(choice.parts);
    if let Some(fault) = choice.fault() {
        return Err(failed(fault));
    }
    if given.get("externals").or(given.get("parts")).is_some() {
        let (path, choice) = (path.clone(), choice.clone());
        session.compute(Some(&uri), move |context| try_out(context, &path, choice)).await?;
    }
    if let Some(instance) = choice.instance.as_ref().filter(|it| !it.is_file() || **it == path) {
        return Err(failed(format!("`{}` is no other file on the disk", instance.display())));
    }
    if let Err(error) = remember(&path, &choice) {
        let message = format!(
            "The choice holds until the editor is closed, since it cannot be saved: {error}"
        );
        session.show(MessageType::WARNING, &message);
    }
    session.state().choose(path, choice);
    background::restart(session, None);
    background::refresh(session);
    session.compute(Some(&uri.clone()), move |context| Ok(offer(context, &uri)?.json)).await
}

fn as_texts(values: BTreeMap<String, Value>) -> BTreeMap<String, String> {
    let text = |value: Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    values.into_iter().map(|(name, value)| (name, text(value))).collect()
}

/// Fails if the program has no such part, or an atom cannot be set.
fn try_out(context: &Context, encoding: &Path, choice: Choice) -> Result<()> {
    let mut trial =
        Snapshot { workspace: Arc::default(), buffers: context.snapshot.buffers.clone() };
    trial.buffers.choose(encoding.to_owned(), choice);
    let Some(file) = trial.program(encoding, context.budget).map_err(cancelled)? else {
        return Ok(());
    };
    let program = file.program();
    let is_chosen = |it: &&Diagnostic| program.sources.get(it.span.file).path().is_relative();
    match program.diagnostics.iter().filter(|it| it.is_error()).find(is_chosen) {
        Some(fault) => {
            Err(failed(format!("`{}`: {}", program.sources.text(fault.span), fault.message)))
        }
        None => Ok(()),
    }
}

struct Offer {
    path: PathBuf,
    choice: Choice,
    instances: Vec<PathBuf>,
    json: Value,
}

fn offer(context: &Context, uri: &Url) -> Result<Offer> {
    let file =
        context.program(uri)?.filter(|it| it.dialect().is_answer_set && it.path().is_absolute());
    let file = file.ok_or_else(|| failed("only a saved answer-set program has an instance"))?;
    let (path, choice) = (file.path().to_owned(), file.unit.choice.clone());
    let mut instances = context.snapshot.instances(&path);
    instances.truncate(MOST_OFFERED);
    let entry = |it: &PathBuf| json!({"uri": context.uri(it), "label": relative(&path, it)});
    let json = json!({
        "instances": Value::from_iter(instances.iter().map(entry)),
        "instance": choice.instance.as_ref().and_then(|instance| context.uri(instance)),
        "constants": choice.constants,
        "values": instance::constants(&file.unit),
        "externals": choice.externals,
        "externalAtoms": file.program().external_atoms(),
        "parts": choice.parts,
        "partNames": file.program().part_names(),
    });
    Ok(Offer { path, choice, instances, json })
}

/// None if the user backs out.
async fn ask(
    session: &Session,
    encoding: &Path,
    mut instances: Vec<PathBuf>,
) -> Option<Option<PathBuf>> {
    instances.truncate(MOST_BUTTONS);
    let labels = Vec::from_iter(instances.iter().map(|instance| relative(encoding, instance)));
    let question = match instances.is_empty() {
        true => {
            "No file nearby defines what this encoding needs. `mgtp.toml` can name one, and give constants."
        }
        false => "Run this encoding with which instance?",
    };
    let answers = Vec::from_iter(labels.iter().map(|label| &**label).chain([NO_INSTANCE]));
    Some(instances.into_iter().nth(session.ask(question, &answers).await?))
}

/// Each encoding's last choice, from any editor.
pub fn remembered() -> BTreeMap<PathBuf, Choice> {
    let text = store().and_then(|path| fs::read_to_string(path).ok());
    text.and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default()
}

fn remember(encoding: &Path, choice: &Choice) -> io::Result<()> {
    let mut all = remembered();
    all.insert(encoding.to_owned(), choice.clone());
    all.retain(|encoding, choice| encoding.exists() && *choice != Choice::default());
    let path = store().ok_or_else(|| io::Error::other("there is no home folder"))?;
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    let file = tempfile::NamedTempFile::new_in(folder)?;
    serde_json::to_writer_pretty(&file, &all)?;
    file.persist(&path).map(drop).map_err(|error| error.error)
}

fn store() -> Option<PathBuf> {
    let named = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = named("XDG_STATE_HOME").or_else(|| named("LOCALAPPDATA"));
    let folder = folder.or_else(|| Some(named("HOME")?.join(".local/state")))?;
    Some(folder.join("mgtp-lsp/instances.json"))
}
