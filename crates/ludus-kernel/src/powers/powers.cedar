// Who has which power in a domain. Whatever is not permitted here is denied.
// `holds` has every position, and `earned` those that are not the operator's appointments.
// Labels are not among the facts, so none can grant or remove a power.

@why("anyone may take part")
permit (principal, action in [Action::"post", Action::"post_widely", Action::"annotate", Action::"vote", Action::"flag", Action::"appeal"], resource);

@why("rank 1, verified, allows it")
permit (principal, action in [Action::"endorse", Action::"stand", Action::"report", Action::"contest"], resource) when { principal.rank >= 1 };

@why("rank 2, contributor, allows it")
permit (principal, action == Action::"propose", resource) when { principal.rank >= 2 || principal.holds.containsAny(["cartographer", "lexicant", "chronicler"]) };

@why("rank 3, curator, or an office allows it")
permit (principal, action == Action::"sign", resource) when { principal.rank >= 3 || principal.holds.containsAny(["auditor", "high_auditor", "cartographer"]) };

@why("an earned rank of curator or admin allows it")
permit (principal, action == Action::"propose_removal", resource)
when { principal.earned.containsAny(["curator", "editorial_admin", "enforcement_admin", "policy_admin"]) };

@why("the editorial portfolio allows it")
permit (principal, action == Action::"set_taxonomy", resource) when { principal.earned.contains("editorial_admin") };

@why("the enforcement portfolio allows it, with others' signatures")
permit (principal, action in [Action::"sanction", Action::"strike", Action::"ban", Action::"export_sanctions", Action::"see_findings"], resource)
when { principal.earned.contains("enforcement_admin") };

@why("a moderator's office allows it, alone for a short time and otherwise with a colleague's signature")
permit (principal, action == Action::"sanction", resource) when { principal.earned.contains("moderator") };

@why("a moderator's office allows it")
permit (principal, action in [Action::"sign", Action::"export_sanctions", Action::"see_findings"], resource)
when { principal.earned.contains("moderator") };

@why("a moderator's office or the enforcement portfolio allows it")
permit (principal, action in [Action::"handle_reports", Action::"review_findings"], resource)
when { principal.earned.containsAny(["moderator", "enforcement_admin"]) };

@why("the policy portfolio allows it, with others' signatures")
permit (principal, action == Action::"change_policy", resource) when { principal.earned.contains("policy_admin") };

@why("an auditor's office allows it")
permit (principal, action in [Action::"read_log", Action::"refer_act", Action::"see_findings", Action::"review_findings", Action::"certify", Action::"recheck"], resource)
when { principal.holds.containsAny(["auditor", "high_auditor"]) };

@why("a senior auditor's office allows it")
permit (principal, action == Action::"freeze", resource) when { principal.holds.contains("high_auditor") };

@why("an investigator's office allows it")
permit (principal, action in [Action::"investigate", Action::"tag_for_review", Action::"demand_sources"], resource)
when { principal.earned.contains("heretic_hunter") };

@why("an investigator's office allows it")
permit (principal, action == Action::"see_findings", resource) when { principal.earned.containsAny(["heretic_hunter", "witchfinder"]) };

@why("a senior investigator's office allows it, with an auditor's signature")
permit (principal, action in [Action::"correlate", Action::"trace_amplification"], resource) when { principal.earned.contains("witchfinder") };

@why("the office of mapping narratives allows it")
permit (principal, action == Action::"advise", resource) when { principal.holds.contains("cartographer") };

@why("the office of balancing allows it")
permit (principal, action == Action::"tune", resource) when { principal.earned.contains("balancer") };

@why("rank 3, curator, allows it")
permit (principal, action in [Action::"decide_edits", Action::"curate"], resource) when { principal.rank >= 3 };

@why("the office of editing claims allows it")
permit (principal, action in [Action::"decide_edits", Action::"rewrite"], resource) when { principal.holds.contains("lexicant") };

@why("the office of keeping event pages allows it")
permit (principal, action == Action::"chronicle", resource) when { principal.holds.contains("chronicler") };

@why("whoever has enforcement or policy power here has no editorial power")
forbid (principal, action in Action::"edit", resource)
when { principal.holds.containsAny(["enforcement_admin", "heretic_hunter", "witchfinder", "policy_admin", "balancer"]) };

@why("an auditor never enforces")
forbid (principal, action in Action::"enforce", resource) when { principal.holds.containsAny(["auditor", "high_auditor"]) };

@why("governance has not been earned in this domain yet")
forbid (principal, action in Action::"enforce", resource)
unless { resource.earned || (action == Action::"sanction" && principal.earned.contains("moderator")) };

@why("the domain's governance is frozen")
forbid (principal, action in Action::"govern", resource) when { resource.frozen };

@why("posts of high impact are paused by a sanction")
forbid (principal, action == Action::"post_widely", resource) when { principal.under.contains("silence") };

@why("a ban leaves only the appeal")
forbid (principal, action, resource) when { principal.under.contains("ban") } unless { action == Action::"appeal" };

@why("a suspension leaves only the appeal")
forbid (principal, action, resource) when { principal.under.contains("suspension") } unless { action == Action::"appeal" };
