-- Platforms as data. Whatever a platform numbers or names is now unique within its kind (`provider`) and its `host`.
-- A host is spelt as handles spell it, so it is empty for a kind with one host, and for a community's first GitHub host.

-- The hosts that the community has been connected to.
CREATE TABLE platform_hosts (
    id {id},
    provider TEXT NOT NULL,
    host TEXT NOT NULL,
    api_url TEXT NOT NULL,
    UNIQUE (provider, host)
);
INSERT INTO platform_hosts (provider, host, api_url) SELECT 'github', '', github_url FROM instance WHERE github_url IS NOT NULL;

-- The first release does not look for upgrades, but it reads this column in each transaction. So this also stops its nodes.
ALTER TABLE instance DROP COLUMN github_url;

-- Each host is synced by a job of its own.
UPDATE jobs SET kind = 'sync_host', subject = COALESCE((SELECT MIN(id) FROM platform_hosts), 0) WHERE kind = 'sync_github';

-- only: postgres
ALTER TABLE identities
    ADD COLUMN host TEXT NOT NULL DEFAULT '',
    DROP CONSTRAINT identities_provider_stable_id_key,
    ADD UNIQUE (provider, stable_id, host);

ALTER TABLE communities
    ADD COLUMN host TEXT NOT NULL DEFAULT '',
    DROP CONSTRAINT communities_provider_location_key,
    ADD UNIQUE (provider, location, host);

ALTER TABLE forge_notes ADD COLUMN provider TEXT NOT NULL DEFAULT 'github', ADD COLUMN host TEXT NOT NULL DEFAULT '';
ALTER TABLE forge_notes
    ALTER COLUMN provider DROP DEFAULT,
    DROP CONSTRAINT forge_notes_pkey,
    ADD PRIMARY KEY (provider, host, kind, forge_id);

ALTER TABLE forge_targets ADD COLUMN provider TEXT NOT NULL DEFAULT 'github', ADD COLUMN host TEXT NOT NULL DEFAULT '';
ALTER TABLE forge_targets
    ALTER COLUMN provider DROP DEFAULT,
    DROP CONSTRAINT forge_targets_pkey,
    ADD PRIMARY KEY (provider, host, kind, name);

ALTER TABLE webhook_deliveries ADD COLUMN provider TEXT NOT NULL DEFAULT 'github', ADD COLUMN host TEXT NOT NULL DEFAULT '';
ALTER TABLE webhook_deliveries ALTER COLUMN provider DROP DEFAULT;

-- only: sqlite
CREATE TABLE new_identities (
    id {id},
    user_id BIGINT NOT NULL REFERENCES users,
    provider TEXT NOT NULL,
    stable_id TEXT NOT NULL,
    -- The current handle, without its provider and its host.
    name TEXT NOT NULL,
    opened_ts BIGINT,
    verified_ts BIGINT,
    host TEXT NOT NULL DEFAULT '',
    UNIQUE (provider, stable_id, host)
);
INSERT INTO new_identities SELECT *, '' FROM identities;
DROP TABLE identities;
ALTER TABLE new_identities RENAME TO identities;
CREATE INDEX identities_by_user ON identities (user_id);
CREATE INDEX identities_by_name ON identities (name) WHERE name <> stable_id;

CREATE TABLE new_communities (
    id {id},
    domain_id BIGINT NOT NULL REFERENCES domains,
    provider TEXT NOT NULL,
    name TEXT NOT NULL,
    location TEXT NOT NULL,
    -- When the last import that finished began. Until there is one, events are history.
    last_import_ts BIGINT,
    -- The sum of what its contributions brought, which new ones are judged by.
    habits_json TEXT NOT NULL,
    -- For a repository on a forge: the git history that its pull requests were found in.
    same_as BIGINT REFERENCES communities,
    host TEXT NOT NULL DEFAULT '',
    UNIQUE (provider, location, host)
);
INSERT INTO new_communities SELECT *, '' FROM communities;
DROP TABLE communities;
ALTER TABLE new_communities RENAME TO communities;

CREATE TABLE new_forge_notes (
    kind TEXT NOT NULL,
    forge_id BIGINT NOT NULL,
    topic_id BIGINT NOT NULL REFERENCES forge_topics,
    author_id BIGINT NOT NULL REFERENCES identities,
    at_ts BIGINT NOT NULL,
    as_of_ts BIGINT NOT NULL,
    body TEXT NOT NULL,
    provider TEXT NOT NULL,
    host TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (provider, host, kind, forge_id)
);
INSERT INTO new_forge_notes SELECT *, 'github', '' FROM forge_notes;
DROP TABLE forge_notes;
ALTER TABLE new_forge_notes RENAME TO forge_notes;
CREATE INDEX forge_notes_by_topic ON forge_notes (topic_id);
CREATE INDEX forge_notes_by_author ON forge_notes (author_id);

CREATE TABLE new_forge_targets (
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    synced_ts BIGINT,
    provider TEXT NOT NULL,
    host TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (provider, host, kind, name)
);
INSERT INTO new_forge_targets SELECT *, 'github', '' FROM forge_targets;
DROP TABLE forge_targets;
ALTER TABLE new_forge_targets RENAME TO forge_targets;

CREATE TABLE new_webhook_deliveries (
    id {id},
    guid TEXT NOT NULL UNIQUE,
    received_ts BIGINT NOT NULL,
    -- Dropped once it has an outcome.
    body_zstd {bytes},
    outcome TEXT,
    provider TEXT NOT NULL,
    host TEXT NOT NULL DEFAULT ''
);
INSERT INTO new_webhook_deliveries SELECT *, 'github', '' FROM webhook_deliveries;
DROP TABLE webhook_deliveries;
ALTER TABLE new_webhook_deliveries RENAME TO webhook_deliveries;
-- only: end

-- The pull request that a paid review is of. Until now, only the key of the review's event said so.
CREATE TABLE forge_reviews (
    contribution_id BIGINT PRIMARY KEY REFERENCES contributions,
    topic_id BIGINT NOT NULL REFERENCES forge_topics
);
INSERT INTO forge_reviews (contribution_id, topic_id)
SELECT e.contribution_id, n.topic_id FROM (SELECT DISTINCT topic_id, author_id FROM forge_notes) AS n
JOIN processed_events e ON e.event_key = 'github:review:' || n.topic_id || ':' || n.author_id;

-- The member names that their holders picked themselves, and that an imported table therefore does not add to.
CREATE TABLE chosen_names (
    identity_id BIGINT PRIMARY KEY REFERENCES identities
);
-- Such a name was added to a person who had another account from the start. One that has rows from a table already keeps them.
INSERT INTO chosen_names (identity_id)
SELECT own.id FROM identities own JOIN identities earlier ON earlier.user_id = own.user_id AND earlier.id < own.id
WHERE own.provider = 'member' AND NOT EXISTS (SELECT 1 FROM identity_links WHERE identity_id IN (own.id, earlier.id))
EXCEPT SELECT identity_id FROM forecasts
EXCEPT SELECT identity_id FROM activities JOIN communities c ON c.id = community_id
       WHERE c.provider = 'member' AND c.location NOT LIKE 'ludus:claims/%';
