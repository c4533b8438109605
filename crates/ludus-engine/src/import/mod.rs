//! Imports whatever the operator names, by handing each source to the crate that reads its kind.

mod sources;

pub use ludus_kernel::imports::ImportReport;
pub use sources::Sources;
pub(crate) use sources::Stamp;

use ludus_forum::forum::Filter;
use ludus_kernel::{Actor, Resource, Result, Spec};
use ludus_rules::activity::Span;
use ludus_rules::work::METHOD;
use ludus_work::malice::Scope;
use ludus_work::{attribution, commits, malice};

use crate::Engine;

const IMPORT: Spec = Spec::command("import", "").for_operator();

#[derive(Clone, Copy, Default)]
pub struct ImportOptions<'a> {
    /// Count every commit on its own date, even one that an earlier import should have seen.
    pub as_history: bool,
    /// With any `owner/name` here, the events of other repositories are skipped.
    pub repositories: &'a [String],
    /// Its dates hold for every kind of source, and the rest for forums.
    pub filter: Filter<'a>,
    /// Pass over a forum's file that has been imported to its end before.
    pub only_new: bool,
}

impl ImportOptions<'_> {
    fn span(&self) -> Result<Span> {
        Ok(Span::new(self.filter.since, self.filter.until)?)
    }
}

/// Imports the sources as the operator. `progress` gets the number of commits or rows just dealt with.
pub(crate) fn import(
    engine: &Engine,
    sources: Sources,
    options: ImportOptions,
    progress: &dyn Fn(u64),
) -> Result<ImportReport> {
    engine.refuse_demo()?;
    import_unguarded(engine, sources, options, progress)
}

/// Like [`import`], but also into a demo, which is filled this way.
pub(crate) fn import_unguarded(
    engine: &Engine,
    sources: Sources,
    options: ImportOptions,
    progress: &dyn Fn(u64),
) -> Result<ImportReport> {
    let span = options.span()?;
    engine.run_due_jobs()?;
    engine.read(Actor::Operator, |cx| cx.authorize(&IMPORT, &Resource::Community))?;
    let repositories = || {
        engine.read(Actor::Operator, |cx| {
            Ok(cx.tx.communities()?.iter().filter(|one| one.provider.has_repositories()).count())
        })
    };
    let mut report = ImportReport::default();
    let before = repositories()?;
    // An empty repository must not count as imported, or its first commits would seem backdated.
    for (repository, history) in
        sources.repositories.into_iter().filter(|(_, history)| !history.commits.is_empty())
    {
        report.absorb(commits::import_repository(
            engine,
            &repository,
            history,
            options.as_history,
            span,
            progress,
        )?);
    }
    report.warnings = sources.warnings;
    for file in sources.files {
        report.absorb(sources::import_file(engine, file, &sources.hints, options, progress)?);
    }
    engine.write(Actor::System, attribution::honour_waiting)?;
    engine.run_due_jobs()?;
    // A new repository may be where older work was copied from.
    report.open_flags = malice::examine(
        engine,
        if repositories()? > before { Scope::Everything } else { Scope::Unexamined },
    )?
    .open_flags;
    report.weighed_earlier =
        engine.read(Actor::Operator, |cx| Ok(cx.tx.commits_weighed_before(METHOD)?))?;
    engine.publish()?;
    Ok(report)
}
