-- One text for SQLite and PostgreSQL: {id} and {bytes} stand for the types that they spell differently.
-- A column ending in _ts is seconds since 1970. Amounts are in hundredths, and work in thousandths.

CREATE TABLE instance (
    id BIGINT PRIMARY KEY CHECK (id = 1),
    name TEXT NOT NULL,
    -- Where the site was last served, for links.
    public_url TEXT NOT NULL,
    -- Names the ledger and the community in everything that is signed.
    origin TEXT NOT NULL,
    -- The secret half of the ledger's key.
    ledger_seed TEXT NOT NULL,
    -- The address of the GitHub API that it syncs with.
    github_url TEXT,
    demo BOOLEAN NOT NULL,
    clock_offset BIGINT NOT NULL CHECK (demo OR clock_offset = 0),
    created_ts BIGINT NOT NULL
);

CREATE TABLE policy_snapshots (
    id BIGINT PRIMARY KEY,
    source TEXT NOT NULL,
    applied_ts BIGINT NOT NULL
);

-- People

CREATE TABLE users (
    id {id},
    kind TEXT NOT NULL CHECK (kind IN ('person', 'bot')),
    -- The member handle if there is one, and otherwise the first account's.
    handle TEXT NOT NULL,
    display_name TEXT NOT NULL,
    created_ts BIGINT NOT NULL,
    joined_ts BIGINT,
    -- Set while their account is linked to someone else.
    merged_into BIGINT REFERENCES users
);
CREATE INDEX users_by_owner ON users (merged_into) WHERE merged_into IS NOT NULL;
CREATE INDEX users_joined ON users (id) WHERE joined_ts IS NOT NULL;

CREATE TABLE identities (
    id {id},
    user_id BIGINT NOT NULL REFERENCES users,
    provider TEXT NOT NULL,
    stable_id TEXT NOT NULL,
    -- The current handle, without its provider.
    name TEXT NOT NULL,
    opened_ts BIGINT,
    verified_ts BIGINT,
    UNIQUE (provider, stable_id)
);
CREATE INDEX identities_by_user ON identities (user_id);
CREATE INDEX identities_by_name ON identities (name) WHERE name <> stable_id;

CREATE TABLE identity_links (
    id {id},
    identity_id BIGINT NOT NULL REFERENCES identities,
    from_user_id BIGINT NOT NULL REFERENCES users,
    to_user_id BIGINT NOT NULL REFERENCES users,
    linked_ts BIGINT NOT NULL,
    undone_ts BIGINT
);
CREATE INDEX identity_links_by_identity ON identity_links (identity_id);

-- What entries, rewards and grants add up to, kept for listings.
CREATE TABLE profiles (
    user_id BIGINT PRIMARY KEY REFERENCES users,
    xp BIGINT NOT NULL DEFAULT 0,
    crystals BIGINT NOT NULL DEFAULT 0,
    lumens BIGINT NOT NULL DEFAULT 0,
    contributions BIGINT NOT NULL DEFAULT 0,
    stellar BIGINT NOT NULL DEFAULT 0,
    -- Where that score comes from. Null for someone who has none.
    stellar_json TEXT,
    trust_tier BIGINT NOT NULL DEFAULT 0 CHECK (trust_tier BETWEEN 0 AND 3),
    reward_suppressed BOOLEAN NOT NULL DEFAULT FALSE,
    suppressed_until_ts BIGINT,
    suppression_reason TEXT,
    -- From then on the tier and suppression above may be out of date.
    stale_ts BIGINT
);
CREATE INDEX profiles_by_xp ON profiles (xp DESC, user_id);
CREATE INDEX profiles_on_leaderboard ON profiles (xp DESC, user_id) WHERE trust_tier > 0;
CREATE INDEX profiles_with_stellar ON profiles (user_id) WHERE stellar_json IS NOT NULL;
CREATE INDEX profiles_of_masters ON profiles (user_id) WHERE trust_tier >= 3;
CREATE INDEX profiles_by_staleness ON profiles (stale_ts) WHERE stale_ts IS NOT NULL;

CREATE TABLE tokens (
    id {id},
    kind TEXT NOT NULL,
    -- Null for the operator.
    user_id BIGINT REFERENCES users,
    hash TEXT NOT NULL UNIQUE,
    label TEXT NOT NULL,
    created_ts BIGINT NOT NULL,
    expires_ts BIGINT,
    revoked_ts BIGINT
);
CREATE INDEX tokens_by_user ON tokens (user_id);

CREATE TABLE signing_keys (
    id {id},
    -- Null for a builder that the community trusts.
    user_id BIGINT REFERENCES users,
    label TEXT NOT NULL,
    fingerprint TEXT NOT NULL UNIQUE,
    public_key TEXT NOT NULL,
    added_ts BIGINT NOT NULL,
    revoked_ts BIGINT
);
CREATE INDEX signing_keys_by_user ON signing_keys (user_id);

-- The primary key is what makes a signed command work once.
CREATE TABLE command_nonces (
    key_id BIGINT NOT NULL REFERENCES signing_keys,
    nonce TEXT NOT NULL,
    signed_ts BIGINT NOT NULL,
    PRIMARY KEY (key_id, nonce)
);

-- Activity

CREATE TABLE domains (
    id {id},
    name TEXT NOT NULL UNIQUE,
    -- Seconds by which its newest activity was older than its import. Evidence ages from that activity.
    archive_lag BIGINT NOT NULL DEFAULT 0,
    -- What the last analysis found. Null where there is no forum.
    survey_json TEXT
);

CREATE TABLE communities (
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
    UNIQUE (provider, location)
);

CREATE TABLE contributions (
    id {id},
    community_id BIGINT NOT NULL REFERENCES communities,
    kind TEXT NOT NULL,
    event_key TEXT NOT NULL,
    reference TEXT NOT NULL,
    title TEXT NOT NULL,
    message TEXT NOT NULL,
    author_identity_id BIGINT NOT NULL REFERENCES identities,
    committer TEXT,
    signing_key TEXT,
    at_ts BIGINT NOT NULL,
    counted_ts BIGINT NOT NULL,
    work BIGINT NOT NULL CHECK (work >= 0),
    netted_work BIGINT NOT NULL CHECK (netted_work BETWEEN 0 AND work),
    weight_json TEXT NOT NULL,
    patch_id TEXT,
    surroundings BIGINT,
    reverts_id BIGINT REFERENCES contributions,
    reverted BOOLEAN NOT NULL,
    malice_score DOUBLE PRECISION CHECK (malice_score BETWEEN 0 AND 1),
    malice_reasons_json TEXT NOT NULL,
    traits_json TEXT NOT NULL,
    -- Its project's habits just before it.
    habits_json TEXT NOT NULL,
    low_quality BOOLEAN NOT NULL,
    hints_json TEXT NOT NULL,
    -- It has been looked up among other people's code.
    examined BOOLEAN NOT NULL
);
CREATE INDEX contributions_to_examine ON contributions (id) WHERE NOT examined;
CREATE INDEX contributions_by_community ON contributions (community_id);
CREATE INDEX contributions_by_author ON contributions (author_identity_id, counted_ts);
CREATE INDEX contributions_by_patch ON contributions (patch_id);

