//! Jupyter notebooks. Their cells are written, and their outputs and counters are not.

use serde::Deserialize;
use serde_json::Value;

use super::{Stretch, Unwrapped};

/// Each kernel's language with its extension, for a notebook that does not give one.
const KERNELS: [(&str, &str); 4] =
    [("r", ".r"), ("julia", ".jl"), ("scala", ".scala"), ("bash", ".sh")];

#[derive(Default, Deserialize)]
#[serde(default)]
struct Notebook {
    cells: Vec<Cell>,
    /// Until version 4 of the format, the cells were one level down.
    worksheets: Vec<Notebook>,
    metadata: Metadata,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Metadata {
    kernelspec: Value,
    language_info: Value,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Cell {
    cell_type: String,
    /// One string, or one for each line.
    #[serde(alias = "input")]
    source: Value,
}

impl Metadata {
    fn extension(&self) -> Option<String> {
        let language = self.kernelspec["language"].as_str().or(self.language_info["name"].as_str());
        let by_name = KERNELS
            .iter()
            .find(|(name, _)| language.is_some_and(|language| language.eq_ignore_ascii_case(name)));
        let extension = self.language_info["file_extension"].as_str();
        extension.or(by_name.map(|(_, extension)| *extension)).map(str::to_owned)
    }
}

/// A notebook's code cells as one text, with an extension that names their language. None if it is no notebook.
pub fn notebook_code(text: &str) -> Option<(String, String)> {
    let mut unwrapped = Unwrapped::default();
    take_whole(serde_json::from_str(text).ok()?, &mut unwrapped);
    Some((unwrapped.code, unwrapped.extension.unwrap_or_else(|| ".py".into())))
}

pub(super) fn read(stretch: &Stretch, unwrapped: &mut Unwrapped) {
    let whole = stretch.from_top.then(|| serde_json::from_slice(&stretch.lines.join(&b'\n')).ok());
    match whole.flatten() {
        Some(notebook) => take_whole(notebook, unwrapped),
        None => take_lines(&stretch.lines, unwrapped),
    }
}

fn take_whole(notebook: Notebook, unwrapped: &mut Unwrapped) {
    unwrapped.extension = notebook.metadata.extension();
    let older_cells = notebook.worksheets.into_iter().flat_map(|sheet| sheet.cells);
    for cell in notebook.cells.into_iter().chain(older_cells) {
        let text =
            if cell.cell_type == "code" { &mut unwrapped.code } else { &mut unwrapped.prose };
        match &cell.source {
            Value::Array(lines) => text.extend(lines.iter().filter_map(Value::as_str)),
            source => text.extend(source.as_str()),
        }
        text.push('\n');
    }
}

/// A hunk is no whole JSON. Jupyter writes a string to a line, and indents a cell's source less than its outputs.
fn take_lines(lines: &[&[u8]], unwrapped: &mut Unwrapped) {
    const SOURCE_INDENT: usize = 4;
    let mut is_code = true;
    // None until a key shows which part of a cell this is.
    let mut in_source = None;
    for line in lines {
        let indent = line.len() - line.trim_ascii_start().len();
        let line = line.trim_ascii();
        let line = line.strip_suffix(b",").unwrap_or(line);
        if let Some(kind) = line.strip_prefix(b"\"cell_type\":") {
            is_code = kind.ends_with(b"\"code\"");
        }
        let Ok(text) = serde_json::from_slice::<String>(line) else {
            in_source = Some(line == b"\"source\": [");
            continue;
        };
        if in_source.unwrap_or(indent == SOURCE_INDENT) {
            let written = if is_code { &mut unwrapped.code } else { &mut unwrapped.prose };
            written.extend([text.trim_end_matches('\n'), "\n"]);
        }
    }
}
