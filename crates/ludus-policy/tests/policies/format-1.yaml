theme: imperium
work:
  tokens_per_line: 5
  logic: 1.0
  tests: 1.0
  documentation: 0.25
  comments: 0.02
  configuration: 0.5
  data: 0.02
  text: 0.25
  string_word: 0.3
  removal: 0.1
rewards:
  base_xp:
    merged_pull_request: 100
    review: 50
    commit: 30
    issue: 5
  standard_work: 20
  crystals_per_xp: 0.1
  daily_cap: 1000
  level_step: 100
  undo_window: 30d
  xp_needs_build: false
  full_words: 80
  unseen_line: 0.25
  unrequired_checks: false
  lumens:
    per_build: 5
    per_review: 2
    full_work: 100
    daily_cap: 5
    high_stakes: 25
quality:
  multiplier: 0.5
  substantial_logic: 25
  test_habit: 0.1
  documentation_habit: 0.05
  poor_patterns: 3
  grace: 7d
malice:
  flag_score: 0.5
  dispute_score: 0.9
  automatic_slash: 0
  copied_lines: 12
  unmerged_window: 90d
  bursts:
    commits: 6
    gap: 36h
    work_per_excuse: 2
    most_excused: 25
tiers:
  trust_tier_multiplier:
    novice: 0.5
    linked: 1.0
    proven: 1.2
    master: 1.5
  linked:
    account_age: 183d
  proven:
    verified_builds: 10
    build_work: 1
    claims: false
  master:
    earned_lumens: 100
  appointment_term: 180d
  dev_rank:
    new_account_age: 90d
    new_account: 0.1
vouches:
  open_per_master: 5
  term: 365d
stellar:
  established: 50
  review: 10
  merge: 5
  builder: 5
  vouch: 2
  most_per_source: 50
  passed_on: 0.5
  memory: 365d
  multiplier:
    least: 0.25
    most: 1.75
    midpoint: 50
  loss:
    convicted: 0.5
    voucher: 0.2
    vouchers_voucher: 0.05
    term: 180d
court:
  open_per_accuser: 3
  defence_period: 3d
  jury_size: 5
  voting_period: 5d
  review_agreement: 2
  waiting_limit: 30d
  appeal_period: 7d
  appeal_jury_size: 5
  group_share: 0.4
  collaboration:
    contributions: 1
    window: 90d
penalty:
  slash: 1.0
  suppression: 14d
  repeat_suppression: 90d
  low_stakes:
    share: 0.5
    window: 7d
challenges:
  bounty: 0.25
  acquittals: 3
  window: 90d
  strike_term: 180d
jurors:
  lumens: 3
  period: 7d
  batch_cases: 3
  reminder: 1d
  memory: 730d
  least_ballots: 20
  random_odds: 20
  collusion_odds: 100
  removal: 365d
collegia:
  most_members: 50
  invitation: 14d
contests:
  import_grace: 1d
  challenge_period: 7d
  largest_prize: 500
quests:
  largest_reward: 30
  budget: 100
  budget_window: 30d
  longest: 90d
  gift_ban: 90d
cosmetics:
  scarf: 5
  bow_tie: 15
  spectacles: 25
  laurel: 60
  wizard_hat: 120
  crown: 400
forum:
  hostile: 0.65
  false_alarms: 0.01
  copied_words: 10
  crowd: 6
reputation:
  half_life: 365d
  harm: 3
  prior: 1
  unreviewed: 0.5
  correction:
    kept: 0.5
    half_life: 30d
labels:
  least_evidence: 20
  least_probability: 0.5
  half_life: 180d
  respite: 180d
  endorsement: 0.5
governance:
  signing_period: 14d
  renewal: 30d
  renomination: 90d
  cycle: 14d
  seed_term: 180d
  most_seeds: 5
  most_admins: 5
  most_domains: 3
  acts_per_day: 20
  endorsers:
    active_for: 30d
    term: 365d
    most_open: 10
  unlock:
    seeded_for: 30d
    people: 20
  review:
    seats: 3
    appeal_period: 30d
    period: 14d
    sample: 0.1
    scrutiny: 3
    postmortem: 7d
  longest:
    quarantine: 30d
    silence: 14d
    censure: 90d
    investigation: 7d
    deep_review: 30d
    freeze: 7d
    tuning: 14d
    advisory: 30d
  strike_term:
    minor: 180d
    major: 365d
  freeze_pause: 30d
  sigil_half_life: 90d
  small_group: 5
reach:
  untrusted: 0.25
  verified: 0.75
  quarantine: 0.1
  sources_due: 0.5
  initiate_for: 30d
  veteran_after: 365d
  per_hour:
    initiate: 5
    untrusted: 10
    verified: 30
    slowed: 2
  cross_cluster: 0.2
claims:
  half_life: 7d
  reach:
    no_evidence: 0.4
    uncertified: 0.8
    refuted: 0.2
    demoted: 0.1
  pile_on:
    people: 3
    window: 1h
  flag_weight: 2
  stands_after: 14d
  notice: 3d
  step: 7d
  open_trials: 3
  lumens:
    upheld: 0
    edit: 0
limits:
  commands_per_minute: 120
  failed_sign_ins_per_minute: 20
  statement_length: 10000
  invitation: 14d
  session: 30d
  signature_age: 5m
  waiting_per_day: 100
