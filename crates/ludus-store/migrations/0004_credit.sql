-- Which way of weighing a contribution's work follows from. Only the operator can have it weighed in a later way.
ALTER TABLE contributions ADD COLUMN method BIGINT NOT NULL DEFAULT 1;
-- The pull request that brought it in, where that is known.
ALTER TABLE contributions ADD COLUMN pull_number BIGINT;

-- Each file's part in a contribution's work. For older contributions it is worked out from their diffs when it is wanted.
CREATE TABLE contribution_files (
    contribution_id BIGINT PRIMARY KEY REFERENCES contributions,
    files_json TEXT NOT NULL
);

-- Each time that weighing a contribution again changed what it pays.
CREATE TABLE reweighings (
    id {id},
    contribution_id BIGINT NOT NULL REFERENCES contributions,
    at_ts BIGINT NOT NULL,
    former_work BIGINT NOT NULL
);
CREATE INDEX reweighings_by_contribution ON reweighings (contribution_id);

-- When unmerged work was first seen, and the last contribution that was known by then.
ALTER TABLE corpus_documents ADD COLUMN seen_ts BIGINT NOT NULL DEFAULT 0;
ALTER TABLE corpus_documents ADD COLUMN seen_after BIGINT NOT NULL DEFAULT 0;
-- A forge dated its own pull requests. Of the rest, all that is sure is that the last import had seen them.
UPDATE corpus_documents SET seen_ts = at_ts WHERE label LIKE 'pull request #%' AND at_ts IS NOT NULL;
UPDATE corpus_documents SET
    seen_after = (SELECT COALESCE(MAX(id), 0) FROM contributions),
    seen_ts = (SELECT COALESCE(communities.last_import_ts, corpora.added_ts)
               FROM corpora JOIN communities ON communities.id = corpora.community_id WHERE corpora.id = corpus_id)
WHERE label IS NOT NULL AND seen_ts = 0;

-- The flag that has covered a copy, so that it is not raised again once it is dismissed.
ALTER TABLE contribution_copies ADD COLUMN flag_id BIGINT REFERENCES flags;
UPDATE contribution_copies SET flag_id = (
    SELECT MIN(flags.id) FROM flags JOIN rewards ON rewards.id = flags.reward_id
    WHERE flags.kind = 'plagiarism' AND rewards.contribution_id = contribution_copies.contribution_id
);

-- Pairs of accounts that the operator has said are different people. The lower id comes first.
CREATE TABLE dismissed_links (
    first_id BIGINT NOT NULL REFERENCES identities,
    second_id BIGINT NOT NULL REFERENCES identities,
    PRIMARY KEY (first_id, second_id)
);

-- The views of people's work that anyone may see.
CREATE TABLE published_views (
    name TEXT PRIMARY KEY
);