-- The primary key is what makes an event pay once.
CREATE TABLE processed_events (
    event_key TEXT PRIMARY KEY,
    contribution_id BIGINT NOT NULL REFERENCES contributions,
    reference TEXT NOT NULL,
    tree TEXT,
    merge_commit TEXT,
    -- A handle, which need not be anyone's account.
    merged_by TEXT,
    seen_ts BIGINT NOT NULL
);
CREATE INDEX processed_events_by_reference ON processed_events (reference);
CREATE INDEX processed_events_by_merge ON processed_events (merge_commit) WHERE merge_commit IS NOT NULL;

CREATE TABLE contribution_traces (
    contribution_id BIGINT PRIMARY KEY REFERENCES contributions,
    lines {bytes} NOT NULL
);

-- Kept from the import on, so that a force-push destroys no evidence.
CREATE TABLE contribution_patches (
    contribution_id BIGINT PRIMARY KEY REFERENCES contributions,
    complete BOOLEAN NOT NULL,
    zstd {bytes} NOT NULL
);

-- The prints of one file's new code.
CREATE TABLE contribution_prints (
    contribution_id BIGINT NOT NULL REFERENCES contributions,
    path TEXT NOT NULL,
    prints {bytes} NOT NULL
);
CREATE INDEX contribution_prints_by_contribution ON contribution_prints (contribution_id);

-- Matches with other people's code, as they were found.
CREATE TABLE contribution_copies (
    contribution_id BIGINT PRIMARY KEY REFERENCES contributions,
    copies_json TEXT NOT NULL
);

-- Code that is compared against and never paid for.
CREATE TABLE corpora (
    id {id},
    name TEXT NOT NULL,
    location TEXT NOT NULL,
    -- Set for the unmerged work of an imported repository.
    community_id BIGINT UNIQUE REFERENCES communities,
    added_ts BIGINT NOT NULL
);

CREATE TABLE corpus_documents (
    id {id},
    corpus_id BIGINT NOT NULL REFERENCES corpora,
    -- For unmerged work: its commit, its pull request or branch, and its date.
    reference TEXT,
    label TEXT,
    at_ts BIGINT,
    path TEXT NOT NULL,
    authors_json TEXT NOT NULL,
    prints {bytes} NOT NULL,
    lines_zstd {bytes} NOT NULL
);
CREATE INDEX corpus_documents_by_corpus ON corpus_documents (corpus_id, reference);

CREATE TABLE builds (
    id {id},
    key_id BIGINT NOT NULL REFERENCES signing_keys,
    reference TEXT NOT NULL,
    tree TEXT NOT NULL,
    -- Null until its commit is imported.
    contribution_id BIGINT REFERENCES contributions,
    status TEXT NOT NULL,
    envelope_json TEXT NOT NULL,
    log TEXT NOT NULL,
    recorded_ts BIGINT NOT NULL,
    UNIQUE (key_id, reference, tree)
);
CREATE INDEX builds_by_contribution ON builds (contribution_id);
CREATE INDEX builds_by_status ON builds (status);

CREATE TABLE reward_claims (
    user_id BIGINT NOT NULL REFERENCES users,
    reference TEXT NOT NULL,
    claimed_ts BIGINT NOT NULL,
    -- Until its commit is imported as that person's.
    waiting BOOLEAN NOT NULL,
    PRIMARY KEY (user_id, reference)
);
CREATE INDEX reward_claims_waiting ON reward_claims (reference) WHERE waiting;

-- The court

CREATE TABLE disputes (
    id {id},
    accused_id BIGINT NOT NULL REFERENCES users,
    accused_identity_id BIGINT NOT NULL REFERENCES identities,
    -- Null when no person brought it.
    accuser_id BIGINT REFERENCES users CHECK (accuser_id <> accused_id),
    -- Null when it is about how a juror has voted.
    contribution_id BIGINT REFERENCES contributions,
    policy_snapshot_id BIGINT NOT NULL REFERENCES policy_snapshots,
    charge TEXT NOT NULL,
    statement TEXT NOT NULL,
    evidence_json TEXT NOT NULL,
    malice_score DOUBLE PRECISION,
    status TEXT NOT NULL
        CHECK (status IN ('pending', 'under_review', 'guilty', 'innocent', 'appealed', 'dismissed')),
    draw_secret TEXT NOT NULL,
    name_key TEXT NOT NULL,
    filed_ts BIGINT NOT NULL,
    notice_ts BIGINT CHECK (notice_ts IS NOT NULL OR status IN ('pending', 'dismissed')),
    defence_deadline_ts BIGINT,
    defence TEXT,
    defence_ts BIGINT,
    waiting_since_ts BIGINT,
    waiting_reason TEXT,
    penalty_json TEXT,
    penalty_applied BOOLEAN NOT NULL CHECK (NOT penalty_applied OR status IN ('guilty', 'appealed')),
    appeal_deadline_ts BIGINT,
    ending TEXT,
    ended_ts BIGINT
);
CREATE UNIQUE INDEX one_open_dispute_per_contribution ON disputes (contribution_id) WHERE ending IS NULL;
CREATE INDEX disputes_by_contribution ON disputes (contribution_id);
CREATE INDEX disputes_by_accused ON disputes (accused_id);
CREATE INDEX disputes_by_accuser ON disputes (accuser_id);

CREATE TABLE dispute_events (
    id {id},
    dispute_id BIGINT NOT NULL REFERENCES disputes,
    at_ts BIGINT NOT NULL,
    text TEXT NOT NULL
);
CREATE INDEX dispute_events_by_dispute ON dispute_events (dispute_id);

CREATE TABLE dispute_pool (
    dispute_id BIGINT NOT NULL REFERENCES disputes,
    stage TEXT NOT NULL,
    user_id BIGINT NOT NULL REFERENCES users,
    frozen_ts BIGINT NOT NULL,
    PRIMARY KEY (dispute_id, stage, user_id)
);

