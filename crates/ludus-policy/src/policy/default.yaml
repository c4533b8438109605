# The policy of a Ludus community. Edit it, try it with `ludus policy check FILE`, and put it in
# force with `ludus policy apply FILE`. A key that you leave out takes its default.
# Rewards and disputes keep the version that they began under.
# Durations read 7d, 36h, 10m or 5s.

theme: imperium          # or plain, for sober titles

# How a diff is weighed. One unit of work is about one ordinary line of logic.
# Reformatting, moved code, renames, and generated, vendored and lock files weigh nothing.
work:
  # Names, numbers and operators in an ordinary line. Brackets and separators are not counted.
  tokens_per_line: 5
  # What one token weighs, by where it stands. In prose a token is a word.
  logic: 1.0
  tests: 1.0
  documentation: 0.25
  comments: 0.02
  configuration: 0.5
  data: 0.02
  text: 0.25             # files in no known language
  string_word: 0.3       # a word in a string, relative to the code around it
  removal: 0.1           # removing a token, relative to adding it

rewards:
  # XP for `standard_work` of work. Pay is proportional, so splitting a change gains nothing.
  base_xp:
    merged_pull_request: 100
    review: 50
    commit: 30
    issue: 5
  standard_work: 20
  crystals_per_xp: 0.1
  daily_cap: 1000        # XP per person per day (UTC), after multipliers
  daily_prose: 250       # the most work in documentation, translations, stylesheets and settings that one day pays
  daily_bulk: 50         # the most work in data and removed lines that one day pays
  shared_work: 400       # co-authors share this much of a commit equally; the rest is its author's
  level_step: 100        # level n begins at level_step * (n - 1)^2 XP
  # Work that its author undoes, or that anyone reverts exactly, within this time is not paid.
  undo_window: 30d
  xp_needs_build: false  # true pays XP, like lumens, only for a verified build
  full_words: 80         # distinct words that make a review or an issue worth `standard_work`
  unseen_line: 0.25      # work per added line, up to `standard_work`, until a pull request's diff is seen
  unrequired_checks: false # true takes all green checks as a build where the branch requires none
  lumens:
    per_build: 5         # the most that one contribution with a verified build pays
    per_review: 2        # for a review of one, with at least half of `full_words`
    full_work: 100       # the work at which it pays that much
    daily_cap: 5         # for one day's work; above per_build, splitting a change pays
    high_stakes: 25      # this many at once are multiplied by Stellar score, and get a ledger entry

# Low quality earns less and gets a hint. It is never an offence.
quality:
  multiplier: 0.5
  substantial_logic: 25  # new logic in a day that calls for a test; twice this calls for a comment
  test_habit: 0.1        # tests are expected where a project has this much of them per line of logic
  documentation_habit: 0.05  # likewise for doc comments
  poor_patterns: 3       # swallowed errors, leftover debugging and the like, in a day
  grace: 7d              # tests or docs that follow within this time count too

# Malice scores run from 0 to 1. They are evidence, never a verdict.
malice:
  flag_score: 0.5        # from here, the reward is withheld until an auditor or the court decides
  dispute_score: 0.9     # from here, a dispute opens by itself, for new and verified work only
  automatic_slash: 0     # share of the week's gain (at most 0.5) slashed in place of that trial; 0 is off
  copied_lines: 12       # uncredited copied lines that score 0.5; twice as many score 0.75
  unmerged_window: 90d   # how far back other people's unmerged branches and pull requests are read
  bursts:
    commits: 6           # hollow commits in a run that score 0.5
    gap: 36h             # a longer pause ends the run
    work_per_excuse: 2   # each this much real work around the run excuses one of them
    most_excused: 25

# The review queue. Nothing here affects rewards or standing.
queue:
  duplicate_score: 0.38  # from this likeness, a pull request is marked as repeating an earlier one
  doubted_from: 0.7      # from this doubt, a pull request is listed among the less promising
  record_window: 365d    # how long a pull request counts in its author's record
  unanswered_for: 14d    # a plain clone shows no replies, so a pull request is taken as unanswered for this long
  quiet_after: 90d       # how long a pull request can go unchanged before it is listed as quiet
  reviewers_active: 180d # only someone who has had work merged within this time is suggested as a reviewer

