-- What the review queue needs of a pull request that a forge showed: its terms, its risks and the like.
CREATE TABLE pull_readings (
    topic_id BIGINT PRIMARY KEY REFERENCES forge_topics,
    reading_json TEXT NOT NULL
);

-- Its diff, compressed, for showing it beside another.
CREATE TABLE pull_patches (
    topic_id BIGINT PRIMARY KEY REFERENCES forge_topics,
    zstd {bytes} NOT NULL
);

-- An account's latest public pull requests in other people's repositories.
CREATE TABLE public_records (
    identity_id BIGINT PRIMARY KEY REFERENCES identities,
    fetched_ts BIGINT NOT NULL,
    pulls_json TEXT NOT NULL
);

-- Pull requests that this account opened up to this time add no doubt. It is named by its handle, because someone who
-- has had nothing merged may be in no other table.
CREATE TABLE cleared_records (
    handle TEXT PRIMARY KEY,
    cleared_ts BIGINT NOT NULL
);