-- The people in a pool who share a collegium or a bloc.
CREATE TABLE dispute_groups (
    dispute_id BIGINT NOT NULL REFERENCES disputes,
    stage TEXT NOT NULL,
    groups_json TEXT NOT NULL,
    PRIMARY KEY (dispute_id, stage)
);

CREATE TABLE dispute_nonces (
    id {id},
    dispute_id BIGINT NOT NULL REFERENCES disputes,
    stage TEXT NOT NULL,
    user_id BIGINT NOT NULL REFERENCES users,
    nonce TEXT NOT NULL,
    UNIQUE (dispute_id, stage, user_id)
);

CREATE TABLE dispute_panels (
    id {id},
    dispute_id BIGINT NOT NULL REFERENCES disputes,
    stage TEXT NOT NULL,
    kind TEXT NOT NULL,
    seats BIGINT NOT NULL,
    collaborators BIGINT NOT NULL,
    opened_ts BIGINT NOT NULL,
    closed_ts BIGINT,
    outcome TEXT
);
CREATE INDEX dispute_panels_by_dispute ON dispute_panels (dispute_id);
CREATE UNIQUE INDEX one_sitting_panel ON dispute_panels (dispute_id) WHERE closed_ts IS NULL;

CREATE TABLE dispute_picks (
    id {id},
    panel_id BIGINT NOT NULL REFERENCES dispute_panels,
    pick_json TEXT NOT NULL
);
CREATE INDEX dispute_picks_by_panel ON dispute_picks (panel_id);

CREATE TABLE dispute_jury (
    dispute_id BIGINT NOT NULL REFERENCES disputes,
    panel_id BIGINT NOT NULL REFERENCES dispute_panels,
    seat BIGINT NOT NULL,
    user_id BIGINT NOT NULL REFERENCES users,
    replacement BOOLEAN NOT NULL,
    state TEXT NOT NULL,
    deadline_ts BIGINT NOT NULL,
    -- When its holder is due a reminder. Null once they have had it.
    reminder_ts BIGINT,
    PRIMARY KEY (panel_id, user_id),
    UNIQUE (panel_id, seat, replacement)
);
CREATE UNIQUE INDEX one_seat_per_juror ON dispute_jury (dispute_id, user_id) WHERE state <> 'excused';
CREATE INDEX dispute_jury_by_dispute ON dispute_jury (dispute_id);
CREATE INDEX dispute_jury_by_user ON dispute_jury (user_id);

CREATE TABLE dispute_votes (
    dispute_id BIGINT NOT NULL REFERENCES disputes,
    panel_id BIGINT NOT NULL,
    seat BIGINT NOT NULL,
    user_id BIGINT NOT NULL,
    verdict TEXT NOT NULL CHECK (verdict IN ('guilty', 'innocent')),
    rationale TEXT NOT NULL,
    cast_ts BIGINT NOT NULL,
    seal TEXT NOT NULL,
    PRIMARY KEY (dispute_id, user_id),
    UNIQUE (panel_id, seat),
    FOREIGN KEY (panel_id, user_id) REFERENCES dispute_jury (panel_id, user_id)
);
CREATE INDEX dispute_votes_by_user ON dispute_votes (user_id);

CREATE TABLE jury_dues (
    user_id BIGINT NOT NULL REFERENCES users,
    dispute_id BIGINT NOT NULL REFERENCES disputes,
    lumens BIGINT NOT NULL,
    batched BOOLEAN NOT NULL,
    paid BOOLEAN NOT NULL,
    PRIMARY KEY (user_id, dispute_id)
);
CREATE INDEX jury_dues_unpaid ON jury_dues (dispute_id) WHERE NOT paid;

-- As of the last review.
CREATE TABLE juror_records (
    user_id BIGINT PRIMARY KEY REFERENCES users,
    ballots BIGINT NOT NULL,
    reliability DOUBLE PRECISION NOT NULL,
    low DOUBLE PRECISION NOT NULL,
    high DOUBLE PRECISION NOT NULL,
    bloc BIGINT,
    reviewed_ts BIGINT NOT NULL
);

-- Rewards, entries and grants

CREATE TABLE flags (
    id {id},
    kind TEXT NOT NULL,
    -- Null for a group, which is in flag_people.
    user_id BIGINT REFERENCES users,
    -- No foreign key, because rewards point back here.
    reward_id BIGINT,
    score DOUBLE PRECISION NOT NULL CHECK (score BETWEEN 0 AND 1),
    reasons_json TEXT NOT NULL,
    status TEXT NOT NULL,
    policy_snapshot_id BIGINT NOT NULL REFERENCES policy_snapshots,
    raised_ts BIGINT NOT NULL,
    appeal TEXT,
    lapses_ts BIGINT,
    dispute_id BIGINT REFERENCES disputes,
    closing_note TEXT,
    priority BIGINT NOT NULL,
    UNIQUE (reward_id, kind)
);
CREATE INDEX flags_by_user ON flags (user_id);
CREATE INDEX flags_by_status ON flags (status);

-- Commits that change nothing, or next to nothing. A re-landed one has no contribution of its own.
CREATE TABLE hollow_events (
    event_key TEXT PRIMARY KEY,
    reference TEXT NOT NULL,
    contribution_id BIGINT NOT NULL REFERENCES contributions,
    identity_id BIGINT NOT NULL REFERENCES identities,
    at_ts BIGINT NOT NULL,
    kind TEXT NOT NULL,
    shape BIGINT NOT NULL,
    flag_id BIGINT REFERENCES flags
);
CREATE INDEX hollow_events_by_author ON hollow_events (identity_id, at_ts);

CREATE TABLE rewards (
    id {id},
    contribution_id BIGINT NOT NULL REFERENCES contributions,
    identity_id BIGINT NOT NULL REFERENCES identities,
    user_id BIGINT NOT NULL REFERENCES users,
    attribution TEXT NOT NULL CHECK (attribution IN ('verified', 'claimed')),
    policy_snapshot_id BIGINT NOT NULL REFERENCES policy_snapshots,
    tier BIGINT NOT NULL,
    dev_rank TEXT,
    sharers BIGINT NOT NULL,
    at_ts BIGINT NOT NULL,
    counted_ts BIGINT NOT NULL,
    seen_ts BIGINT NOT NULL,
    built_ts BIGINT,
    flag_id BIGINT REFERENCES flags,
    superseded_by BIGINT REFERENCES contributions,
    disowned_ts BIGINT,
    forfeited_by BIGINT REFERENCES disputes,
    withheld_by BIGINT REFERENCES disputes,
    build_withheld_by BIGINT REFERENCES disputes,
    snapshot_json TEXT,
    UNIQUE (contribution_id, identity_id)
);
CREATE INDEX rewards_by_user ON rewards (user_id, counted_ts);
CREATE INDEX rewards_by_flag ON rewards (flag_id) WHERE flag_id IS NOT NULL;
CREATE INDEX rewards_superseded ON rewards (superseded_by) WHERE superseded_by IS NOT NULL;
CREATE INDEX rewards_with_builds ON rewards (user_id) WHERE built_ts IS NOT NULL;