tiers:
  # Multiplies XP and crystals, by the tier held when the work was done.
  trust_tier_multiplier:
    novice: 0.5
    linked: 1.0
    proven: 1.2
    master: 1.5
  linked:
    account_age: 183d    # of a verified account; the operator's verification also counts
  proven:
    verified_builds: 10
    build_work: 1        # the least work for which a build counts
    claims: false        # true counts upheld claims and edits that stood as verified builds
  master:
    earned_lumens: 100   # and a vouch
  appointment_term: 180d # founding Masters and the review group
  # For GitHub accounts, where it is below the tier's multiplier. One with neither followers nor
  # stars gets at most a Novice's. A vouch lifts both.
  dev_rank:
    new_account_age: 90d # when the work was done
    new_account: 0.1

vouches:
  open_per_master: 5
  term: 365d

# Reputation, which flows outward from established members: those whom the operator appointed.
stellar:
  established: 50        # what an established member starts with
  # What one of them gives for `standard_work` of work. Beyond that it grows with the square root.
  review: 10
  merge: 5               # for merging work whose build is verified
  builder: 5             # from the trusted builders, together
  vouch: 2
  most_per_source: 50
  passed_on: 0.5         # anyone else shares out at most this much of what they were given
  memory: 365d           # older work no longer counts
  # Multiplies high-stakes rewards: `least` at a score of 0, and halfway to `most` at `midpoint`.
  multiplier:
    least: 0.25
    most: 1.75
    midpoint: 50
  # The share of their score that a final guilty verdict costs each, for `term`.
  loss:
    convicted: 0.5
    voucher: 0.2
    vouchers_voucher: 0.05
    term: 180d

court:
  open_per_accuser: 3
  defence_period: 3d     # from when the accused has notice
  jury_size: 5           # 5 to 12; an appeal from a jury of n gets 2n + 1
  voting_period: 5d      # for each juror, from being seated
  review_agreement: 2    # members of the review group who must agree where no jury can sit
  waiting_limit: 30d     # then an unheard dispute is dismissed, and an unheard appeal succeeds
  appeal_period: 7d      # from when the penalty is imposed
  appeal_jury_size: 5    # where no jury sat before
  appeal_quorum: 1       # the fewest members of the review group who hear an appeal where no jury can sit
  group_share: 0.4       # the most of a jury's seats that one collegium or bloc gets
  # A Master who shares this many contributions with a party, this recently, cannot sit.
  collaboration:
    contributions: 1
    window: 90d

penalty:
  slash: 1.0             # times the contribution's XP and lumens, besides taking them back
  suppression: 14d       # 0d for none
  repeat_suppression: 90d
  # Without a jury there is no suppression, and a slash is at most this share of recent gain.
  low_stakes:
    share: 0.5
    window: 7d

challenges:
  bounty: 0.25           # the challenger's share of the slash, once the verdict is final; at most 0.9
  acquittals: 3          # this many within `window` are a minor strike for the challenger
  window: 90d
  strike_term: 180d

jurors:
  lumens: 3              # for a ballot that agrees with the final outcome
  period: 7d             # between batches of pay, and between reviews of the jurors' records
  batch_cases: 3         # a batch waits for this many decided disputes; at 1, pay can reveal a ballot
  reminder: 1d           # before a ballot is due
  memory: 730d           # older ballots no longer count
  least_ballots: 20      # nobody is referred to the court on fewer
  random_odds: 20        # how much better a coin must fit a juror's ballots than any honest habit
  collusion_odds: 100    # likewise for following a bloc
  removal: 365d          # how long a jury's guilty verdict on that takes Master status away

collegia:
  most_members: 50
  invitation: 14d

# For arenas and quests.
contests:
  import_grace: 1d       # after the deadline, for its last work to be imported
  challenge_period: 7d   # for which a prize is then held
  largest_prize: 500     # lumens, for one place in an arena

quests:
  largest_reward: 30     # lumens, for one person
  budget: 100            # the most that one Master's quests can offer within `budget_window`
  budget_window: 30d
  longest: 90d
  gift_ban: 90d          # for which a winner cannot send lumens to whoever set the quest

# Prices of companions' cosmetics, in crystals.
cosmetics:
  scarf: 5
  bow_tie: 15
  spectacles: 25
  laurel: 60
  wizard_hat: 120
  crown: 400

# How forums are read. A finding is a flag for people to review, and never a penalty.
forum:
  hostile: 0.65          # the hostility, from 0 to 1, at which a text counts as hostile
  false_alarms: 0.01     # groups that chance alone may bring up in one analysis
  copied_words: 10       # shorter texts are never taken for copies
  crowd: 6               # the fewest accounts in a raid or dogpile that happens only once

