//! Writes a real repository without the `git` program, for the demo and for tests.

use std::path::{Path, PathBuf};

use gix::ObjectId;
use gix::objs::tree::EntryKind;
use ludus_rules::Time;

use crate::{Doing, Result};

pub struct RepositoryWriter {
    path: PathBuf,
    head: Option<ObjectId>,
}

impl RepositoryWriter {
    /// A new bare repository.
    pub fn create(path: &Path) -> Result<Self> {
        gix::init_bare(path).doing("create a repository")?;
        std::fs::write(path.join("HEAD"), "ref: refs/heads/main\n").doing("write HEAD")?;
        Ok(Self { path: path.to_owned(), head: None })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Commits on top of the last commit and returns the hash. A file without content is deleted.
    pub fn commit(
        &mut self,
        (name, email): (&str, &str),
        at: Time,
        message: &str,
        files: &[(&str, Option<&str>)],
    ) -> Result<String> {
        let repository = self.open()?;
        let write = || -> gix::Result<ObjectId> {
            let tree = match self.head {
                Some(head) => repository.find_commit(head)?.tree()?,
                None => repository.empty_tree(),
            };
            let mut editor = tree.edit()?;
            for (path, content) in files {
                match content {
                    Some(content) => {
                        editor.upsert(*path, EntryKind::Blob, repository.write_blob(content)?)?
                    }
                    None => editor.remove(*path)?,
                };
            }
            let author = gix::actor::Signature {
                name: name.into(),
                email: email.into(),
                time: gix::date::Time::new(at.0, 0),
            };
            let commit = gix::objs::Commit {
                tree: editor.write()?.detach(),
                parents: self.head.into_iter().collect(),
                committer: author.clone(),
                author,
                encoding: None,
                message: message.into(),
                extra_headers: Vec::new(),
            };
            Ok(repository.write_object(&commit)?.detach())
        };
        let hash = write().doing("write a commit")?.to_string();
        self.reset(&hash)?;
        Ok(hash)
    }

    /// Merges the last `commits` into what they grew from, as the button on a pull request does.
    pub fn merge(
        &mut self,
        commits: usize,
        (name, email): (&str, &str),
        at: Time,
    ) -> Result<String> {
        let repository = self.open()?;
        let write = || -> gix::Result<ObjectId> {
            let last = repository.head_commit()?;
            let mut merge = last.decode()?.into_owned()?;
            merge.parents = [
                repository.rev_parse_single(format!("HEAD~{commits}").as_str())?.detach(),
                last.id,
            ]
            .into_iter()
            .collect();
            merge.author = gix::actor::Signature {
                name: name.into(),
                email: email.into(),
                time: gix::date::Time::new(at.0, 0),
            };
            merge.committer = merge.author.clone();
            merge.message = "Merge".into();
            Ok(repository.write_object(&merge)?.detach())
        };
        let hash = write().doing("write a merge")?.to_string();
        self.reset(&hash).map(|()| hash)
    }

    /// The hash of a commit's files.
    pub fn tree(&self, commit: &str) -> Result<String> {
        Ok(self
            .open()?
            .rev_parse_single(format!("{commit}^{{tree}}").as_str())
            .doing("find the commit")?
            .to_string())
    }

    fn open(&self) -> Result<gix::Repository> {
        gix::open_opts(&self.path, gix::open::Options::isolated()).doing("open the repository")
    }

    /// Moves the branch to `hash`, as a force-push does.
    pub fn reset(&mut self, hash: &str) -> Result<()> {
        self.head = Some(ObjectId::from_hex(hash.as_bytes()).doing("read the hash")?);
        std::fs::write(self.path.join("refs/heads/main"), format!("{hash}\n"))
            .doing("move the branch")
    }
}