CREATE TABLE entries (
    id {id},
    user_id BIGINT NOT NULL REFERENCES users,
    counterparty TEXT NOT NULL,
    currency TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount <> 0),
    cause TEXT NOT NULL,
    reward_id BIGINT REFERENCES rewards,
    dispute_id BIGINT REFERENCES disputes,
    effective_ts BIGINT NOT NULL,
    recorded_ts BIGINT NOT NULL
);
CREATE INDEX entries_by_user ON entries (user_id, currency, effective_ts);
CREATE INDEX entries_by_reward ON entries (reward_id);
CREATE UNIQUE INDEX one_slash_per_dispute ON entries (dispute_id, user_id, currency) WHERE cause = 'slash';
CREATE UNIQUE INDEX one_bounty_per_dispute ON entries (dispute_id, currency) WHERE cause = 'bounty';

CREATE TABLE grants (
    id {id},
    user_id BIGINT NOT NULL REFERENCES users,
    kind TEXT NOT NULL,
    scope TEXT NOT NULL,
    granted_by BIGINT REFERENCES users,
    reason TEXT NOT NULL,
    dispute_id BIGINT REFERENCES disputes,
    policy_snapshot_id BIGINT NOT NULL REFERENCES policy_snapshots,
    from_ts BIGINT NOT NULL,
    until_ts BIGINT,
    ended_ts BIGINT,
    annulled BOOLEAN NOT NULL,
    -- Whom it was given to, where a link has since passed it on.
    linked_from BIGINT REFERENCES users
);
CREATE INDEX grants_by_user ON grants (user_id);
CREATE INDEX grants_by_giver ON grants (granted_by);
CREATE INDEX grants_by_kind ON grants (kind, scope);
CREATE INDEX grants_by_link ON grants (linked_from) WHERE linked_from IS NOT NULL;

CREATE TABLE transfers (
    id {id},
    sender_id BIGINT NOT NULL REFERENCES users,
    recipient_id BIGINT NOT NULL REFERENCES users CHECK (recipient_id <> sender_id),
    lumens BIGINT NOT NULL CHECK (lumens > 0),
    recalled BIGINT NOT NULL CHECK (recalled BETWEEN 0 AND lumens),
    note TEXT,
    sent_ts BIGINT NOT NULL
);
CREATE INDEX transfers_by_sender ON transfers (sender_id);
CREATE INDEX transfers_by_recipient ON transfers (recipient_id);

CREATE TABLE peer_reviews (
    id {id},
    contribution_id BIGINT NOT NULL REFERENCES contributions,
    reviewer_id BIGINT NOT NULL REFERENCES users,
    statement TEXT NOT NULL,
    given_ts BIGINT NOT NULL,
    UNIQUE (contribution_id, reviewer_id)
);

-- Collegia, contests and companions

CREATE TABLE collegia (
    id {id},
    name TEXT NOT NULL UNIQUE,
    charter TEXT NOT NULL,
    public_log BOOLEAN NOT NULL,
    created_ts BIGINT NOT NULL,
    dissolved_ts BIGINT
);

CREATE TABLE collegium_invitations (
    collegium_id BIGINT NOT NULL REFERENCES collegia,
    user_id BIGINT NOT NULL REFERENCES users,
    expires_ts BIGINT NOT NULL,
    PRIMARY KEY (collegium_id, user_id)
);

CREATE TABLE arenas (
    id {id},
    name TEXT NOT NULL UNIQUE,
    description TEXT NOT NULL,
    ranked BOOLEAN NOT NULL,
    repositories_json TEXT NOT NULL,
    prizes_json TEXT NOT NULL,
    policy_snapshot_id BIGINT NOT NULL REFERENCES policy_snapshots,
    starts_ts BIGINT NOT NULL,
    ends_ts BIGINT NOT NULL CHECK (ends_ts > starts_ts),
    closed_ts BIGINT,
    final_ts BIGINT,
    cancelled_ts BIGINT
);

-- Its results are filled in when the arena closes, and again when it is final.
CREATE TABLE arena_entrants (
    arena_id BIGINT NOT NULL REFERENCES arenas,
    user_id BIGINT NOT NULL REFERENCES users,
    score BIGINT NOT NULL,
    contributions BIGINT NOT NULL,
    stellar BIGINT NOT NULL,
    disqualified BOOLEAN NOT NULL,
    PRIMARY KEY (arena_id, user_id)
);

CREATE TABLE quests (
    id {id},
    setter_id BIGINT NOT NULL REFERENCES users,
    title TEXT NOT NULL,
    goal TEXT NOT NULL,
    target BIGINT NOT NULL,
    community_id BIGINT REFERENCES communities,
    lumens BIGINT NOT NULL,
    places BIGINT NOT NULL,
    policy_snapshot_id BIGINT NOT NULL REFERENCES policy_snapshots,
    set_ts BIGINT NOT NULL,
    deadline_ts BIGINT NOT NULL,
    ended_ts BIGINT
);
CREATE INDEX quests_by_setter ON quests (setter_id);
CREATE INDEX quests_open ON quests (id) WHERE ended_ts IS NULL;

-- Those that are held are the escrow.
CREATE TABLE awards (
    id {id},
    user_id BIGINT NOT NULL REFERENCES users,
    contest TEXT NOT NULL,
    offered BIGINT NOT NULL,
    stellar_multiplier DOUBLE PRECISION,
    lumens BIGINT NOT NULL CHECK (lumens >= 0),
    status TEXT NOT NULL CHECK (status IN ('held', 'paid', 'void')),
    won_ts BIGINT NOT NULL,
    held_until_ts BIGINT NOT NULL
);
CREATE UNIQUE INDEX one_award_per_contest ON awards (contest, user_id) WHERE status <> 'void';
CREATE INDEX awards_by_contest ON awards (contest);
CREATE INDEX awards_by_user ON awards (user_id);

CREATE TABLE companions (
    user_id BIGINT PRIMARY KEY REFERENCES users,
    name TEXT NOT NULL,
    owned_json TEXT NOT NULL,
    worn_json TEXT NOT NULL
);

-- Forges

CREATE TABLE forge_accounts (
    identity_id BIGINT PRIMARY KEY REFERENCES identities,
    -- When its login was last known to be the identity's name.
    named_ts BIGINT NOT NULL,
    bot BOOLEAN NOT NULL,
    -- It has had a follower or a star. Null while that is unknown.
    noticed BOOLEAN,
    fetched_ts BIGINT
);

