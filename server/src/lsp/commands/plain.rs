//! Shows an outcome in an editor with no plugin, by standard messages alone.

use std::path::PathBuf;
use std::sync::Arc;
use std::{fs, io};

use tower_lsp::lsp_types::notification::LogMessage;
use tower_lsp::lsp_types::request::ShowDocument;
use tower_lsp::lsp_types::{LogMessageParams, MessageType, ShowDocumentParams, Url};

use crate::ide::File;
use crate::ide::run::{Line, Outcome, State, Task};
use crate::ide::wording::{clip, visible};
use crate::lsp::session::Session;
use crate::lsp::transport::ask;
use crate::lsp::uri;

/// A result up to this long is said in the message itself.
const MAX_MESSAGE: usize = 300;
const MAX_NODES: usize = 2000;

pub struct Report {
    level: MessageType,
    summary: String,
    /// The whole result on one line, or its beginning.
    gist: String,
    /// The name and the text of a file, if the message cannot hold the result.
    file: Option<(String, String)>,
    /// The message holds the verdict, so a file is opened only for a tree with splits.
    opens_file: bool,
}

impl Report {
    pub fn new(file: &File, task: Task, mut outcome: Outcome) -> Self {
        // For a satisfiable program the model is shown, rather than the tree that led to it.
        outcome.tree.take_if(|_| outcome.core.is_none());
        let Outcome { summary, mut lines, notes, is_program, language, state, tree, .. } = outcome;
        let margin = if is_program { "% " } else { "" };
        lines.extend(
            notes.into_iter().map(|note| Line::new(format!("{margin}{}", note.text), note.place)),
        );
        let words: Vec<_> = lines.iter().take(MAX_MESSAGE).map(|line| &*line.text).collect();
        let gist = clip(&words.join(" "), MAX_MESSAGE);
        let is_prose = matches!(
            task,
            Task::Compare
                | Task::Why
                | Task::WhyNot
                | Task::Conflict
                | Task::Explain
                | Task::SldTree
                | Task::Profile
        ) && state != State::Failed;
        let has_splits = tree.as_ref().is_some_and(|tree| tree.node_count() > 1);
        let needs_file = has_splits || is_program || is_prose || gist.ends_with('…');
        let file = needs_file.then(|| {
            let stem: String = file
                .name()
                .chars()
                .filter(|it| it.is_alphanumeric() || "-_.".contains(*it))
                .collect();
            let name = format!("{stem}.{}", task.command().trim_start_matches("mgtp."));
            let heading = format!("{}: {summary}", task.title(file)).replace(['\n', '\r'], " ");
            let describe = |line: &Line| match line.place.as_ref().filter(|_| task != Task::SldTree)
            {
                Some(place) => format!("{}  % {}\n", line.text, clip(&place.describe(), 200)),
                None => format!("{}\n", line.text),
            };
            let mut text = format!("% {heading}\n\n");
            if let Some(tree) = &tree {
                text += &format!("The proof tree:\n{}\n", visible(&tree.text(MAX_NODES)));
            }
            text.extend(lines.iter().map(describe));
            let extension = if is_program { language.extensions()[0] } else { "txt" };
            (format!("{name}.{extension}"), text)
        });
        let level = match state {
            State::Done => MessageType::INFO,
            State::Cut => MessageType::WARNING,
            State::Failed => MessageType::ERROR,
        };
        let gist = if state == State::Failed { String::new() } else { gist };
        Self {
            level,
            summary,
            gist,
            file,
            opens_file: (task != Task::Prove || has_splits) && state != State::Failed,
        }
    }

    pub fn show(self, session: &Arc<Session>) {
        let opens =
            self.file.is_some() && self.opens_file && session.state().abilities.shows_documents;
        let mut message = if opens || self.gist.is_empty() {
            self.summary
        } else {
            format!("{}. {}", self.summary, self.gist)
        };
        if let Some((name, text)) = self.file {
            match save(session, &name, &text) {
                Ok(uri) if opens => {
                    let params = ShowDocumentParams {
                        uri,
                        external: None,
                        take_focus: Some(true),
                        selection: None,
                    };
                    ask::<ShowDocument>(&session.client, params);
                }
                Ok(uri) => message += &format!(" In full: {uri}"),
                Err(error) => {
                    message +=
                        &format!(" The rest is in the log, as it could not be saved: {error}");
                    session.outbox.notify::<LogMessage>(LogMessageParams {
                        typ: MessageType::INFO,
                        message: text,
                    });
                }
            }
        }
        session.show(self.level, &message);
    }
}

/// Each report is a new file, since an editor may not load one again that it has open.
pub fn report_path(session: &Session, name: &str) -> io::Result<PathBuf> {
    let runs = &mut session.state().runs;
    let number = runs.next_number();
    let folder = match &mut runs.reports {
        Some(folder) => folder,
        none => none.insert(tempfile::Builder::new().prefix("mgtp-").tempdir()?),
    };
    Ok(folder.path().join(format!("{number}-{name}")))
}

fn save(session: &Session, name: &str, text: &str) -> io::Result<Url> {
    let path = report_path(session, name)?;
    fs::write(&path, text)?;
    uri::from_path(&path).ok_or_else(|| io::Error::other("the temporary folder has no URI"))
}
