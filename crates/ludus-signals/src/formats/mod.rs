//! Files in which a tool wraps what a person wrote, such as notebooks and translation catalogues.
//! Only what is inside the wrapping is work.

mod catalogues;
mod notebooks;

pub use notebooks::notebook_code;

use crate::lexer::Language;
use catalogues::Catalogue;

/// What is known of one version of a file: all of it, or a hunk.
pub(crate) struct Stretch<'a> {
    pub(crate) lines: Vec<&'a [u8]>,
    pub(crate) from_top: bool,
}

/// What people wrote in one version of a wrapped file.
#[derive(Default)]
pub(crate) struct Unwrapped {
    pub(crate) code: String,
    /// An extension that names the language of `code`, if the file says.
    pub(crate) extension: Option<String>,
    pub(crate) prose: String,
}

#[derive(Clone, Copy)]
pub(crate) enum Wrapping {
    Notebook,
    Catalogue(Catalogue),
}

impl Wrapping {
    pub(crate) fn of(path: &str, language: &Language) -> Option<Self> {
        if is_notebook(path) {
            return Some(Self::Notebook);
        }
        Catalogue::of(path, language).map(Self::Catalogue)
    }

    pub(crate) fn open(self, stretches: &[Stretch]) -> Unwrapped {
        let mut unwrapped = Unwrapped::default();
        for stretch in stretches {
            match self {
                Self::Notebook => notebooks::read(stretch, &mut unwrapped),
                Self::Catalogue(catalogue) => catalogue.read(&stretch.lines, &mut unwrapped.prose),
            }
        }
        unwrapped
    }
}

pub fn is_notebook(path: &str) -> bool {
    path.rsplit_once('.').is_some_and(|(_, extension)| extension.eq_ignore_ascii_case("ipynb"))
}