-- Pull requests and issues.
CREATE TABLE forge_topics (
    id {id},
    community_id BIGINT NOT NULL REFERENCES communities,
    number BIGINT NOT NULL,
    author_id BIGINT REFERENCES identities,
    facts_json TEXT NOT NULL,
    head TEXT,
    -- When it was merged into the main line.
    merged_ts BIGINT,
    -- The forge knows more of it than has been fetched.
    due BOOLEAN NOT NULL,
    diff_json TEXT,
    -- The same for a change and its revert.
    change_id TEXT,
    cancelled_work BIGINT NOT NULL,
    void BOOLEAN NOT NULL,
    green_checks_json TEXT NOT NULL,
    -- The commit that a check run was last posted for.
    reported_head TEXT,
    contribution_id BIGINT UNIQUE REFERENCES contributions,
    UNIQUE (community_id, number)
);
CREATE INDEX forge_topics_by_author ON forge_topics (author_id);
CREATE INDEX forge_topics_by_head ON forge_topics (head);
CREATE INDEX forge_topics_by_change ON forge_topics (change_id);
CREATE INDEX forge_topics_due ON forge_topics (community_id, id) WHERE due;

CREATE TABLE forge_traces (
    topic_id BIGINT PRIMARY KEY REFERENCES forge_topics,
    lines {bytes} NOT NULL
);

-- A pull request's commits as the forge lists them. A rebase keeps the date and the title.
CREATE TABLE forge_commits (
    topic_id BIGINT NOT NULL REFERENCES forge_topics,
    reference TEXT NOT NULL,
    at_ts BIGINT NOT NULL,
    title TEXT NOT NULL,
    PRIMARY KEY (topic_id, reference)
);
CREATE INDEX forge_commits_by_time ON forge_commits (at_ts);
CREATE INDEX contributions_by_time ON contributions (at_ts);

-- Which pull request an imported commit came in: the first merged, if several hold it.
CREATE TABLE forge_landings (
    contribution_id BIGINT PRIMARY KEY REFERENCES contributions,
    topic_id BIGINT NOT NULL REFERENCES forge_topics
);

-- Reviews and comments.
CREATE TABLE forge_notes (
    kind TEXT NOT NULL,
    forge_id BIGINT NOT NULL,
    topic_id BIGINT NOT NULL REFERENCES forge_topics,
    author_id BIGINT NOT NULL REFERENCES identities,
    at_ts BIGINT NOT NULL,
    as_of_ts BIGINT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (kind, forge_id)
);
CREATE INDEX forge_notes_by_topic ON forge_notes (topic_id);
CREATE INDEX forge_notes_by_author ON forge_notes (author_id);

-- What `serve` syncs again.
CREATE TABLE forge_targets (
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    synced_ts BIGINT,
    PRIMARY KEY (kind, name)
);

-- How far each of a repository's listings has been read.
CREATE TABLE forge_cursors (
    community_id BIGINT NOT NULL REFERENCES communities,
    listing TEXT NOT NULL,
    etag TEXT,
    newest_ts BIGINT NOT NULL,
    PRIMARY KEY (community_id, listing)
);

CREATE TABLE webhook_deliveries (
    id {id},
    guid TEXT NOT NULL UNIQUE,
    received_ts BIGINT NOT NULL,
    -- Dropped once it has an outcome.
    body_zstd {bytes},
    outcome TEXT
);

-- The lines of an imported VOUCHED.td.
CREATE TABLE vouch_listings (
    platform TEXT NOT NULL,
    name TEXT NOT NULL,
    denounced BOOLEAN NOT NULL,
    details TEXT NOT NULL,
    -- Set once, so that a later owner of the name inherits nothing.
    identity_id BIGINT REFERENCES identities,
    PRIMARY KEY (platform, name)
);
CREATE INDEX vouch_listings_by_identity ON vouch_listings (identity_id);

-- The ledger

CREATE TABLE ledger_entries (
    id {id},
    -- Its place in the tree, which it gets after its transaction has committed.
    position BIGINT UNIQUE CHECK (position >= 0),
    leaf_json TEXT NOT NULL,
    openings_json TEXT NOT NULL,
    -- Whose members may read its openings too.
    collegium TEXT,
    -- The rest repeats the leaf and the openings, for searching.
    at_ts BIGINT NOT NULL,
    actor TEXT NOT NULL,
    actor_id BIGINT REFERENCES users,
    subject_id BIGINT REFERENCES users,
    reason_code TEXT NOT NULL,
    evidence TEXT
);
CREATE INDEX ledger_entries_pending ON ledger_entries (id) WHERE position IS NULL;
CREATE INDEX ledger_entries_by_evidence ON ledger_entries (evidence) WHERE evidence IS NOT NULL;
CREATE INDEX ledger_entries_by_reason ON ledger_entries (reason_code, position);
CREATE INDEX ledger_entries_by_actor ON ledger_entries (actor_id) WHERE actor_id IS NOT NULL;
CREATE INDEX ledger_entries_by_subject ON ledger_entries (subject_id) WHERE subject_id IS NOT NULL;

CREATE TABLE ledger_tiles (
    level BIGINT NOT NULL,
    tile_index BIGINT NOT NULL,
    hashes {bytes} NOT NULL,
    PRIMARY KEY (level, tile_index)
);

CREATE TABLE ledger_checkpoint (
    id BIGINT PRIMARY KEY CHECK (id = 1),
    note TEXT NOT NULL
);

CREATE TABLE admin_actions (
    id {id},
    -- Null for the operator.
    actor_id BIGINT REFERENCES users,
    action TEXT NOT NULL,
    subject_id BIGINT REFERENCES users,
    domain_id BIGINT REFERENCES domains,
    ledger_entry_id BIGINT NOT NULL REFERENCES ledger_entries,
    at_ts BIGINT NOT NULL
);

CREATE TABLE appeals (
    id {id},
    dispute_id BIGINT NOT NULL UNIQUE REFERENCES disputes,
    appellant_id BIGINT NOT NULL REFERENCES users,
    statement TEXT NOT NULL,
    filed_ts BIGINT NOT NULL
);

-- Standing within a domain

CREATE TABLE domain_memberships (
    domain_id BIGINT NOT NULL REFERENCES domains,
    user_id BIGINT NOT NULL REFERENCES users,
    first_active_ts BIGINT NOT NULL,
    last_active_ts BIGINT NOT NULL,
    PRIMARY KEY (domain_id, user_id)
);