reputation:
  half_life: 365d
  harm: 3                # how much more harm weighs than merit
  prior: 1               # the most that age, breadth, bridging and karma add together, in observations
  unreviewed: 0.5        # the weight of a finding that nobody has reviewed, relative to a confirmed one
  correction:            # of a claim, by its author
    kept: 0.5            # the share of its error that is left at once
    half_life: 30d       # of what is left

labels:
  least_evidence: 20     # posts and comments
  least_probability: 0.5 # to be given; it is shown until it has faded to half of this
  half_life: 180d
  respite: 180d          # for which a label that was contested and removed does not return
  contest_period: 30d    # then a contested label that nobody has decided on is removed
  endorsement: 0.5       # the most that labels change an endorsement's weight, either way

# Ranks and offices. What each takes is in its own document: see `ludus policy promotions`.
governance:
  signing_period: 14d    # then a proposal lapses
  renewal: 30d           # before a term ends, its holder is nominated again
  renomination: 90d      # after a nomination that lapsed or was declined
  cycle: 14d             # the length of an event cycle
  seed_term: 180d
  most_seeds: 5          # of one office in one domain
  most_admins: 5         # in one domain
  most_domains: 3        # in which one person is an admin, or an Auditor
  acts_per_day: 20       # for one person
  moderators:
    term: 180d           # for which the operator seats one
    alone: 72h           # the longest that one moderator's word holds
    alone_again_after: 30d # before any moderator can act alone against the same person again
    answer_period: 3d    # from the second signature on a suspension until it begins
    long_standing: 180d  # of activity in the domain, for a member to be drawn for an appeal
    report_period: 3d    # in which a report should be answered
    urgent_report_period: 24h # the same for a threat or doxxing
    reports_per_day: 20  # by one member
  endorsers:
    active_for: 30d      # in the domain
    term: 365d
    most_open: 10        # endorsements by one person in one domain
  unlock:                # earned governance also needs an Auditor, an appeal panel, and two camps or circles
    seeded_for: 30d
    people: 20           # with evidence in the domain
  review:
    seats: 3
    quorum: 2            # with fewer people free to sit, no panel is drawn
    appeal_period: 30d   # after an act has ended; it can be appealed throughout
    period: 14d          # then an undecided appeal succeeds
    sample: 0.1          # the share of officials' acts that goes to an Auditor
    scrutiny: 3          # times that, for an official under scrutiny
    postmortem: 7d       # after an investigation ends
  longest:
    quarantine: 30d
    silence: 14d
    censure: 90d
    suspension: 365d
    investigation: 7d
    deep_review: 30d
    freeze: 7d
    tuning: 14d
    advisory: 30d
  strike_term:
    minor: 180d
    major: 365d
  freeze_pause: 30d      # between two freezes of a domain
  sigil_half_life: 90d
  small_group: 5         # the dashboard hides smaller counts

# How far a post carries and how much a vote or flag weighs, where a contributor's is 1.
reach:
  untrusted: 0.25
  verified: 0.75
  quarantine: 0.1        # these two multiply reach
  sources_due: 0.5
  initiate_for: 30d
  veteran_after: 365d
  per_hour:              # posts
    initiate: 5
    untrusted: 10
    verified: 30
    slowed: 2
  cross_cluster: 0.2     # the share of a feed that is from other clusters, unless a Balancer tunes it

claims:
  half_life: 7d          # of a claim's place in the feed
  reach:                 # each multiplies it; certified evidence is 1
    no_evidence: 0.4
    uncertified: 0.8
    refuted: 0.2
    demoted: 0.1
  pile_on:               # more people than this wait before they answer or oppose an Initiate
    people: 3
    window: 1h
  flag_weight: 2         # flags that weigh this much together go to the curators
  stands_after: 14d      # an accepted edit has then stood
  notice: 3d             # after a merge or a rewrite, before a trial can begin
  step: 7d               # for each official in a trial
  open_trials: 3         # that one person has asked for
  lumens:                # the `forum` preset pays 5 and 2
    upheld: 0
    edit: 0              # that someone else accepted, once it has stood

limits:
  commands_per_minute: 120 # per member
  failed_sign_ins_per_minute: 20 # from one address
  statement_length: 10000  # characters
  invitation: 14d          # how long an unused invitation or sign-in link works
  session: 30d
  signature_age: 5m        # how far a signed command's time may be from the server's; at most 1h
  waiting_per_day: 100     # a member's claims and builds for commits that are not imported yet
