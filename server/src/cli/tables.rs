//! The arguments that name tables of facts.

use std::path::Path;

use clap::{Args, ValueHint};
use mgtp_engine::read::{ColumnType, Table};
use mgtp_engine::term::is_plain_name;

use super::inputs::Inputs;
use super::outcome::Abort;
use crate::project::{self, Selection};

#[derive(Args)]
pub struct TableArguments {
    /// Read each row of a CSV or TSV file as a fact of NAME; 'NAME(string,integer)=FILE' declares the columns
    #[arg(long, global = true, value_name = "NAME=FILE", value_parser = table, value_hint = ValueHint::Other)]
    pub facts: Vec<Table>,
    /// Skip the first row of this table
    #[arg(long, global = true, value_name = "NAME")]
    header: Vec<String>,
    /// The first row of this table is a fact, whatever it looks like
    #[arg(long, global = true, value_name = "NAME")]
    no_header: Vec<String>,
    /// What separates the cells of this table, such as 'edge=;' or edge=tab [default: told from the file]
    #[arg(long, global = true, value_name = "NAME=MARK", value_parser = separator)]
    separator: Vec<(String, u8)>,
}

impl TableArguments {
    /// A table that is named here takes the place of `mgtp.toml`'s with that name.
    pub fn apply(&self, selection: &mut Selection, inputs: &Inputs) {
        selection.drop_tables(|name| self.facts.iter().any(|table| table.name == name));
        let tables = &mut selection.settings.tables;
        for mut table in self.facts.iter().cloned() {
            table.path = inputs.open(&table.path);
            tables.push(table);
        }
        for table in tables {
            if self.header.contains(&table.name) || self.no_header.contains(&table.name) {
                table.has_header = Some(self.header.contains(&table.name));
            }
            let given = self.separator.iter().rfind(|(name, _)| *name == table.name);
            table.separator = given.map(|&(_, mark)| mark).or(table.separator);
        }
    }

    /// Fails if an option is about a table that there is not.
    pub fn check(&self, tables: &[Table]) -> Result<(), Abort> {
        let separated = self.separator.iter().map(|(name, _)| name);
        let mut names = self.header.iter().chain(&self.no_header).chain(separated);
        match names.find(|&name| tables.iter().all(|table| table.name != *name)) {
            Some(name) => {
                Err(Abort::Usage(format!("there is no table `{name}`: give `--facts {name}=FILE`")))
            }
            None => Ok(()),
        }
    }
}

fn table(text: &str) -> Result<Table, &'static str> {
    const FORM: &str = "write a name that starts with a small letter, `=` and a file, as in `--facts edge=roads.csv`";
    let (head, path) = text.split_once('=').filter(|(_, path)| !path.is_empty()).ok_or(FORM)?;
    let declared = head.trim().strip_suffix(')').and_then(|head| head.split_once('('));
    let name = declared.map_or(head, |(name, _)| name).trim();
    if !is_plain_name(name) {
        return Err(FORM);
    }
    let mut table = Table::new(name, Path::new(path));
    if let Some((_, types)) = declared {
        let columns = types.split(',').map(|name| ColumnType::from_name(name.trim()));
        let wrong = "a column is `auto`, `integer`, `name`, `string` or `skip`";
        table.columns = columns.collect::<Option<_>>().ok_or(wrong)?;
    }
    Ok(table)
}

fn separator(text: &str) -> Result<(String, u8), &'static str> {
    let given = text
        .split_once('=')
        .and_then(|(name, mark)| Some((name.into(), project::separator(mark)?)));
    given.ok_or("write the table's name, `=` and one mark or `tab`, as in `--separator 'edge=;'`")
}