CREATE INDEX domain_memberships_by_user ON domain_memberships (user_id);

-- What the last analysis drew from a person's activity. Flags and disputes are added when it is read.
CREATE TABLE reputation_signals (
    domain_id BIGINT NOT NULL REFERENCES domains,
    user_id BIGINT NOT NULL REFERENCES users,
    record_json TEXT NOT NULL,
    -- The low ends of these two intervals, for finding the most reliable.
    accuracy_low DOUBLE PRECISION,
    good_faith_low DOUBLE PRECISION,
    PRIMARY KEY (domain_id, user_id)
);

CREATE TABLE meme_clusters (
    id {id},
    domain_id BIGINT NOT NULL REFERENCES domains,
    remarks_json TEXT NOT NULL,
    found_ts BIGINT NOT NULL,
    dissolved_ts BIGINT
);

CREATE TABLE cluster_memberships (
    domain_id BIGINT NOT NULL REFERENCES domains,
    user_id BIGINT NOT NULL REFERENCES users,
    cluster_id BIGINT NOT NULL REFERENCES meme_clusters,
    confidence DOUBLE PRECISION NOT NULL CHECK (confidence BETWEEN 0 AND 1),
    x DOUBLE PRECISION NOT NULL,
    y DOUBLE PRECISION NOT NULL,
    bridge BOOLEAN NOT NULL,
    PRIMARY KEY (domain_id, user_id)
);

CREATE TABLE labels (
    id {id},
    domain_id BIGINT NOT NULL REFERENCES domains,
    user_id BIGINT NOT NULL REFERENCES users,
    label TEXT NOT NULL,
    -- As of seen_ts. Null when the last analysis did not find it.
    likelihood_json TEXT,
    reasons_json TEXT NOT NULL,
    examples_json TEXT NOT NULL,
    seen_ts BIGINT NOT NULL,
    status TEXT NOT NULL,
    decided_ts BIGINT,
    UNIQUE (user_id, domain_id, label)
);

CREATE TABLE label_contests (
    id {id},
    label_id BIGINT NOT NULL REFERENCES labels,
    statement TEXT NOT NULL
);

CREATE TABLE endorsements (
    id {id},
    domain_id BIGINT NOT NULL REFERENCES domains,
    endorser_id BIGINT NOT NULL REFERENCES users,
    user_id BIGINT NOT NULL REFERENCES users CHECK (user_id <> endorser_id),
    -- The endorser's cluster at the time.
    cluster_id BIGINT REFERENCES meme_clusters,
    given_ts BIGINT NOT NULL,
    withdrawn_ts BIGINT
);
CREATE UNIQUE INDEX one_endorsement ON endorsements (domain_id, user_id, endorser_id) WHERE withdrawn_ts IS NULL;

CREATE TABLE strikes (
    id {id},
    user_id BIGINT NOT NULL REFERENCES users,
    domain_id BIGINT REFERENCES domains,
    severity TEXT NOT NULL CHECK (severity IN ('minor', 'major')),
    reason_code TEXT NOT NULL,
    evidence TEXT NOT NULL,
    policy_snapshot_id BIGINT NOT NULL REFERENCES policy_snapshots,
    issued_ts BIGINT NOT NULL,
    expires_ts BIGINT NOT NULL,
    annulled_ts BIGINT
);
CREATE INDEX strikes_by_user ON strikes (user_id);

-- Evidence for reputation that arises here, and not from an import.
CREATE TABLE reputation_events (
    domain_id BIGINT NOT NULL REFERENCES domains,
    user_id BIGINT NOT NULL REFERENCES users,
    cause TEXT NOT NULL,
    -- Such as `act:3`.
    source TEXT NOT NULL,
    at_ts BIGINT NOT NULL,
    void BOOLEAN NOT NULL,
    PRIMARY KEY (user_id, domain_id, source, cause)
);
CREATE INDEX reputation_events_by_source ON reputation_events (source);

-- Governance

CREATE TABLE official_acts (
    id {id},
    -- Null for the whole community.
    domain_id BIGINT REFERENCES domains,
    kind TEXT NOT NULL,
    -- Null for the operator, or a rule.
    actor_id BIGINT REFERENCES users,
    by_operator BOOLEAN NOT NULL,
    subject_id BIGINT REFERENCES users CHECK (subject_id <> actor_id),
    -- The subject's, at the time.
    cluster_id BIGINT REFERENCES meme_clusters,
    details_json TEXT NOT NULL,
    slots_json TEXT NOT NULL,
    reason TEXT NOT NULL,
    status TEXT NOT NULL,
    policy_snapshot_id BIGINT NOT NULL REFERENCES policy_snapshots,
    proposed_ts BIGINT NOT NULL,
    deadline_ts BIGINT NOT NULL,
    enacted_ts BIGINT,
    until_ts BIGINT,
    grant_id BIGINT UNIQUE REFERENCES grants,
    strike_id BIGINT UNIQUE REFERENCES strikes,
    report TEXT
);
CREATE INDEX official_acts_by_kind ON official_acts (kind, domain_id);
CREATE INDEX official_acts_by_actor ON official_acts (actor_id);
CREATE INDEX official_acts_by_subject ON official_acts (subject_id);

CREATE TABLE act_signatures (
    id {id},
    act_id BIGINT NOT NULL REFERENCES official_acts,
    user_id BIGINT NOT NULL REFERENCES users,
    signed_ts BIGINT NOT NULL,
    UNIQUE (act_id, user_id)
);

-- Appeals against acts, Auditors' referrals, and the random sample.
CREATE TABLE act_reviews (
    id {id},
    act_id BIGINT NOT NULL REFERENCES official_acts,
    kind TEXT NOT NULL,
    filer_id BIGINT REFERENCES users,
    statement TEXT NOT NULL,
    filed_ts BIGINT NOT NULL,
    deadline_ts BIGINT NOT NULL,
    outcome TEXT,
    decided_ts BIGINT
);
CREATE INDEX act_reviews_by_act ON act_reviews (act_id);

CREATE TABLE review_seats (
    id {id},
    review_id BIGINT NOT NULL REFERENCES act_reviews,
    user_id BIGINT NOT NULL REFERENCES users,
    vote TEXT,
    rationale TEXT,
    voted_ts BIGINT,
    UNIQUE (review_id, user_id)
);
CREATE INDEX review_seats_by_user ON review_seats (user_id);

-- Those who have asked to be nominated.
CREATE TABLE candidacies (
    domain_id BIGINT NOT NULL REFERENCES domains,
    user_id BIGINT NOT NULL REFERENCES users,
    position TEXT NOT NULL,
    PRIMARY KEY (domain_id, user_id, position)
);

