-- Confidential reports. The ledger has no word of them, and their numbers are random.
CREATE TABLE reports (
    id BIGINT PRIMARY KEY,
    -- The first of the reports of the same thing.
    first_id BIGINT NOT NULL,
    domain_id BIGINT NOT NULL REFERENCES domains,
    reporter_id BIGINT NOT NULL REFERENCES users,
    subject_id BIGINT NOT NULL REFERENCES users,
    named TEXT NOT NULL,
    ground TEXT NOT NULL,
    statement TEXT NOT NULL,
    about TEXT,
    status TEXT NOT NULL,
    filed_ts BIGINT NOT NULL,
    closed_ts BIGINT,
    outcome TEXT,
    act_id BIGINT REFERENCES official_acts
);
CREATE INDEX reports_by_subject ON reports (subject_id);
CREATE INDEX reports_by_reporter ON reports (reporter_id);
CREATE INDEX reports_by_first ON reports (first_id);
CREATE INDEX reports_by_status ON reports (status);

-- A copy of each text that an act or a report rests on, so that editing or deleting the original destroys no evidence.
CREATE TABLE citations (
    id {id},
    act_id BIGINT REFERENCES official_acts,
    report_id BIGINT REFERENCES reports,
    text_id TEXT NOT NULL,
    author_id BIGINT REFERENCES users,
    at_ts BIGINT NOT NULL,
    community TEXT NOT NULL,
    text TEXT NOT NULL
);
CREATE INDEX citations_by_act ON citations (act_id);
CREATE INDEX citations_by_report ON citations (report_id);

-- What the person whom an act is against has said about it in private.
CREATE TABLE act_answers (
    id {id},
    act_id BIGINT NOT NULL REFERENCES official_acts,
    by_link BOOLEAN NOT NULL,
    text TEXT NOT NULL,
    at_ts BIGINT NOT NULL
);
CREATE INDEX act_answers_by_act ON act_answers (act_id);

-- What moderators note for one another about a person.
CREATE TABLE moderator_notes (
    id {id},
    domain_id BIGINT NOT NULL REFERENCES domains,
    subject_id BIGINT NOT NULL REFERENCES users,
    author_id BIGINT NOT NULL REFERENCES users,
    text TEXT NOT NULL,
    at_ts BIGINT NOT NULL
);
CREATE INDEX moderator_notes_by_subject ON moderator_notes (subject_id);

-- Whom each person deals with in a domain, as of the last analysis.
CREATE TABLE circle_memberships (
    domain_id BIGINT NOT NULL REFERENCES domains,
    user_id BIGINT NOT NULL REFERENCES users,
    -- Where they are most active.
    community_id BIGINT NOT NULL REFERENCES communities,
    circle BIGINT,
    -- How many people they have helped.
    helped BIGINT NOT NULL,
    -- How often they have civilly answered someone in another circle.
    crossings BIGINT NOT NULL,
    PRIMARY KEY (domain_id, user_id)
);

-- How many people a cluster had when it was last found, so that acts against them can be counted after it has dissolved.
ALTER TABLE meme_clusters ADD COLUMN people BIGINT NOT NULL DEFAULT 0;
UPDATE meme_clusters SET people = (SELECT COUNT(*) FROM cluster_memberships WHERE cluster_id = meme_clusters.id);

-- Circles, and what each forecast is held against, come from an analysis.
INSERT INTO jobs (kind, subject, due_ts, run_ts, attempts)
SELECT 'analyze_forums', 0, 0, 0, 0 FROM instance
WHERE EXISTS (SELECT 1 FROM communities) AND NOT EXISTS (SELECT 1 FROM jobs WHERE kind = 'analyze_forums');
