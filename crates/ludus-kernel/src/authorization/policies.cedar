// Who may do what. Whatever is not permitted here is denied.
// Whether an act is timely and in order is decided afterwards, by the rules.

permit (principal, action in Action::"open_to_all", resource);

permit (principal, action in Action::"demo_only", resource is Community) when { resource.demo };

@denial("this works only in a community made by `ludus demo`")
forbid (principal, action in Action::"demo_only", resource is Community) unless { resource.demo };

// Records

permit (principal is Operator, action in Action::"read_record", resource);

permit (principal, action in Action::"read_record", resource is Person) when { resource.public };

permit (principal, action in Action::"read_record", resource is View) when { resource.public };

permit (principal, action in Action::"read_record", resource is Dispute) when { resource.public };

permit (principal is Member, action in Action::"read_record", resource is Dispute)
when { resource.accusers.contains(principal) || principal == resource.accused };

// The operator

permit (principal is Operator, action in [Action::"administer", Action::"own_account", Action::"request_sync"], resource);

@denial("the operator cannot vote, sign or speak as a member")
@hint("Act as a member with --server URL, after `ludus login`.")
forbid (principal is Operator, action in Action::"act_as_member", resource);

// Members

permit (
  principal is Member,
  action in [Action::"own_account", Action::"add_key", Action::"disown", Action::"claim_reward", Action::"withdraw_vouch",
        Action::"leave_arena", Action::"list_transfers", Action::"show_juror", Action::"name_companion", Action::"buy_cosmetic", Action::"wear_cosmetic"],
  resource
);

permit (principal is Member, action in [Action::"file_dispute", Action::"review_work", Action::"enter_arena"], resource) when { principal.tier >= 1 };

permit (principal is Member, action == Action::"request_sync", resource) when { principal.tier >= 1 };

permit (principal is Member, action in [Action::"found_collegium", Action::"join_collegium", Action::"send_lumens"], resource)
when { principal.tier >= 2 };

permit (principal is Member, action in [Action::"vouch", Action::"set_quest"], resource) when { principal.tier >= 3 };

@denial("a claim must be signed with your key")
@hint("Run `ludus login`, and send it without --token.")
forbid (principal is Member, action == Action::"claim_reward", resource) unless { principal.signed };

// Collegia

permit (principal is Member, action in [Action::"invite_to_collegium", Action::"leave_collegium", Action::"show_collegium_log"], resource is Collegium)
when { resource.members.contains(principal) };

permit (principal is Member, action in [Action::"remove_from_collegium", Action::"set_collegium_log"], resource is Collegium)
when { resource.stewards.contains(principal) };

permit (principal, action == Action::"show_collegium_log", resource) when { resource.public_log };

permit (principal is Operator, action in [Action::"show_collegium_log", Action::"list_jurors"], resource);

permit (principal is Member, action in [Action::"show_collegium_log", Action::"list_jurors"], resource) when { principal.auditor };

// The ledger

permit (principal, action == Action::"open_entry", resource) when { resource.public };

permit (principal is Member, action == Action::"open_entry", resource) when { resource.collegium.contains(principal) };

permit (principal is Member, action == Action::"open_whole_entry", resource)
when { principal.auditor || principal.reads_log || resource.concerned.contains(principal) };

permit (principal is Operator, action == Action::"open_whole_entry", resource);

// Flags

permit (principal is Operator, action in [Action::"audit", Action::"show_flag", Action::"dismiss_flag", Action::"confirm_flag"], resource);

permit (
  principal is Member,
  action in [Action::"audit", Action::"show_flag", Action::"dismiss_flag", Action::"confirm_flag", Action::"escalate_flag"],
  resource
) when { principal.tier >= 3 || principal.reviewer || principal.auditor };

permit (principal is Member, action in [Action::"show_flag", Action::"appeal_flag", Action::"contest_label"], resource is Flag)
when { resource.subjects.contains(principal) };

@denial("nobody audits a finding about themselves")
forbid (principal is Member, action in [Action::"dismiss_flag", Action::"confirm_flag", Action::"escalate_flag", Action::"decide_label"], resource is Flag)
when { resource.subjects.contains(principal) };

// Forums

permit (principal is Member, action in [Action::"read_forums", Action::"claim_reddit_account", Action::"govern"], resource);

permit (principal is Member, action == Action::"show_flag", resource is Flag) when { resource.in_sight };

permit (principal is Member, action in [Action::"dismiss_flag", Action::"confirm_flag", Action::"decide_label"], resource is Flag)
when { resource.decides };

permit (principal is Operator, action in [Action::"read_forums", Action::"investigate", Action::"trace_narrative", Action::"decide_label"], resource);

permit (principal is Member, action in [Action::"investigate", Action::"trace_narrative", Action::"decide_label"], resource)
when { principal.auditor };

// The court

permit (principal is Member, action in [Action::"defend", Action::"appeal_dispute"], resource is Dispute)
when { principal == resource.accused };

permit (principal is Member, action == Action::"withdraw_dispute", resource is Dispute)
when { resource.accusers.contains(principal) };

permit (principal is Member, action in [Action::"cast_vote", Action::"recuse"], resource is Dispute)
when { resource.panel.contains(principal) };

permit (principal is Member, action == Action::"add_nonce", resource is Dispute)
when { principal == resource.accused || resource.accusers.contains(principal) };

permit (principal is Member, action == Action::"show_ballot", resource is Dispute) when { resource.public };

permit (principal is Member, action == Action::"open_names", resource is Dispute)
when { principal.auditor && principal != resource.accused && !resource.accusers.contains(principal) };