-- Forums

-- Posts, comments and votes.
CREATE TABLE activities (
    id {id},
    community_id BIGINT NOT NULL REFERENCES communities,
    -- Null for a deleted author.
    identity_id BIGINT REFERENCES identities,
    kind TEXT NOT NULL,
    -- Its id at the source. The next three hold such ids, which need not have been imported.
    reference TEXT NOT NULL,
    thread TEXT,
    parent TEXT,
    target TEXT,
    -- A vote's 1, 0 or -1, and otherwise the score that the forum showed.
    value BIGINT,
    at_ms BIGINT NOT NULL,
    text TEXT NOT NULL,
    removed BOOLEAN NOT NULL,
    UNIQUE (community_id, reference)
);

CREATE TABLE forecasts (
    community_id BIGINT NOT NULL REFERENCES communities,
    identity_id BIGINT NOT NULL REFERENCES identities,
    claim TEXT NOT NULL,
    probability DOUBLE PRECISION NOT NULL CHECK (probability BETWEEN 0 AND 1),
    at_ts BIGINT NOT NULL,
    repeat BIGINT NOT NULL,
    outcome BOOLEAN,
    PRIMARY KEY (identity_id, community_id, claim, at_ts, probability, repeat)
);

-- How far a file has been read. The key covers its path, size and time, and how it is read.
CREATE TABLE import_progress (
    key TEXT PRIMARY KEY,
    rows_done BIGINT NOT NULL,
    finished BOOLEAN NOT NULL
);

-- Codes with which members prove that a Reddit account is theirs.
CREATE TABLE account_claims (
    user_id BIGINT PRIMARY KEY REFERENCES users,
    name TEXT NOT NULL,
    code_hash TEXT NOT NULL UNIQUE,
    expires_ts BIGINT NOT NULL
);

CREATE TABLE narratives (
    id {id},
    kind TEXT NOT NULL,
    text TEXT NOT NULL,
    carriers BIGINT NOT NULL,
    first_ts BIGINT NOT NULL,
    last_ts BIGINT NOT NULL,
    -- Activities' ids.
    uses_json TEXT NOT NULL,
    UNIQUE (kind, text)
);

CREATE TABLE narrative_domains (
    domain_id BIGINT NOT NULL REFERENCES domains,
    narrative_id BIGINT NOT NULL REFERENCES narratives,
    PRIMARY KEY (domain_id, narrative_id)
);

-- The evidence of a coordination flag.
CREATE TABLE flag_findings (
    flag_id BIGINT PRIMARY KEY REFERENCES flags,
    domain_id BIGINT NOT NULL REFERENCES domains,
    pattern TEXT NOT NULL,
    occasions_json TEXT NOT NULL,
    sites_json TEXT NOT NULL,
    last_ts BIGINT NOT NULL,
    -- Null unless a member confirmed it.
    confirmed_by BIGINT REFERENCES users
);

CREATE TABLE flag_people (
    id {id},
    flag_id BIGINT NOT NULL REFERENCES flags,
    identity_id BIGINT NOT NULL REFERENCES identities,
    appeal TEXT,
    -- Set while the appeal awaits an answer.
    lapses_ts BIGINT,
    cleared BOOLEAN NOT NULL,
    UNIQUE (flag_id, identity_id)
);
CREATE INDEX flag_people_by_identity ON flag_people (identity_id);

-- Running the service

CREATE TABLE notifications (
    id {id},
    -- Null for the operator.
    user_id BIGINT REFERENCES users,
    subject TEXT NOT NULL,
    body TEXT NOT NULL,
    dispute_id BIGINT REFERENCES disputes,
    flag_id BIGINT REFERENCES flags,
    topic TEXT NOT NULL,
    -- The path of the page that it is about.
    page TEXT,
    sent_ts BIGINT NOT NULL,
    read_ts BIGINT
);
CREATE INDEX notifications_by_user ON notifications (user_id, id);
CREATE INDEX notifications_unread ON notifications (user_id) WHERE read_ts IS NULL;
CREATE INDEX notifications_by_time ON notifications (sent_ts);

CREATE TABLE mail_addresses (
    id {id},
    -- Null for the operator.
    user_id BIGINT UNIQUE REFERENCES users,
    -- Null once mail is turned off.
    address TEXT,
    confirmed BOOLEAN NOT NULL,
    code_hash TEXT UNIQUE,
    -- How many confirmations were asked for on the day of set_ts.
    asked BIGINT NOT NULL,
    set_ts BIGINT NOT NULL
);

CREATE TABLE webhook_targets (
    id {id},
    url TEXT NOT NULL,
    secret TEXT NOT NULL,
    with_jury BOOLEAN NOT NULL,
    added_ts BIGINT NOT NULL,
    delivered_ts BIGINT,
    last_error TEXT,
    disabled_ts BIGINT
);

-- What has yet to reach a mail address or a webhook target.
CREATE TABLE deliveries (
    id {id},
    -- Null for the mail that confirms an address.
    notification_id BIGINT REFERENCES notifications,
    address_id BIGINT REFERENCES mail_addresses,
    target_id BIGINT REFERENCES webhook_targets,
    attempts BIGINT NOT NULL,
    run_ts BIGINT NOT NULL,
    CHECK ((address_id IS NULL) <> (target_id IS NULL))
);
CREATE INDEX deliveries_by_time ON deliveries (run_ts);

CREATE TABLE jobs (
    kind TEXT NOT NULL,
    subject BIGINT NOT NULL,
    due_ts BIGINT NOT NULL,
    -- Later than due_ts once it has been put off.
    run_ts BIGINT NOT NULL,
    attempts BIGINT NOT NULL,
    last_error TEXT,
    PRIMARY KEY (kind, subject)
);
CREATE INDEX jobs_by_time ON jobs (run_ts);

-- Work that one process has taken on, until then.
CREATE TABLE leases (
    name TEXT PRIMARY KEY,
    holder TEXT NOT NULL,
    until_ts BIGINT NOT NULL
);

-- Salted hashes of the handles of erased people, so that an import does not bring them back.
CREATE TABLE erased_accounts (
    digest TEXT PRIMARY KEY,
    identity_id BIGINT NOT NULL REFERENCES identities (id)
);
CREATE INDEX erased_accounts_by_identity ON erased_accounts (identity_id);

CREATE TABLE rate_limits (
    actor TEXT PRIMARY KEY,
    minute BIGINT NOT NULL,
    used BIGINT NOT NULL
);

