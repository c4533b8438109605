-- The draw of each panel that reviews an act, and of each step of a claim's trial.
CREATE TABLE draws (
    id {id},
    matter TEXT NOT NULL UNIQUE,
    seed TEXT NOT NULL,
    name_key TEXT NOT NULL,
    terms_json TEXT NOT NULL,
    seated_before BIGINT NOT NULL,
    ranks_json TEXT NOT NULL,
    picks_json TEXT NOT NULL
);

-- A contested label that nobody has decided on by then is removed.
ALTER TABLE labels ADD COLUMN lapses_ts BIGINT;

-- A label that is contested already gets its deadline from this job, which knows the time and the policy.
INSERT INTO jobs (kind, subject, due_ts, run_ts, attempts)
SELECT 'lapse_label', id, 0, 0, 0 FROM labels WHERE status = 'contested';

-- The first release could lose the job of an act whose deadline had just passed, and leave a review open for good.
INSERT INTO jobs (kind, subject, due_ts, run_ts, attempts)
SELECT 'advance_act', act_id, MIN(deadline_ts), MIN(deadline_ts), 0 FROM act_reviews
WHERE decided_ts IS NULL AND act_id NOT IN (SELECT subject FROM jobs WHERE kind = 'advance_act')
GROUP BY act_id;

-- Each act with an open review is looked at once, since that review may be overdue or have too small a panel.
-- The job's due_ts stays, because it tells which of the act's deadlines have been dealt with.
UPDATE jobs SET run_ts = 0
WHERE kind = 'advance_act' AND subject IN (SELECT act_id FROM act_reviews WHERE decided_ts IS NULL);