CREATE TABLE idempotency_keys (
    actor TEXT NOT NULL,
    key TEXT NOT NULL,
    request_hash TEXT NOT NULL,
    -- Null when the reply held a secret.
    reply TEXT,
    created_ts BIGINT NOT NULL,
    PRIMARY KEY (actor, key)
);

CREATE TABLE claims (
    id {id},
    domain_id BIGINT NOT NULL REFERENCES domains,
    author_id BIGINT REFERENCES users,
    source_id BIGINT REFERENCES activities,
    parent_id BIGINT REFERENCES claims,
    text TEXT NOT NULL,
    body TEXT,
    tags_json TEXT NOT NULL,
    imported BOOLEAN NOT NULL,
    posted_ts BIGINT NOT NULL,
    deleted_ts BIGINT,
    corrected_ts BIGINT,
    outcome TEXT,
    last_scored_stance BIGINT,
    bundle_id BIGINT REFERENCES official_acts,
    certificate_id BIGINT REFERENCES official_acts,
    paid BIGINT NOT NULL,
    -- The rest is derived.
    canonical TEXT,
    merged_into BIGINT REFERENCES claims,
    listed BOOLEAN NOT NULL,
    demoted BOOLEAN NOT NULL,
    backing TEXT NOT NULL,
    tallies_json TEXT NOT NULL,
    cluster_id BIGINT REFERENCES meme_clusters,
    heat DOUBLE PRECISION NOT NULL
);
CREATE INDEX claims_by_heat ON claims (domain_id, listed, heat, id, imported, cluster_id);
CREATE INDEX claims_by_author ON claims (author_id, posted_ts);
CREATE INDEX claims_by_source ON claims (source_id);
CREATE INDEX claims_by_parent ON claims (parent_id);
CREATE INDEX claims_by_merge ON claims (merged_into);

CREATE TABLE stances (
    id {id},
    claim_id BIGINT NOT NULL REFERENCES claims,
    user_id BIGINT NOT NULL REFERENCES users,
    probability DOUBLE PRECISION NOT NULL CHECK (probability BETWEEN 0 AND 1),
    at_ts BIGINT NOT NULL
);
CREATE INDEX stances_by_claim ON stances (claim_id);
CREATE INDEX stances_by_user ON stances (user_id);

CREATE TABLE claim_notes (
    id {id},
    claim_id BIGINT NOT NULL REFERENCES claims,
    author_id BIGINT NOT NULL REFERENCES users,
    kind TEXT NOT NULL,
    parent_id BIGINT REFERENCES claim_notes,
    target_id BIGINT REFERENCES users,
    side TEXT,
    text TEXT NOT NULL,
    reference TEXT,
    weight DOUBLE PRECISION NOT NULL,
    at_ts BIGINT NOT NULL,
    closed_ts BIGINT
);
CREATE INDEX claim_notes_by_claim ON claim_notes (claim_id);
CREATE INDEX claim_notes_by_author ON claim_notes (author_id, at_ts);
CREATE INDEX claim_notes_by_target ON claim_notes (target_id, at_ts);

CREATE TABLE claim_votes (
    claim_id BIGINT NOT NULL REFERENCES claims,
    user_id BIGINT NOT NULL REFERENCES users,
    value BIGINT NOT NULL CHECK (value BETWEEN -1 AND 1),
    weight DOUBLE PRECISION NOT NULL,
    -- Null for a copy of a vote on the text that the claim was lifted from.
    at_ts BIGINT,
    PRIMARY KEY (claim_id, user_id)
);
CREATE INDEX claim_votes_by_user ON claim_votes (user_id);

CREATE TABLE claim_links (
    from_id BIGINT NOT NULL REFERENCES claims,
    to_id BIGINT NOT NULL REFERENCES claims CHECK (to_id <> from_id),
    relation TEXT NOT NULL,
    author_id BIGINT NOT NULL REFERENCES users,
    at_ts BIGINT NOT NULL,
    PRIMARY KEY (from_id, to_id)
);
CREATE INDEX claim_links_by_target ON claim_links (to_id);
CREATE INDEX claim_links_by_author ON claim_links (author_id, at_ts);

CREATE TABLE event_pages (
    id {id},
    domain_id BIGINT NOT NULL REFERENCES domains
);

CREATE TABLE edits (
    id {id},
    domain_id BIGINT NOT NULL REFERENCES domains,
    kind TEXT NOT NULL,
    proposer_id BIGINT REFERENCES users,
    claim_id BIGINT REFERENCES claims,
    other_id BIGINT REFERENCES claims,
    page_id BIGINT REFERENCES event_pages,
    base_id BIGINT REFERENCES edits,
    topic TEXT,
    text TEXT,
    timeline TEXT,
    reason TEXT NOT NULL,
    proposed_ts BIGINT NOT NULL,
    status TEXT NOT NULL,
    act_id BIGINT REFERENCES official_acts,
    decided_ts BIGINT,
    reviewed BOOLEAN NOT NULL,
    lowered_contradiction BOOLEAN NOT NULL,
    stood_ts BIGINT,
    paid BIGINT NOT NULL
);
CREATE INDEX edits_by_claim ON edits (claim_id);
CREATE INDEX edits_by_other ON edits (other_id);
CREATE INDEX edits_by_page ON edits (page_id);
CREATE INDEX edits_by_proposer ON edits (proposer_id);
CREATE INDEX edits_by_kind ON edits (domain_id, kind, status);

CREATE TABLE trials (
    id {id},
    claim_id BIGINT NOT NULL REFERENCES claims,
    opener_id BIGINT NOT NULL REFERENCES users,
    is_recheck BOOLEAN NOT NULL,
    turns_json TEXT NOT NULL,
    opened_ts BIGINT NOT NULL,
    ended_ts BIGINT,
    outcome TEXT
);
CREATE INDEX trials_by_claim ON trials (claim_id);
CREATE UNIQUE INDEX one_running_trial ON trials (claim_id) WHERE ended_ts IS NULL;

-- The search index. A term is the hash of a word's stem, or of a tag.
CREATE TABLE claim_terms (
    term BIGINT NOT NULL,
    claim_id BIGINT NOT NULL,
    domain_id BIGINT NOT NULL,
    PRIMARY KEY (term, claim_id)
);
CREATE INDEX claim_terms_by_claim ON claim_terms (claim_id);

CREATE TABLE term_counts (
    term BIGINT PRIMARY KEY,
    claims BIGINT NOT NULL
);

-- What the sentence model makes of a claim's first wording.
CREATE TABLE claim_vectors (
    model TEXT NOT NULL,
    claim_id BIGINT NOT NULL REFERENCES claims,
    domain_id BIGINT NOT NULL,
    vector {bytes} NOT NULL,
    PRIMARY KEY (model, claim_id)
);
